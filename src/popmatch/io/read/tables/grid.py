"""Recognising a grid, which has a column for each item."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column
from popmatch.io.read.tables.names import Names, keys, tidy
from popmatch.io.read.tables.numbers import is_number


def item_of(column: Column, known: Names | None) -> str:
    """Return the item that a grid's column is about."""
    if known is not None:
        tails = [column.header.split(joint, 1)[-1] for joint in (" - ", ": ", ".", "_", "-")]
        for text in (column.header, column.label, *tails):
            if known.has(text):
                return text
    return column.label


def grid_by_items(free: list[Column], known: Names | None) -> list[Column]:
    """Columns of grades headed by known items, with any like them whose item is not known."""
    if known is None:
        return []
    headed = [c for c in free if c.header and known.has(item_of(c, known))]
    graded = [c for c in headed if c.graded or c.worded]
    if not graded or 2 * len(graded) < sum(bool(c.cells) for c in headed):
        return []
    grades = {cell for c in graded for cell in tidy(c.cells)}
    if len(headed) < len(known) and _are_items(headed, grades, known):
        return []
    questions = {c.question for c in graded} - {""}

    def belongs(column: Column) -> bool:
        if questions or not column.header:
            return column.question in questions
        inside = headed[0].number < column.number < headed[-1].number
        alike = (column.graded or column.worded) and not _bookkeeping(column)
        return alike and (inside or _within(column, graded))

    return [c for c in free if c in headed or belongs(c)]


def _are_items(headed: list[Column], grades: set[str], known: Names) -> bool:
    """Whether columns 1 to k hold the numbers of items, of which there are more than k."""
    counted = all(c.label.isdecimal() for c in headed)
    return counted and known.share(list(grades)) > 0.8 and len(grades) > len(headed)


def _within(column: Column, others: list[Column]) -> bool:
    """Whether a column's values are on the scale of the others, as a mark out of 100 is not."""
    top = max((len(cell) for c in others for cell in c.cells), default=0)
    sizes = [float(cell) for c in others for cell in set(c.cells) if cell.isdecimal()]
    most = max(sizes, default=1) + len(others) / 2 + 1
    return column.mostly(lambda cell: float(cell) <= most if cell.isdecimal() else len(cell) <= top)


def grid_by_cells(free: list[Column]) -> list[Column]:
    """Columns of grades, where there is no item table to say which are items."""
    headed = [c for c in free if c.header and not _bookkeeping(c)]
    graded = [c for c in headed if c.graded] or [c for c in headed if c.worded]
    questions = defaultdict(list)
    for column in graded:
        questions[column.question].append(column)
    if not graded:
        return []
    question = max(questions, key=lambda text: (bool(text), len(questions[text])))
    first, last = questions[question][0].number, questions[question][-1].number
    if question:
        return [c for c in headed if c.question == question]
    # Nobody chose the item of an empty column, and between two items "Time" is one too.
    return [
        c
        for c in free
        if c in graded
        or (c in headed and not c.cells and c.number >= first - 1)
        or (c.header and c.graded and first < c.number < last)
    ]


def _bookkeeping(column: Column) -> bool:
    figures = (v.COPIES, v.COST, v.EMAIL, v.NAME, v.PERSON)
    return column.aside or (not column.question and any(w.are(column.header) for w in figures))


def reads_as_choices(sheet: Sheet, columns: list[Column], known: Names | None) -> bool:
    """Whether a grid headed 1, 2, 3 could as well be choices, with items named by number."""
    headers = {c.stem for c in columns}
    if headers - {"", "option", "q"} or (headers != {""} and known is not None):
        return False
    rows = [keys(sheet.decode(row)) for row in sheet.codes[:300, [c.number for c in columns]]]
    lists = [[cell for cell in row if cell] for row in rows]
    return all(
        row[: len(cells)] == cells
        and len(set(cells)) == len(cells)
        and all(map(str.isdecimal, cells))
        and (known is None or not cells or known.share(cells) == 1)
        for row, cells in zip(rows, lists, strict=True)
    )


def upright(sheet: Sheet, known: Names | None) -> Sheet | None:
    """Turn a grid that has a row for each item and a column for each person; else `None`."""
    if known is None or len(sheet) > len(known) or sheet.width < 2 or not all(sheet.header[1:]):
        return None
    items, people = sheet.column(0), list(sheet.header[1:])
    grades = [cell for cell in sheet.decode(np.unique(sheet.codes[:50, 1:])) if cell]
    if any(map(is_number, items)) or known.share(items) < 0.8 or known.share(people) > 0.2:
        return None
    if any(v.COPIES.occur(header) or v.COST.occur(header) for header in people[:3]):
        return None
    if 2 * sum(is_number(cell) or bool(v.rank_in_words(cell)) for cell in grades) <= len(grades):
        return None
    names = np.arange(len(people), dtype=np.int32) + len(sheet.texts)
    return replace(
        sheet,
        place=f"{sheet.place} (with rows and columns swapped)",
        texts=sheet.texts + people,
        codes=np.column_stack([names, sheet.codes[:, 1:].T]),
        lines=np.arange(2, len(people) + 2),
        header=("Name", *tidy(items)),
    )
