"""Everyone in a market: those who answered, those who answered late, and those who never did."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from popmatch.io.read.choices import Choices
from popmatch.io.read.companions import Companions
from popmatch.io.read.rules.directory import Contacts, Directory
from popmatch.io.read.rules.late import read_late, with_late
from popmatch.io.read.rules.roster import read_roster
from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.register import Register


@dataclass(frozen=True)
class Answers:
    choices: Choices
    registers: Sequence[Register]  # of each table of answers, earliest first
    saved: Contacts
    rostered: Contacts = field(default_factory=dict)

    @property
    def late(self) -> set[str]:
        """Those who answered in a late file."""
        return {
            a for each in self.registers if each is not self.choices.register for a in each.people
        }

    def contacts(self) -> dict[str, dict[str, str]]:
        """Return each person's name, id and email, from the first table that has a cell for it."""
        found: dict[str, dict[str, str]] = {}
        answered = [register.contacts() for register in self.registers]
        for table in [self.saved, *answered, self.rostered]:
            for kind, cells in table.items():
                known = found.setdefault(kind, {})
                known |= {name: cell for name, cell in cells.items() if not known.get(name)}
        return found

    def directory(self) -> Directory:
        return Directory(self.choices.people, "person", self.contacts)


def gather(choices: Choices, known: Names | None, beside: Companions) -> Answers:
    """Add the late answers in their order, and then the rest of the roster."""
    answers = Answers(
        choices, [choices.register] if choices.register else [], beside.saved_contacts
    )
    for content in beside.files.get("late", ()):
        late = read_late(content, choices, known, beside.options, beside.log)
        both, register = with_late(
            answers.choices, late, answers.directory(), content.place, beside.log
        )
        answers = replace(answers, choices=both, registers=[*answers.registers, register])
    if "roster" in beside.files:
        absent, contacts = read_roster(beside.sheet("roster"), answers.directory(), beside.log)
        answers = replace(answers, choices=_with_silent(answers.choices, absent), rostered=contacts)
    return answers


def _with_silent(choices: Choices, people: list[str]) -> Choices:
    start = np.pad(choices.start, (0, len(people)), mode="edge")
    return replace(choices, people=[*choices.people, *people], start=start)
