"""A linear or integer program, built a block at a time."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices: TypeAlias = NDArray[np.integer[Any]]
Values: TypeAlias = NDArray[np.float64]


class Matrix(NamedTuple):
    """A program as HiGHS takes it, with A in compressed sparse rows.

    minimise    cost · x
    such that   row_lower <= A x <= row_upper
                lower <= x <= upper
                x[j] is an integer wherever whole[j] is 1
    """

    cost: Values
    lower: Values
    upper: Values
    whole: NDArray[np.int32]
    row_lower: Values
    row_upper: Values
    row_start: NDArray[np.int32]
    column: NDArray[np.int32]
    value: Values


class Program:
    """Make variables and rows in blocks, join them with `add`, and hand `matrix()` to HiGHS."""

    def __init__(self) -> None:
        self.size = self._height = 0
        self._variables: list[list[NDArray[Any]]] = []
        self._rows: list[list[NDArray[Any]]] = []
        self._terms: list[list[NDArray[Any]]] = []

    def variables(
        self,
        count: int,
        *,
        lower: ArrayLike = 0,
        upper: ArrayLike = 1,
        cost: ArrayLike = 0,
        whole: bool = False,
    ) -> Indices:
        """Add variables, and return their numbers."""
        self._variables.append([np.broadcast_to(x, count) for x in (cost, lower, upper, whole)])
        self.size += count
        return np.arange(self.size - count, self.size)

    def rows(self, count: int, *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Indices:
        """Add rows with no terms yet, and return their numbers."""
        self._rows.append([np.broadcast_to(x, count) for x in (lower, upper)])
        self._height += count
        return np.arange(self._height - count, self._height)

    def add(self, rows: Indices, variables: Indices, weight: ArrayLike = 1) -> None:
        """Add the term `weight[i] * variables[i]` to `rows[i]`, for each i."""
        self._terms.append(list(np.broadcast_arrays(rows, variables, weight)))

    def matrix(self) -> Matrix:
        """Terms in the same row and variable are summed, and dropped if that makes 0."""
        cost, lower, upper, whole = _joined(self._variables)
        row_lower, row_upper = _joined(self._rows)
        row, column, weight = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        cell_of_term = row.astype(np.int64) * self.size + column
        cells, place = np.unique(cell_of_term, return_inverse=True)
        value = np.bincount(place, weight.astype(np.float64))
        is_nonzero = value != 0
        row, column = np.divmod(cells[is_nonzero], self.size)
        return Matrix(
            cost=cost,
            lower=lower,
            upper=upper,
            whole=whole.astype(np.int32),
            row_lower=row_lower,
            row_upper=row_upper,
            row_start=np.searchsorted(row, np.arange(self._height + 1)).astype(np.int32),
            column=column.astype(np.int32),
            value=value[is_nonzero].astype(np.float64),
        )


def _joined(blocks: list[list[NDArray[Any]]]) -> list[Values]:
    """Return each field of the blocks, end to end."""
    return [np.concatenate(part).astype(np.float64) for part in zip(*blocks, strict=True)]
