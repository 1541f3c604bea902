"""What a reader has to tell: problems, warnings and plain facts."""

from dataclasses import dataclass, field

from popmatch.errors import SCREENFUL, Finding, InputError, Remedy
from popmatch.io.read.preview import Preview


@dataclass
class Log:
    """Collects findings, so that one run can report them all."""

    details: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    problems: list[Finding] = field(default_factory=list)
    previews: dict[str, Preview] = field(default_factory=dict)  # "prefs", "items", "groups"
    renames_used: set[str] = field(default_factory=set)

    def note(self, label: str, text: str) -> None:
        self.details.append((label, text))

    def warn(self, cause: str, *remedies: Remedy | str, place: str = "") -> None:
        self.warnings.append(Finding.of(cause, *remedies, place=place))

    @property
    def full(self) -> bool:
        """Whether a further problem would only be counted, so needs no care in its wording."""
        return len(self.problems) >= SCREENFUL

    def problem(self, cause: str, *remedies: Remedy | str, place: str = "") -> None:
        self.problems.append(Finding.of(cause, *remedies, place=place))

    def fatal(self, cause: str, *remedies: Remedy | str, place: str = "") -> InputError:
        """Record a problem past which nothing can be read, and return the error to raise."""
        self.problem(cause, *remedies, place=place)
        return InputError.listing(self.problems)

    def check(self) -> None:
        if self.problems:
            raise InputError.listing(self.problems)
