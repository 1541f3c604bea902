"""Breadth-first search along the alternating paths of a seating: the paper's Hungarian tree.

The nodes are the pools, then the people. People hang under their items, and items under groups.

1. From a person, go to each of their options.
2. From an item with a spare seat, go to the group whose limit blocks it.
3. From a pool, go to all that hangs under it.

Invariant: `seen` is all false between searches, so each costs only what it reaches.
"""

import numpy as np

from popmatch.core.jit import kernel, prefetch
from popmatch.core.lists import Flags, Ids, Ints, Lists, offsets

NOTHING = -1
_AHEAD = 8  # nodes to prefetch


class AlternatingPaths:
    """`under` gives each node the pool that it hangs under, and `blocker` each pool its group.

    Either is negative where there is none.
    """

    def __init__(self, options: Lists, under: Ids, blocker: Ids) -> None:
        self._pools = len(blocker)
        first = offsets(np.bincount(under + 2, minlength=self._pools + 2)[2:])
        children = np.empty(first[-1], np.int32)
        _hang(under, first.copy(), children)
        self._graph = options.start, options.item, first, children, blocker
        self._seen, self._queue = np.zeros(len(under), np.bool_), np.empty(len(under), np.int32)

    def reach(self, people: Ints, most: int | None = None) -> Ids:
        """Return the nodes that `people` reach, giving up once there are `most`."""
        self._queue[: len(people)] = self._pools + people
        most = len(self._queue) if most is None else most
        size = _reach(*self._graph, len(people), most, self._seen, self._queue)
        return self._queue[:size].copy()

    def split(self, nodes: Ids) -> tuple[Flags, Flags]:
        """Mark the pools among `nodes`, and the people."""
        marked = np.zeros_like(self._seen)
        marked[nodes] = True
        return marked[: self._pools], marked[self._pools :]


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
        elif blocker[node] != NOTHING and not seen[blocker[node]]:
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
