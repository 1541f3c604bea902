"""A table in which each row is about one person."""

from dataclasses import dataclass, replace

import numpy as np

from popmatch import words
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.rules import marks
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, headings, profile
from popmatch.io.read.tables.header import is_label, is_subject, with_header
from popmatch.io.read.tables.identity import name_columns
from popmatch.io.read.tables.names import MISSING, Names, tidy
from popmatch.words import quoted

ASSIGNED = v.Words("assigned assignment allocated allocation match matched result pinned_to")
_SAMPLE = 300  # rows by which the column of people is chosen


@dataclass(frozen=True)
class PersonTable:
    sheet: Sheet  # with its header attached
    name_columns: list[int]  # one, or those of the given name and the surname
    others: list[Column]
    names: list[str]  # of each row
    person: list[int]  # of each row: a number in the directory, or MISSING

    @property
    def heading(self) -> str:
        return headings(self.sheet, self.name_columns)

    def require_known(self, people: Directory, log: Log) -> None:
        people.refuse_missing(self.names, self.person, self.sheet.at, log)


def headed(sheet: Sheet, people: Directory, items: Names, log: Log) -> Sheet:
    """Attach the header, if there is one. A known name shows that the first row is data."""
    first = list(filter(None, sheet.row(0)))
    unknown = [cell for cell in first if not (people.has(cell) or items.has(cell))]
    is_data = len(unknown) < len(first) and not any(map(_is_heading, unknown))
    if is_data and not sheet.headed:
        return with_header(sheet, log, 0)
    if len(first) == sheet.width and any(map(people.has, sheet.decode(sheet.codes[1:2].ravel()))):
        is_header = any(map(_is_heading, first))
        return with_header(sheet, log, int(sheet.lines[0]) if is_header else None)
    return _with_second_header(with_header(sheet, log), people, items)


def _with_second_header(sheet: Sheet, people: Directory, items: Names) -> Sheet:
    """Join a row such as "Name, Weight" or "(in full), (1 to 3)" to the header above it."""
    cells = list(filter(None, sheet.row(0))) if len(sheet) > 1 else []
    if not cells or any(people.has(cell) or items.has(cell) for cell in cells):
        return sheet
    if not (is_subject(cells[0]) or all(cell[0] in "([" for cell in cells)):
        return sheet
    header = tidy(list(map(" ".join, zip(sheet.header, sheet.row(0), strict=True))))
    return replace(sheet.take(slice(1, None)), header=tuple(header))


def _is_heading(cell: str) -> bool:
    return (is_label(cell) or marks.is_title(cell)) and marks.mark_of(cell) not in ("yes", "no")


def person_table(sheet: Sheet, people: Directory, items: Names, log: Log) -> PersonTable:
    """Find who each row of a sheet, which has its header, is about."""
    columns = profile(sheet)
    if not any(column.filled for column in columns):
        return PersonTable(sheet.take(slice(0)), [0], columns[1:], [], [])
    chosen = _name_columns(sheet, columns, people, items)
    others = [column for column in columns if column.number not in chosen]
    names = _joined(sheet, chosen)
    person = people.find(names)
    for column in others:
        if column.emails or v.ID.occur(column.header):
            _match_the_rest(sheet, column, names, person, people, log)
    nameless = np.array([not name.strip() for name in names], np.bool_)
    nameless &= np.array(person) == MISSING
    if nameless.any():
        rows = np.flatnonzero(nameless).tolist()
        log.warn("no name, so skipped.", place=f"{sheet.place}, {sheet.rows(rows)}")
        kept = np.flatnonzero(~nameless)
        sheet, names, person = sheet.take(kept), [names[r] for r in kept], [person[r] for r in kept]
    return PersonTable(sheet, chosen, others, names, person)


def item_column(table: PersonTable, items: Names, log: Log) -> Column:
    """Return the column that gives each row its one item."""
    sheet = table.sheet
    if not table.others:
        raise log.fatal(
            f"{sheet.place} is not a table of person and item.", "Give those two columns"
        )
    rest = [c for c in table.others if not (c.emails or v.ID.are(c.header))] or table.others
    stated = [c for c in rest if c.header.lower() == "item"]  # its items may all have gone
    likely = [c for c in rest if items.share(c.cells) > 0.5 or c in stated] or rest
    for meaning in (ASSIGNED, v.ITEM):
        likely = [c for c in likely if meaning.occur(c.header)] or likely
    likely = [c for c in likely if not c.ordinal] or likely  # "First choice" is only a wish
    likely = [c for c in likely if not v.COST.occur(c.header)] or likely
    if len(likely) > 1 and items.share(likely[1].cells) > 0.5:
        raise log.fatal(
            f"both {headings(sheet, [column.number for column in likely[:2]])} hold items.",
            'Head the one that people get "assigned"',
            place=sheet.place,
        )
    return max(likely, key=lambda column: items.share(column.cells))


def _joined(sheet: Sheet, columns: list[int]) -> list[str]:
    if len(columns) == 1:
        return sheet.column(columns[0])
    return tidy(list(map(" ".join, zip(*map(sheet.column, columns), strict=True))))


def _name_columns(
    sheet: Sheet, columns: list[Column], people: Directory, items: Names
) -> list[int]:
    """Take the columns that name the market's people best. The headers settle a close call."""
    by_header = [column.number for column in name_columns(columns, len(sheet), items)]
    singles = sorted((c for c in columns if c.filled), key=lambda c: v.ITEM.occur(c.header))
    candidates = [by_header, by_header[::-1], *([column.number] for column in singles)]
    candidates = [numbers for numbers in candidates if numbers]
    sample = sheet.take(slice(None, None, len(sheet) // _SAMPLE + 1))
    found = [people.share(_joined(sample, numbers)) for numbers in candidates]
    # Where people are numbered, so may items and weights be: the figures cannot tell those apart.
    return next(c for c, share in zip(candidates, found, strict=True) if share >= max(found) / 2)


def _match_the_rest(
    sheet: Sheet, column: Column, names: list[str], person: list[int], people: Directory, log: Log
) -> None:
    """Complete `person` by an id or an email, if that agrees with the names wherever both fit."""
    if MISSING not in person:
        return
    by_column = people.find(sheet.column(column.number))
    if any(
        MISSING not in pair and pair[0] != pair[1] for pair in zip(person, by_column, strict=True)
    ):
        return
    taken = set(person)  # brothers and sisters may share an email
    rows = [r for r, a in enumerate(by_column) if person[r] == MISSING and a not in taken]
    for row in rows:
        person[row] = by_column[row]
    if renamed := [r for r in rows if names[r] and person[r] not in people.matches(names[r])]:
        cases = [f"{quoted(names[r])} as {quoted(people.names[person[r]])}" for r in renamed[:5]]
        log.warn(
            f"by {sheet.heading(column.number)}, read {words.joined(cases, len(renamed))}.",
            place=sheet.place,
        )
