"""Breadth-first search along the alternating paths of a seating: the paper's Hungarian tree.

A path enters a person only from their seat, so the search needs only the pools as its nodes.

1. Draw an arc from each person's seat to each of their other options, beside the given links.
2. Search from the options of some people.
3. The people reached are those, and all who sit in a pool that was reached.

Invariant: `seen` is all false between searches, so each costs only what it reaches.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.jit import kernel, prefetch
from popmatch.core.lists import UNPLACED, Flags, Ids, Ints, Lists, offsets

_AHEAD = 8  # nodes to prefetch
_NO_LIMIT = 2**62


class Reach(NamedTuple):
    origins: Ints  # the people whom the search began from
    pools: Ids
    size: int  # the pools, and the people who sit in them


class AlternatingPaths:
    """`tail` and `head` link the pools: an item to the group that blocks it, and back."""

    def __init__(self, options: Lists, seats: Ids, pools: int, tail: Ids, head: Ids) -> None:
        self._options, self._seats = options, seats
        self._load, degree = np.zeros(pools, np.int32), np.bincount(tail, minlength=pools)
        movers = np.empty(len(seats), np.int32)
        movers = movers[: _count_arcs(options.start, seats, self._load, degree, movers)]
        self._first = offsets(degree)
        self._head: Ids = np.empty(self._first[-1], np.int32)
        lists = options.start, options.item
        _draw_arcs(*lists, seats, movers, tail, head, self._first.copy(), self._head)
        self._seen, self._queue = np.zeros(pools, np.bool_), np.empty(pools, np.int32)

    def reach(self, people: Ints, most: int = _NO_LIMIT) -> Reach:
        """Return what `people` reach, giving up once its size is `most`."""
        start, item = self._options.start, self._options.item
        graph = self._first, self._head, self._load
        count, size = _search(start, item, people, *graph, most, self._seen, self._queue)
        return Reach(people, self._queue[:count].copy(), size)

    def marks(self, reach: Reach) -> tuple[Flags, Flags]:
        """Mark the pools that were reached, and the people."""
        pools = np.zeros(len(self._seen) + 2, np.bool_)  # UNPLACED and LEFT_OVER index the last two
        pools[reach.pools] = True
        people = pools.take(self._seats)
        people[reach.origins] = True
        return pools[:-2], people


@kernel
def _count_arcs(start: Ints, seats: Ids, load: Ids, degree: Ints, movers: Ids) -> int:
    """Count each pool's people and arcs. List the seated who have other options, and count them."""
    count = 0
    for a in range(len(seats)):
        if seats[a] >= 0:
            others = start[a + 1] - start[a] - 1
            load[seats[a]] += 1
            degree[seats[a]] += others
            movers[count] = a
            count += others > 0
    return count


@kernel
def _draw_arcs(
    start: Ints, item: Ids, seats: Ids, movers: Ids, tail: Ids, head: Ids, place: Ints, onward: Ids
) -> None:
    """Sort the arcs by their tails. `place` is where each pool's next arc goes in `onward`."""
    for link in range(len(tail)):
        onward[place[tail[link]]] = head[link]
        place[tail[link]] += 1
    for a in movers:
        seat, last = seats[a], start[a + 1] - 1
        for e in range(start[a], last):  # the last option stands in for the seat itself
            onward[place[seat]] = item[last] if item[e] == seat else item[e]
            place[seat] += 1


@kernel
def _search(
    start: Ints,
    item: Ids,
    people: Ints,
    first: Ints,
    head: Ids,
    load: Ids,
    most: int,
    seen: Flags,
    queue: Ids,
) -> tuple[int, int]:
    """Leave the pools that were reached in `queue`. Return their number, and the size."""
    count = size = done = 0
    for a in people:
        for b in item[start[a] : start[a + 1]]:
            if b != UNPLACED and not seen[b]:
                seen[b], queue[count] = True, b
                count, size = count + 1, size + 1 + load[b]
    while done < count and size < most:
        if done + 2 * _AHEAD < count:
            prefetch(first, queue[done + 2 * _AHEAD])
            prefetch(head, first[queue[done + _AHEAD]])
        for b in head[first[queue[done]] : first[queue[done] + 1]]:
            if b != UNPLACED and not seen[b]:
                seen[b], queue[count] = True, b
                count, size = count + 1, size + 1 + load[b]
        done += 1
    for b in queue[:count]:
        seen[b] = False
    return count, size
