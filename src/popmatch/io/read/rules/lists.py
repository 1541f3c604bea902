"""Tables that list people under headings, redrawn with a row for each person."""

from dataclasses import replace
from typing import TypeAlias

import numpy as np

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.rules import marks
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.names import MISSING, keys
from popmatch.io.read.tables.numbers import is_number

_Pairs: TypeAlias = list[tuple[int, str, str]]  # a row, a person, and their heading

_TOP = 10  # rows that may be titles
_MOST_CELLS = 200_000  # a larger table was written by a program, which gives each person a row


def listed_by_item(sheet: Sheet, people: Directory, items: Directory) -> Sheet | None:
    """Redraw a table that names each item's people, below it or beside it."""
    titles = int(np.argmax(np.count_nonzero(sheet.codes[:_TOP], axis=1) > 1))
    if titles and not any(items.has(text) for r in range(titles) for text in sheet.row(r)):
        caption = " ".join(text for r in range(titles) for text in sheet.row(r))
        sheet = replace(sheet.take(slice(titles, None)), caption=caption)
    rows = _rows(sheet)
    if not rows or people.has(rows[0][0]):
        return None
    is_headed_by_items = items.share(list(filter(None, rows[0]))) > 0.5
    if is_headed_by_items and not any(map(people.has, rows[0])):
        pairs = _under_headings(rows)
    else:
        pairs = _beside_items(rows, people, items)
        if not items.has(rows[0][0]):
            sheet = replace(sheet, caption=" ".join([sheet.caption, *rows[0]]))
    pairs = [pair for pair in pairs if not is_number(pair[1])]  # such as a count of seats
    listed = [name for _, name, heading in pairs if items.has(heading)]
    return _redrawn(sheet, pairs, "item") if people.share(listed) > 0.5 else None


def ticked(sheet: Sheet, items: Directory) -> Sheet | None:
    """Redraw a grid in which a tick gives a person the item above it."""
    header, *rows = _rows(sheet) or [[]]
    columns = [c for c, text in enumerate(header) if c and items.has(text)]
    kinds = {row[c]: marks.mark_of(row[c]) for row in rows for c in columns}
    if len(columns) < 2 or not {"yes"} <= set(kinds.values()) <= {"yes", "no", "blank"}:
        return None
    pairs: _Pairs = []
    for r, row in enumerate(rows, 1):
        held = [header[c] for c in columns if kinds[row[c]] == "yes"]
        pairs += [(r, row[0], item) for item in held or [""]]
    return _redrawn(sheet, pairs, "item")


def side_by_side(sheet: Sheet, people: Directory) -> Sheet | None:
    """Redraw a roster that has a column of other people for each class."""
    rows = _rows(sheet)
    columns = [set(people.find(cells)) - {MISSING} for cells in zip(*rows, strict=True)]
    cells = [cell for row in rows[1:] for cell in row if cell]
    is_apart = sum(map(len, columns)) == len(set().union(*columns))
    if sum(map(bool, columns)) < 2 or not is_apart or len(set(cells)) < len(cells):
        return None
    if any(map(is_number, cells)) or any(map(people.has, rows[0])):
        return None
    return _redrawn(sheet, _under_headings(rows), "class")


def _rows(sheet: Sheet) -> list[list[str]]:
    is_small = sheet.width > 1 and sheet.codes.size <= _MOST_CELLS
    return list(map(sheet.row, range(len(sheet)))) if is_small else []


def _under_headings(rows: list[list[str]]) -> _Pairs:
    return [
        (r, row[c], heading)
        for c, heading in enumerate(rows[0])
        for r, row in enumerate(rows)
        if r and row[c]
    ]


def _beside_items(rows: list[list[str]], people: Directory, items: Directory) -> _Pairs:
    """Return nothing unless some row lists several: otherwise the table needs no redrawing."""
    if items.share([row[0] for row in rows[1:]]) <= 0.5:
        return []
    top = 0 if items.has(rows[0][0]) else 1
    lists = [[_names(cell, people) for cell in row] for row in rows[top:]]
    used = [
        c
        for c in range(1, len(rows[0]))
        if any(people.has(name) and not is_number(name) for row in lists for name in row[c])
    ]
    # "Pupil 1" and "Pupil 2" are one list, but "Pupil" and "Partner" are not.
    stems = [(v.numbered(text) or (0, text))[1] for text in keys(rows[0] if top else [])]
    if len({stems[c] for c in used if top} - {""}) > 1 or not used:
        return []
    columns = [
        c for c in range(used[0], len(rows[0])) if not top or stems[c] in ("", stems[used[0]])
    ]
    named = [[name for c in columns for name in row[c]] for row in lists]
    if all(len(set(people.find(names)) - {MISSING}) < 2 for names in named):
        return []
    return [(r, name, rows[r][0]) for r, names in enumerate(named, top) for name in names]


def _names(cell: str, people: Directory) -> list[str]:
    mark = next((mark for mark in ";\n," if mark in cell), None)
    parts = [cell] if mark is None or people.matches(cell) else cell.split(mark)
    return [part.strip() for part in parts if part.strip()]


def _redrawn(sheet: Sheet, pairs: _Pairs, heading: str) -> Sheet:
    """Each row keeps the number of the row that it came from, for messages."""
    body = Sheet.of_rows(sheet.place, [pair[1:] for pair in pairs], str)
    lines = sheet.lines[np.array([pair[0] for pair in pairs])[body.lines - 1]]
    return replace(sheet, texts=body.texts, codes=body.codes, lines=lines, header=("name", heading))
