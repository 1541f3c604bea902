"""Raw lists from a NumPy table of choices."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from popmatch.core.lists import Ids, Ints
from popmatch.errors import InputError

MOST_ITEMS = 100_000_000


def flatten_choices(
    choices: ArrayLike, ranks: ArrayLike | None, items: int | None
) -> tuple[Ints, Ids, Ids | None, int]:
    """Return raw lists (start, item, tier), and the number of items if that was not known."""
    table = _table(choices, "choices")
    if table.size and table.dtype.kind not in "iu":
        raise InputError(f"choices holds {table.dtype} values. Give whole item numbers.")
    known = MOST_ITEMS if items is None else items
    highest = int(table.max()) if table.size else -1
    if highest >= known or table.min(initial=0) < -1:
        row, column = np.argwhere((table >= known) | (table < -1))[0]
        raise InputError(
            f"choices[{row}, {column}] is {table[row, column]}, which is not an item. "
            f"Number the items from 0 to {known - 1:,}, and pad with -1."
        )
    start = np.arange(len(table) + 1, dtype=np.int64) * table.shape[1]
    item = np.require(table, np.int32, ("C", "W")).ravel()
    tier = None if ranks is None else _tiers(_table(ranks, "ranks"), table)
    return start, item, tier, highest + 1 if items is None else items


def _table(given: ArrayLike, what: str) -> NDArray[Any]:
    try:
        table = np.asarray(given)
    except ValueError:
        raise InputError(f"The rows of {what} differ in length. Pad them with -1.") from None
    if table.ndim != 2:
        raise InputError(f"{what} has the shape {table.shape}. Give a row for each person.")
    return table


def _tiers(ranks: NDArray[Any], choices: NDArray[Any]) -> Ids:
    if ranks.shape != choices.shape or ranks.dtype.kind not in "iuf":
        raise InputError(f"ranks must be numbers in the shape of choices, {choices.shape}.")
    if ranks.dtype != np.int32 or not (ranks[:, 1:] >= ranks[:, :-1]).all():
        listed = choices >= 0
        floor = ranks[listed].min(initial=0)
        so_far = np.maximum.accumulate(np.where(listed, ranks, floor), axis=1)
        if (wrong := listed & (ranks != so_far)).any():
            row, column = np.argwhere(wrong | (listed & np.isnan(ranks)))[0]
            raise InputError(
                f"ranks[{row}, {column}] is {ranks[row, column]}, which does not follow the "
                "ranks before it. Put each row's choices best first."
            )
        ranks = np.zeros(ranks.shape, np.int32)
        np.cumsum(so_far[:, 1:] != so_far[:, :-1], axis=1, out=ranks[:, 1:])
    return np.require(ranks, np.int32, ("C", "W")).ravel()
