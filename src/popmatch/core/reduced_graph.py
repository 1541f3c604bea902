"""The reduced graph of Abraham, Irving, Kavitha and Mehlhorn (2007), as in the paper's section 5.

Once the contested items are known, each person keeps the edges that a popular matching may use:

1. their first tier, `f`, if all of it is contested;
2. their best tier of uncontested items, `s`;
3. staying unplaced, if they list no uncontested item.

One pass finds them, and reads each list only as far as its `s`.
"""

import numpy as np
from numpy.typing import NDArray

from popmatch.core.jit import kernel
from popmatch.core.lists import LAST, NO_EDGE, UNPLACED, Flags, Ids, Ints, Lists

_UNCONTESTED, _CONTESTED, _SHUT = 0, 1, 2


def first_choices(lists: Lists, shut: Flags) -> Lists:
    """Return each person's best tier among the items that are not shut."""
    return reduced_graph(lists, np.zeros_like(shut), shut, place_all=True)


def reduced_graph(lists: Lists, contested: Flags, shut: Flags, *, place_all: bool = False) -> Lists:
    """Return what each person may hold. Shut items count as unlisted.

    With `place_all`, only someone with an empty list may stay unplaced.
    """
    state = np.where(shut, np.uint8(_SHUT), contested.view(np.uint8))
    start = np.empty_like(lists.start)
    item, rank, entry = (np.empty(len(lists.item) + lists.people, np.int32) for _ in range(3))
    size = _select(*lists.arrays, state, place_all, start, item, rank, entry)
    edge = entry[:size] if lists.origin is None else np.append(lists.origin, NO_EDGE)[entry[:size]]
    return Lists(start, item[:size], rank[:size], edge.astype(np.int32, copy=False))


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
    out_entry: Ids,
) -> int:
    size = 0
    for a in range(len(start) - 1):
        out_start[a] = size
        e, end = start[a], start[a + 1]
        while e < end and state[item[e]] == _SHUT:
            e += 1
        first = e
        while e < end and state[item[e]] != _UNCONTESTED:
            e += 1
        if e == end or rank[e] != rank[first]:
            for f in range(first, e):
                if rank[f] != rank[first]:
                    break
                if state[item[f]] == _CONTESTED:
                    out_item[size], out_rank[size], out_entry[size] = item[f], rank[f], f
                    size += 1
        for s in range(e, end):
            if rank[s] != rank[e]:
                break
            if state[item[s]] == _UNCONTESTED:
                out_item[size], out_rank[size], out_entry[size] = item[s], rank[s], s
                size += 1
        if e == end and (end == start[a] or not place_all):
            out_item[size], out_rank[size], out_entry[size] = UNPLACED, LAST, NO_EDGE
            size += 1
    out_start[len(start) - 1] = size
    return size
