"""What popmatch raises and warns with.

A finding holds its place, cause and remedies as data. Each front end then words a remedy in its
reader's terms: a keyword in Python, a flag in a terminal, a button on the page.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Self, TypeAlias

SCREENFUL = 12  # findings that one message spells out

# Writes options and their values as one front end's user would type them.
Spelling: TypeAlias = Callable[[Mapping[str, object]], str]


@dataclass(frozen=True)
class Blank:
    """The value of an option that only the user can fill in, such as `Blank("FILE")`."""

    name: str

    def __str__(self) -> str:
        return self.name


def as_keywords(settings: Mapping[str, object]) -> str:
    """Spell options as Python keywords: `values="rank"`."""

    def literal(value: object) -> str:
        if isinstance(value, str | tuple | list):
            return json.dumps(value, ensure_ascii=False)
        return str(value)

    return ", ".join(f"{name}={literal(value)}" for name, value in settings.items())


@dataclass(frozen=True)
class Remedy:
    """One way out: what to do, with no full stop, and the options that do it, if any do."""

    action: str
    settings: Mapping[str, object] = field(default_factory=dict)

    @property
    def is_complete(self) -> bool:
        """Whether the settings alone apply it, so that a button can."""
        blanks = [value for value in self.settings.values() if isinstance(value, Blank)]
        return bool(self.settings) and not blanks

    def text(self, spell: Spelling = as_keywords) -> str:
        if self.settings and (options := spell(self.settings)):
            return f"{self.action} with {options}."
        return self.action if self.action.endswith(("?", ".")) else f"{self.action}."


@dataclass(frozen=True)
class Finding:
    """Something wrong or doubtful in the input. `cause` is one or more whole sentences.

    Where the fault lies in options that the user gave, they are its `settings`.
    """

    cause: str
    remedies: tuple[Remedy, ...] = ()
    place: str = ""
    settings: Mapping[str, object] = field(default_factory=dict)

    @classmethod
    def of(cls, cause: str, *remedies: Remedy | str, place: str = "") -> Self:
        """Build a finding. A remedy that no option applies may be given as plain text."""
        ways_out = tuple(Remedy(way) if isinstance(way, str) else way for way in remedies if way)
        return cls(cause, ways_out, place)

    def statement(self, spell: Spelling = as_keywords) -> str:
        """Return the place and the cause, without the remedies."""
        subject = spell(self.settings) if self.settings else self.place
        return f"{subject}: {self.cause}" if subject else self.cause

    def text(self, spell: Spelling = as_keywords) -> str:
        return " ".join([self.statement(spell), *(remedy.text(spell) for remedy in self.remedies)])

    def __str__(self) -> str:
        return self.text()


class InputError(ValueError):
    """The input cannot be used. The message names the place, the cause and the way out.

    Parameters
    ----------
    cause : str
        What is wrong.
    *remedies : str
        The ways out.
    place : str
        Where it is wrong, such as a file and a row, unless the cause says so.

    Attributes
    ----------
    findings : tuple
        Each problem that was found, with its `place`, `cause` and `remedies`. A remedy has an
        `action` in words, and the `settings` that apply it, as keywords.

    Examples
    --------
    >>> print(InputError("there is no such item.", "Correct the name", place="pins"))
    pins: there is no such item. Correct the name.
    """

    def __init__(self, cause: str = "", *remedies: Remedy | str, place: str = "") -> None:
        self.findings: tuple[Finding, ...] = (Finding.of(cause, *remedies, place=place),)
        super().__init__(self.text())

    @classmethod
    def listing(cls, findings: Iterable[Finding]) -> Self:
        """Return one error for several findings, so that one run can report them all."""
        error = cls()
        error.findings = tuple(findings)
        error.args = (error.text(),)
        return error

    def text(self, spell: Spelling = as_keywords) -> str:
        """Return the message, with the options in it written by `spell`."""
        if len(self.findings) == 1:
            return self.findings[0].text(spell)
        lines = [f"{len(self.findings):,} problems:"]
        lines += [f"- {finding.text(spell)}" for finding in self.findings[:SCREENFUL]]
        if len(self.findings) > SCREENFUL:
            lines.append(f"… and {len(self.findings) - SCREENFUL:,} more.")
        return "\n".join(lines)


class InputWarning(UserWarning):
    """The input was used, but something in it deserves a look.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", InputWarning)  # treat every doubt as an error
    """


class ProofError(RuntimeError):
    """An answer failed its own check: a fault in popmatch, never in the input."""
