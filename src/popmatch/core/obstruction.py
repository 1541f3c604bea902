"""Why a seating failed: more people than the seats that they may hold (Hall's condition)."""

from typing import NamedTuple

import numpy as np

from popmatch.core.jit import kernel, prefetch
from popmatch.core.lists import Flags, Ids, Ints, Lists, offsets
from popmatch.core.market import LEFT_OVER, NO_GROUP, Market

_AHEAD = 8  # nodes to prefetch
_MOST_TRIES = 200
_EFFORT = 500_000  # nodes to visit in looking for a smaller obstruction than the first


class Obstruction(NamedTuple):
    people: Ints
    pools: Ints  # the items that they may hold, and the groups whose limits stand in the way
    seats: int  # the most of them that those pools can take: all but one


def obstruction(market: Market, options: Lists, seats: Ids) -> Obstruction:
    """Return a small obstruction, given a largest seating that has people left over.

    All that one left-over person can reach is an obstruction from which nobody can be dropped.
    This is the smallest that several such people give.
    """
    search = _Search(market, options, seats)
    first, *others = np.flatnonzero(seats == LEFT_OVER)[:_MOST_TRIES, None]
    best = search.run(first, len(search.queue))
    for person in others[: _EFFORT // len(best)]:
        best = min(best, search.run(person, len(best)), key=len)
    pools, people = map(np.flatnonzero, search.marks(best))
    return Obstruction(people, pools, len(people) - 1)


def reachable(market: Market, options: Lists, seats: Ids, people: Ints) -> tuple[Flags, Flags]:
    """Return the pools and the people on alternating paths from `people`."""
    search = _Search(market, options, seats)
    return search.marks(search.run(people, len(search.queue)))


class _Search:
    """Nodes are pools, then people. People hang under their items, and items under groups."""

    def __init__(self, market: Market, options: Lists, seats: Ids) -> None:
        self.pools, items = market.pools, slice(market.items)
        loads = market.loads(seats)
        under = np.full(market.pools + market.people, NO_GROUP, np.int32)
        under[items] = np.where(loads[items] > 0, market.group, NO_GROUP)
        under[market.pools :] = seats
        first = offsets(np.bincount(under + 2, minlength=market.pools + 2)[2:])
        children = np.empty(first[-1], np.int32)
        _hang(under, first.copy(), children)
        blocker = np.full(market.pools, NO_GROUP, np.int32)  # what stops an item that has room
        blocker[items] = np.where((loads < market.capacity)[items], market.group, NO_GROUP)
        self.graph = options.start, options.item, first, children, blocker
        self.seen, self.queue = np.zeros(len(under), np.bool_), np.empty(len(under), np.int32)

    def run(self, people: Ints, most: int) -> Ids:
        """Return the nodes that `people` reach, giving up once there are `most`."""
        self.queue[: len(people)] = self.pools + people
        return self.queue[: _reach(*self.graph, len(people), most, self.seen, self.queue)].copy()

    def marks(self, nodes: Ids) -> tuple[Flags, Flags]:
        marked = np.zeros_like(self.seen)
        marked[nodes] = True
        return marked[: self.pools], marked[self.pools :]


@kernel
def _hang(under: Ids, free: Ints, children: Ids) -> None:
    for node in range(len(under)):
        if under[node] >= 0:
            children[free[under[node]]] = node
            free[under[node]] += 1


@kernel
def _reach(
    start: Ints,
    item: Ids,
    first: Ints,
    children: Ids,
    blocker: Ids,
    size: int,
    most: int,
    seen: Flags,
    queue: Ids,
) -> int:
    pools, done = len(blocker), 0
    for i in range(size):
        seen[queue[i]] = True
    while done < size < most:
        node = queue[done]
        done += 1
        if done + 2 * _AHEAD < size:
            prefetch(start, queue[done + 2 * _AHEAD] - pools)
            prefetch(item, start[max(queue[done + _AHEAD] - pools, 0)])
        if node >= pools:
            onward = item[start[node - pools] : start[node - pools + 1]]
        elif blocker[node] != NO_GROUP and not seen[blocker[node]]:
            onward = blocker[node : node + 1]
            done -= 1  # come back for its children
        else:
            onward = children[first[node] : first[node + 1]]
        for other in onward:
            if not seen[other]:
                seen[other], queue[size] = True, other
                size += 1
    for i in range(size):
        seen[queue[i]] = False
    return size
