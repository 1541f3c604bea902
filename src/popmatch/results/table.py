"""Rows and columns, on their way to a file, a terminal or a page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Cell: TypeAlias = str | int | float | Decimal | None


@dataclass(frozen=True)
class Coded:
    """A column that repeats few labels many times. The code -1 is an empty cell."""

    labels: Sequence[Cell]
    codes: NDArray[np.integer[Any]]

    def __len__(self) -> int:
        return len(self.codes)


Column: TypeAlias = Sequence[Cell] | NDArray[Any] | Coded


@dataclass(frozen=True)
class Table:
    title: str
    columns: dict[str, Column]

    @staticmethod
    def of_rows(title: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> "Table":
        return Table(title, {name: [row[i] for row in rows] for i, name in enumerate(header)})

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def rows(self, most: int | None = None) -> Iterator[tuple[Cell, ...]]:
        return zip(*(_cells(column, most) for column in self.columns.values()), strict=True)


def _cells(column: Column, most: int | None) -> Sequence[Cell]:
    if isinstance(column, Coded):
        return [None if code < 0 else column.labels[code] for code in column.codes[:most].tolist()]
    cells: Sequence[Cell] = column[:most].tolist() if isinstance(column, np.ndarray) else column
    return cells[:most]
