"""A candidate reading, the sample on which it is tried, and its score.

    score = 4 × shape + 3 × wording + 1.5 × coverage + 8 × agreement

- Shape, from -1 to 1: how far the cells behave as the layout needs, such as ranks from 1 to k.
- Wording, from 0 to 1: how plainly the headers speak of choices.
- Coverage: the part that it uses of the columns that are not bookkeeping.
- Agreement: the part of its items that are in the item table, if there is one.

The item table outweighs the rest, because the user wrote it for this market. Shape needs no
language, so it comes next. Coverage counts least: a form may ask many other questions.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column
from popmatch.io.read.tables.names import Names, keys, name_parts

PLAUSIBLE = 1.5  # the least score of a reading that is taken or offered
CLEAR_LEAD = 1.0  # by which the best must beat a reading that gives other lists

_SHAPE, _WORDING, _COVERAGE, _AGREEMENT = 4, 3, 1.5, 8
_ROWS = 150


@dataclass(frozen=True)
class Candidate:
    layout: str
    names: list[Column]
    columns: list[Column]  # in the long layout: the item, then any rank or score
    items: Sequence[str]  # that it would find in the sample
    shape: float
    wording: float


@dataclass(frozen=True)
class Sample:
    """A table, and a few hundred of its rows."""

    sheet: Sheet
    names: list[Column]
    free: list[Column]  # the columns that may hold choices
    known: Names | None  # the items, where a table lists them
    scored: bool = False  # whether the user says that the numbers are scores
    _cells: dict[int, list[str]] = field(default_factory=dict)

    @cached_property
    def rows(self) -> Sheet:
        """A run from the top, and a spread of what comes later."""
        total = len(self.sheet)
        spread = np.arange(_ROWS, total, total // _ROWS + 1)
        return self.sheet.take(np.append(np.arange(min(total, _ROWS)), spread))

    @cached_property
    def open(self) -> list[Column]:
        """The free columns that hold something other than bookkeeping."""
        return [c for c in self.free if c.cells and not c.aside]

    def cells(self, column: Column) -> list[str]:
        """Return a column of the sample, spelled alike, with "" wherever it says nothing."""
        if column.number not in self._cells:
            self._cells[column.number] = said(self.rows, column)
        return self._cells[column.number]

    def across(self, columns: Sequence[Column]) -> list[tuple[str, ...]]:
        return list(zip(*map(self.cells, columns), strict=True))

    def agreement(self, items: Sequence[str]) -> float:
        """Return the part of `items` that the item table has, whole or as in "P1 - Dune"."""
        if self.known is None or not items:
            return 0
        has = {item: any(map(self.known.has, [item, *name_parts(item)])) for item in set(items)}
        return sum(map(has.__getitem__, items)) / len(items)

    def holds_items(self, column: Column) -> bool:
        return self.agreement(column.cells) >= 0.5

    def score(self, candidate: Candidate) -> float:
        telling = {c for c in self.open if not c.times} - set(candidate.names)
        coverage = len(telling & set(candidate.columns)) / max(len(telling), 1)
        return (
            _SHAPE * candidate.shape
            + _WORDING * candidate.wording
            + _COVERAGE * coverage
            + _AGREEMENT * self.agreement(candidate.items)
        )


def said(sheet: Sheet, column: Column) -> list[str]:
    """Return a column's cells, spelled alike, with "" for those that say nothing."""
    codes, which = np.unique(sheet.codes[:, column.number], return_inverse=True)
    texts = ["" if v.means_nothing(key) else key for key in keys(sheet.decode(codes))]
    return [texts[i] for i in which.tolist()]


def without_repeats(lists: Sequence[Sequence[str]]) -> float:
    """Return 1 if no list names anything twice, falling to 0 where a third of the cells repeat."""
    later = sum(len(cells) - 1 for cells in lists if cells)
    repeats = sum(len(cells) - len(set(cells)) for cells in lists)
    return max(1 - 3 * repeats / max(later, 1), -1)
