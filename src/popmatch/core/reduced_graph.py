"""The reduced graph of Abraham, Irving, Kavitha and Mehlhorn (2007), as in the paper's section 5.

Once the contested items are known, each person keeps the edges that a popular matching may use:

1. their first tier, `f`, if all of it is contested;
2. their best tier of uncontested items, `s`;
3. staying unplaced, if they list no uncontested item.

One pass finds them, and reads each list only as far as its `s`.

Invariant: what has been written for a person is their reduced list, had their list ended there.
"""

import numpy as np
from numpy.typing import NDArray

from popmatch.core.jit import kernel
from popmatch.core.lists import (
    LAST,
    NO_EDGE,
    UNPLACED,
    Flags,
    Ids,
    Ints,
    Lists,
    Written,
    close_gaps,
    starts_of,
)
from popmatch.core.threads import in_parts

_UNCONTESTED, _CONTESTED, _SHUT = 0, 1, 2


def first_choices(lists: Lists, shut: Flags) -> Lists:
    """Return each person's best tier among the items that are not shut."""
    return reduced_graph(lists, np.zeros_like(shut), shut, place_all=True)


def sole_first_choices(lists: Lists, shut: Flags) -> Ids | None:
    """Return each person's one first choice, or `UNPLACED`; `None` if anyone's is in a tie."""
    first = np.empty(lists.people, np.int32)

    def work(part: slice) -> bool:
        return _find_first(starts_of(lists.start, part), lists.item, lists.rank, shut, first[part])

    return first if all(in_parts(lists.people, work)) else None


def reduced_graph(lists: Lists, contested: Flags, shut: Flags, *, place_all: bool = False) -> Lists:
    """Return what each person may hold. Shut items count as unlisted.

    With `place_all`, only someone with an empty list may stay unplaced.
    """
    state = np.where(shut, np.uint8(_SHUT), contested.view(np.uint8))
    start = np.empty_like(lists.start)
    item, rank, entry = (np.empty(len(lists.item) + lists.people, np.int32) for _ in range(3))

    def work(part: slice) -> Written:
        given = starts_of(lists.start, part), lists.item, lists.rank
        begin = int(lists.start[part.start]) + part.start  # each earlier list may grow by one
        end = _select(*given, state, place_all, begin, start[part], item, rank, entry)
        return Written(part, begin, end)

    size = close_gaps(in_parts(lists.people, work), start, item, rank, entry)
    edge = entry[:size] if lists.origin is None else np.append(lists.origin, NO_EDGE)[entry[:size]]
    return Lists(start, item[:size], rank[:size], edge.astype(np.int32, copy=False))


@kernel
def _find_first(start: Ints, item: Ids, rank: Ids, shut: Flags, first: Ids) -> bool:
    for a in range(len(first)):
        e, end = start[a], start[a + 1]
        while e < end and shut[item[e]]:
            e += 1
        if e + 1 < end and rank[e + 1] == rank[e]:
            return False
        first[a] = item[e] if e < end else UNPLACED
    return True


@kernel
def _select(
    start: Ints,
    item: Ids,
    rank: Ids,
    state: NDArray[np.uint8],
    place_all: bool,
    size: int,
    new_start: Ints,
    new_item: Ids,
    new_rank: Ids,
    new_entry: Ids,
) -> int:
    """Write the reduced lists from the cell `size` on, and return where they end."""
    for a in range(len(new_start)):
        new_start[a] = begin = size
        e, end = start[a], start[a + 1]
        while e < end and state[item[e]] == _SHUT:
            e += 1
        top = rank[e] if e < end else LAST
        while e < end and state[item[e]] != _UNCONTESTED:
            # Every entry is written and only some are kept, which spares a branch.
            new_item[size], new_rank[size], new_entry[size] = item[e], top, e
            size += int(rank[e] == top) & int(state[item[e]] == _CONTESTED)
            e += 1
        if e < end:
            fallback = rank[e]
            size = begin if fallback == top else size
            while e < end and rank[e] == fallback:
                new_item[size], new_rank[size], new_entry[size] = item[e], fallback, e
                size += int(state[item[e]] == _UNCONTESTED)
                e += 1
        elif end == start[a] or not place_all:
            new_item[size], new_rank[size], new_entry[size] = UNPLACED, LAST, NO_EDGE
            size += 1
    return size
