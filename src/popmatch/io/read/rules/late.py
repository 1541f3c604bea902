"""Answers that came later, each of which replaces that person's earlier one."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids, offsets, ranges
from popmatch.io.read.cells.files import Content
from popmatch.io.read.choices import Choices
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.sheets import sheet_for
from popmatch.io.read.tables import preferences, times
from popmatch.io.read.tables.latest import sending_times
from popmatch.io.read.tables.names import MISSING, Names
from popmatch.io.read.tables.register import Register
from popmatch.words import quoted

_MOST_NAMED = 20
_BY_ROW = re.compile(r"^Row [0-9]+$|(?<= \(row )[0-9]+(?=\)$)")
# The options that point into one table, and so say nothing of a table with other headers.
_OF_ONE_FORM: dict[str, Any] = {
    "layout": None,
    "header_row": None,
    "name_column": None,
    "choice_columns": (),
}


def read_late(
    content: Content, early: Choices, known: Names | None, options: ReadOptions, log: Log
) -> Choices:
    """Read more answers, with a log of their own: the account is that of the first file."""
    sheet, own = sheet_for("late", content, log), Log(warnings=log.warnings, problems=log.problems)
    is_same_form = early.register is not None and tuple(sheet.row(0)) == early.register.sheet.header
    # A few late rows may be too few to show their layout, which the first file has shown.
    settings: Mapping[str, Any] = early.settings if is_same_form else _OF_ONE_FORM
    late = preferences.read_choices(sheet, known, replace(options, **settings), own)
    # Someone who goes by their row is not whoever has that row in another file.
    people = [_BY_ROW.sub(lambda row: f"{row[0]} of {sheet.place}", str(a)) for a in late.people]
    conflicts: dict[Hashable, Sequence[str]] = {
        b: late.conflicts[a]
        for a, b in zip(late.people, people, strict=True)
        if a in late.conflicts
    }
    return replace(late, people=people, conflicts=conflicts)


def with_late(
    early: Choices, late: Choices, people: Directory, place: str, log: Log
) -> tuple[Choices, Register]:
    """Return both sets of answers as one, and the late rows under the names that people keep."""
    assert late.register is not None
    names = list(map(str, late.people))
    found = people.find(names)
    source = np.arange(len(early.people))  # whose list each person has, among both files' lists
    newcomers = []
    for i, (name, a) in enumerate(zip(names, found, strict=True)):
        if a != MISSING and source[a] != a:
            first = names[source[a] - len(early.people)]
            cause = f"{quoted(first)} and {quoted(name)} are both {quoted(people.names[a])}."
            log.problem(cause, "Keep one", place=place)
        elif a != MISSING:
            source[a] = len(early.people) + i
        elif people.matches(name):
            people.refuse(name, place, log)
        else:
            newcomers.append(i)
    source = np.append(source, len(early.people) + np.array(newcomers, np.int64))
    _report(late, found, [names[i] for i in newcomers], people, place, log)
    replacing = {name: a for name, a in zip(names, found, strict=True) if a != MISSING}
    _doubt_namesakes(late.register, replacing, people, place, log)
    if early.register is not None:
        _warn_of_older(early.register, late.register, replacing, place, log)

    lengths = np.append(np.diff(early.start), np.diff(late.start))
    taken = ranges(offsets(lengths)[source], lengths[source])
    known = len(early.spellings)
    kept = [name if a == MISSING else people.names[a] for name, a in zip(names, found, strict=True)]
    conflicts = dict(early.conflicts)  # one that was declared is not undone by silence
    for person, name in zip(late.people, kept, strict=True):
        if person in late.conflicts:
            conflicts[name] = [*conflicts.get(name, ()), *late.conflicts[person]]
    both = replace(
        early,
        conflicts=conflicts,
        people=[*early.people, *(late.people[i] for i in newcomers)],
        spellings=early.spellings + late.spellings,
        start=offsets(lengths[source]),
        item=np.append(early.item, late.item + known).astype(np.int32)[taken],
        tier=np.append(_tiers(early), _tiers(late))[taken],
        place=lambda s: early.place(s) if s < known else late.place(s - known),
    )
    return both, replace(late.register, people=kept)


def _tiers(choices: Choices) -> Ids:
    return np.arange(len(choices.item), dtype=np.int32) if choices.tier is None else choices.tier


def _report(
    late: Choices, found: list[int], newcomers: list[str], people: Directory, place: str, log: Log
) -> None:
    replaced = [people.names[a] for a in found if a != MISSING]
    log.note("Late answers", f"{place}: {len(newcomers):,} new, {len(replaced):,} replaced")
    if replaced:
        whose = words.listing(replaced, most=_MOST_NAMED)
        log.warn(f"replaced the earlier answer of {whose}.", place=place)
    emails = late.register.contacts().get("email", {}) if late.register else {}
    for name in newcomers[:_MOST_NAMED]:
        twins = [people.names[a] for a in people.matches(emails.get(name, ""))]
        if twin := next(iter(twins), None) or people.misspelt(name):
            log.warn(
                f"{quoted(name)} was read as a new person, and not as {quoted(twin)}.",
                "If they are one, spell the name alike",
                place=place,
            )


def _doubt_namesakes(
    late: Register, replacing: Mapping[str, int], people: Directory, place: str, log: Log
) -> None:
    """One detail may differ for one person, as a form's own id does. Two show a namesake."""
    contacts = late.contacts()
    for name, a in replacing.items():
        stated = {kind: cells.get(name, "") for kind, cells in contacts.items()}
        if differing := people.contradicted(a, stated):
            report = log.problem if len(differing) > 1 else log.warn
            report(
                f"{quoted(name)} has another {words.listing(differing)} than the earlier "
                f"{quoted(people.names[a])}, whose answer this replaces.",
                "If they are two people, tell their names apart. If one, make those cells agree",
                place=place,
            )


def _warn_of_older(
    early: Register, late: Register, replacing: Mapping[str, int], place: str, log: Log
) -> None:
    if not replacing:
        return
    before, after = sending_times(early), sending_times(late)
    older = [
        name
        for name, a in replacing.items()
        if a < len(early.people)
        and times.is_before(after.get(name, ""), before.get(early.people[a], ""))
    ]
    if older:
        log.warn(
            f"the answer of {words.listing(older)} is dated before the one that it replaces.",
            "To keep the newer, delete this one",
            place=place,
        )
