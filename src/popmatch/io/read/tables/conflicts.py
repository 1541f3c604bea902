"""Columns in which people declare conflicts of interest."""

from collections.abc import Iterator

import numpy as np

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.tables import rankings
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column
from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.plan import Plan


def conflict_columns(found: Plan) -> list[Column]:
    """Return those that list items or, in the long layout, say yes or no of the row's item."""
    headed = [c for c in found.ignored if v.CONFLICT.occur(c.header) and c.cells]
    return [c for c in headed if found.layout == "long" or not _says_yes_or_no(c)]


def stated_conflicts(
    sheet: Sheet, found: Plan, columns: list[Column], known: Names | None
) -> Iterator[tuple[int, str]]:
    """Yield each row that has a conflict in these columns, with the item."""
    for column in columns:
        rows = np.flatnonzero(sheet.codes[:, column.number]).tolist()
        cells = sheet.decode(sheet.codes[rows, column.number])
        if _says_yes_or_no(column):
            items = sheet.decode(sheet.codes[rows, found.choices[0].number])
            answers = zip(rows, cells, items, strict=True)
            yield from ((row, item) for row, cell, item in answers if item and _is_yes(cell))
        else:
            for row, tiers in zip(rows, rankings.split(cells, known), strict=True):
                yield from ((row, x) for tier in tiers for x in tier if not v.means_nothing(x))


def _says_yes_or_no(column: Column) -> bool:
    return all(_is_yes(cell) or v.yes_or_no(cell) is False for cell in set(column.cells))


def _is_yes(cell: str) -> bool:
    return v.CONFLICT.are(cell) or bool(v.yes_or_no(cell))
