"""The list of everyone who should have answered."""

import re

import numpy as np

from popmatch import words
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.rules import lists
from popmatch.io.read.rules.directory import Contacts, Directory
from popmatch.io.read.rules.person_table import PersonTable, headed, person_table
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.cautions import warn_of_leavers
from popmatch.io.read.tables.header import is_label, with_header
from popmatch.io.read.tables.names import MISSING, Names, keys, tidy
from popmatch.words import quoted

_MOST_NAMED = 50
_TOP = 10  # rows among which a header is sought
_HEADING = re.compile(r".* .*[0-9].*|.*:")


def read_roster(sheet: Sheet, people: Directory, log: Log) -> tuple[list[str], Contacts]:
    """Return those on the roster who have not answered, and how to reach everyone on it."""
    body = lists.side_by_side(sheet, people) or _headed(sheet, people, log)
    table = person_table(_without_headings(body, people, log), people, Names([]), log)
    warn_of_leavers(table.sheet, table.others, log)
    listed = set(table.person) - {MISSING}
    if not listed and len(people):
        raise log.fatal(
            f"nobody who answered, such as {quoted(people.names[0])}, is on this roster.",
            "Check that it is the right file, and that it names people as the choices do",
            place=sheet.place,
        )
    labels = _labels(table, people, log)
    absent = [label for row, label in labels.items() if table.person[row] == MISSING]
    unlisted = [name for a, name in enumerate(people.names) if a not in listed]
    log.note(
        "Roster",
        f"{sheet.place}: {words.people(len(labels))} in {table.heading}, "
        f"of whom {len(absent):,} did not answer",
    )
    _report(absent, unlisted, sheet.place, log)
    return absent, _contacts(table, labels)


def _headed(sheet: Sheet, people: Directory, log: Log) -> Sheet:
    """A bare list may start with someone who did not answer, and who must not become a header."""
    first = list(filter(None, sheet.row(0)))
    hints = (v.NAME, v.GIVEN_NAME, v.SURNAME, v.PERSON, v.EMAIL, v.ID)
    is_labelled = any(is_label(c) or any(w.occur(c) for w in hints if "@" not in c) for c in first)
    below = sheet.row(min(1, len(sheet) - 1))
    is_like_data = len(first) >= len(list(filter(None, below))) and not any(map(is_label, below))
    lower = [cell for row in range(1, min(len(sheet), _TOP)) for cell in sheet.row(row)]
    has_lower_header = any(hint.are(cell) for hint in hints for cell in lower)
    if is_labelled or has_lower_header or sheet.headed or not is_like_data:
        return headed(sheet, people, Names([]), log)
    if not any(map(people.has, first)):
        log.warn(f"{quoted(first[0])} was read as a person, not a header.", place=sheet.at(0))
    return with_header(sheet, log, 0)


def _without_headings(sheet: Sheet, people: Directory, log: Log) -> Sheet:
    """Drop rows such as "Class 7A" or "Total: 28", if nobody who answered is named like that."""
    lone = np.flatnonzero(np.count_nonzero(sheet.codes, axis=1) == 1)
    texts = dict(zip(lone.tolist(), tidy(sheet.decode(sheet.codes[lone].max(axis=1))), strict=True))
    rows = [row for row, text in texts.items() if _HEADING.fullmatch(text) and not people.has(text)]
    if not rows or any(map(_HEADING.fullmatch, people.names)):
        return sheet
    skipped = words.listing([texts[row] for row in rows])
    log.warn(f"skipped {skipped}, as headings.", place=f"{sheet.place}, {sheet.rows(rows)}")
    return sheet.take(np.delete(np.arange(len(sheet)), rows))


def _labels(table: PersonTable, people: Directory, log: Log) -> dict[int, str]:
    """Return the label of the person on each row, leaving out rows that repeat another."""
    sheet, names = table.sheet, tidy(table.names)
    labels: dict[int, str] = {}
    first_row: dict[int | str, int] = {}
    for row, (a, key) in enumerate(zip(table.person, keys(names), strict=True)):
        earlier = first_row.setdefault(key if a == MISSING else a, row)
        if a == MISSING and people.matches(names[row]):
            people.refuse(names[row], sheet.at(row), log)
        elif earlier == row:
            labels[row] = names[row] if a == MISSING else people.names[a]
        elif keys(sheet.row(row)) == keys(sheet.row(earlier)):
            place = f"{sheet.place}, {sheet.rows([earlier, row])}"
            log.warn(f"{quoted(names[row])} is listed twice, and counts once.", place=place)
        else:
            log.problem(
                f"{quoted(names[row])} is on both, with different details.",
                "If they are two people, tell their names apart, here and in the choices",
                place=f"{sheet.place}, {sheet.rows([earlier, row])}",
            )
    return labels


def _report(absent: list[str], unlisted: list[str], place: str, log: Log) -> None:
    for names, fate in ((absent, "did not answer"), (unlisted, "answered without being on it")):
        if names:
            named = words.listing(names, most=_MOST_NAMED)
            log.warn(f"{words.people(len(names))} {fate}: {named}.", place=place)
    candidates = Directory(absent, "person")
    for name in unlisted[:_MOST_NAMED]:
        if twin := candidates.misspelt(name):
            log.warn(
                f"{quoted(twin)} and {quoted(name)}, who answered, were read as two people.",
                "If they are one, spell the name alike",
                place=place,
            )


def _contacts(table: PersonTable, labels: dict[int, str]) -> Contacts:
    sheet = table.sheet
    columns = {
        "email": [c for c in table.others if c.emails],
        "id": [c for c in table.others if v.ID.occur(c.header) and not c.emails],
    }
    cells = {kind: sheet.column(found[0].number) for kind, found in columns.items() if found}
    named = [c for c in table.others if v.NAME.are(c.header)]
    if all("@" in name for name in table.names):
        cells["email"] = table.names
    cells["name"] = sheet.column(named[0].number) if named else table.names
    return {
        kind: {label: texts[row].strip() for row, label in labels.items()}
        for kind, texts in cells.items()
    }
