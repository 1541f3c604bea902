"""What a reader has to tell: problems, questions, warnings and plain facts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from popmatch.errors import InputError

SCREENFUL = 12


class Answer(NamedTuple):
    label: str
    settings: dict[str, Any]  # for `ReadOptions.answered`


class Question(NamedTuple):
    text: str
    answers: tuple[Answer, ...]


class ReadError(InputError):
    """The problems of some files. Those that an option can settle are also `questions`."""

    def __init__(self, message: str, questions: Sequence[Question] = ()) -> None:
        super().__init__(message)
        self.questions = tuple(questions)


@dataclass
class Log:
    """Collects findings, so that one run can report them all."""

    details: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def note(self, label: str, text: str) -> None:
        self.details.append((label, text))

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    @property
    def full(self) -> bool:
        """Whether a further problem would only be counted, so needs no care in its wording."""
        return len(self.problems) >= SCREENFUL

    def problem(self, text: str, way_out: str = "", *answers: Answer) -> None:
        """Record a problem. The command line shows `way_out` where a page shows `answers`."""
        if answers and not self.full:
            self.questions.append(Question(text, answers))
        self.problems.append(f"{text} {way_out}".rstrip())

    def fatal(self, text: str, way_out: str = "", *answers: Answer) -> ReadError:
        """Record a problem past which nothing can be read, and return the error to raise."""
        self.problem(text, way_out, *answers)
        return self._error()

    def check(self) -> None:
        if self.problems:
            raise self._error()

    def _error(self) -> ReadError:
        lines, more = self.problems[:SCREENFUL], len(self.problems) - SCREENFUL
        if len(lines) > 1:
            lines = [f"{len(self.problems):,} problems:", *(f"- {line}" for line in lines)]
        lines += [f"… and {more:,} more."] * (more > 0)
        return ReadError("\n".join(lines), self.questions)
