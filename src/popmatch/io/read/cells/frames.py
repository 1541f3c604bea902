"""Data frames, read without importing the library that made them."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from popmatch.io.read.cells.sheet import Sheet, shown


def sheet_of(frame: Any) -> Sheet:
    if hasattr(frame, "iloc"):
        # An index that pandas numbered itself is not data. Any other holds the names.
        if any(frame.index.names) or frame.index.dtype.kind not in "iu":
            frame = frame.reset_index(allow_duplicates=True)
        columns = [cells.astype(object).where(cells.notna(), None) for _, cells in frame.items()]
    else:
        columns = frame.get_columns()
    header = [" ".join(map(str, c)) if isinstance(c, tuple) else str(c) for c in frame.columns]
    rows = zip(*(_hashable(column.to_list()) for column in columns), strict=True)
    headed = list(frame.columns) != list(range(len(header)))
    sheet = Sheet.of_rows("the data frame", chain([header], rows) if headed else rows, shown)
    return replace(sheet, form="data frame", headed=headed)


def _hashable(cells: list[Any]) -> list[Any]:
    """Write each list as a ranking in one cell, and keep True apart from 1."""
    if not set(map(type, cells)) & {list, tuple, np.ndarray, dict, set, bool}:
        return cells
    return [
        "".join(f"{shown(part)};" for part in cell)
        if isinstance(cell, list | tuple | np.ndarray)
        else shown(cell)
        for cell in cells
    ]
