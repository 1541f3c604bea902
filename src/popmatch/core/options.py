"""The seats that each person may hold in a popular matching, once the contested items are known."""

import numpy as np
from numpy.typing import NDArray

from popmatch.core.jit import kernel
from popmatch.core.lists import Flags, Ids, Ints, Lists

_OPEN, _CONTESTED, _SHUT = 0, 1, 2


def first_choices(lists: Lists, shut: Flags) -> Lists:
    """Return each person's best tier among the items that are not shut."""
    return options(lists, np.zeros_like(shut), shut, place_all=True)


def options(lists: Lists, contested: Flags, shut: Flags, *, place_all: bool = False) -> Lists:
    """Return each person's best tier of uncontested items, after their first if it is contested.

    Shut items count as unlisted. Staying unplaced is one more item, numbered after the real ones
    and of rank 0, for whoever lists no uncontested item; with `place_all`, only for empty lists.
    """
    state = np.where(shut, np.uint8(_SHUT), contested.view(np.uint8))
    most = len(lists.item) + lists.people
    out = Lists(np.empty_like(lists.start), np.empty(most, np.int32), np.empty(most, np.int32))
    _select(*lists, state, place_all, *out)
    return Lists(out.start, out.item[: out.start[-1]], out.rank[: out.start[-1]])


@kernel
def _select(
    start: Ints,
    item: Ids,
    rank: Ids,
    state: NDArray[np.uint8],
    place_all: bool,
    out_start: Ints,
    out_item: Ids,
    out_rank: Ids,
) -> None:
    size = 0
    for a in range(len(start) - 1):
        out_start[a] = size
        e, end = start[a], start[a + 1]
        while e < end and state[item[e]] == _SHUT:
            e += 1
        first = e
        while e < end and state[item[e]] != _OPEN:
            e += 1
        if e == end or rank[e] != rank[first]:
            for f in range(first, e):
                if rank[f] != rank[first]:
                    break
                if state[item[f]] == _CONTESTED:
                    out_item[size], out_rank[size] = item[f], rank[f]
                    size += 1
        for s in range(e, end):
            if rank[s] != rank[e]:
                break
            if state[item[s]] == _OPEN:
                out_item[size], out_rank[size] = item[s], rank[s]
                size += 1
        if e == end and (end == start[a] or not place_all):
            out_item[size], out_rank[size] = len(state), 0
            size += 1
    out_start[len(start) - 1] = size
