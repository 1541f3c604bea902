"""Shortest augmenting paths with distance labels (Ahuja and Orlin, 1991), from items to people.

An item grows by taking a person: one who is free, or one whose item can take another in turn.
Each item keeps a label, its *height*. Heights only rise, so they last from one search to the next.

1. Advance: from the item at the end of the path, go to a lister's item that is one step lower.
2. Retreat: where there is none, raise the item's height and step back.
3. Augment: on reaching a free person, move each person of the path up to the item before.
4. When the root itself retreats, A* lifts many heights in one go, or shows that no path exists.
   All that it reached is then stuck for good.

Invariant: no item's height exceeds the length of its shortest path to a free person.

A* pays for every lister of an item again, where the walk does not, so it leaves crowded items to
the walk at first.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.heap import NODE_BITS, NODE_MASK, pop, push
from popmatch.core.jit import kernel, prefetch
from popmatch.core.lists import Ids, Ints

NOT_STUCK = -1
AHEAD = 8  # how many listers or steps to prefetch: the walk waits on memory, not on arithmetic

# The columns of `Graph.node`, which share a cache line.
HEIGHT = 0
BEGIN = 1  # of the node's listers, which end where those of the next node begin
CURRENT = 2  # the lister at which the walk resumes
_HOPS = 3  # during A*, one more than the distance from the root; otherwise 0

_STUCK = 2**30  # the height of an item with no path
_CROWD = 32  # A* stops at an item with more listers; the limit grows each time that a root fails


class Graph(NamedTuple):
    """The nodes are the items, and last one of height 0 that holds the free people."""

    node: Ids
    listers: Ids  # the people who list each item, end to end
    held: Ids  # each person's node
    load: Ids  # of each item
    stuck_at: Ids  # for each item, the step at which it could grow no more, or NOT_STUCK

    @staticmethod
    def empty(load: Ids, people: int, options: int) -> "Graph":
        """Return a graph in which everyone is free, with space for its listers."""
        items = len(load)
        return Graph(
            node=np.zeros((items + 1, 4), np.int32),
            listers=np.empty(options + AHEAD, np.int32),
            held=np.full(people, items, np.int32),
            load=load,
            stuck_at=np.full(items, NOT_STUCK, np.int32),
        )


def augment(graph: Graph, order: Ids, targets: Ints, wanted: int, visits: int) -> bool:
    """Load each item of `order` up to its target, until `wanted` more people are seated.

    Give up, and return `False`, once the searches have visited more than `visits` nodes.
    """
    path, reached = np.empty(len(graph.node), np.int32), np.empty(len(graph.node), np.int32)
    heap = np.empty(len(graph.listers) + 1, np.int64)
    return _augment(graph, order, targets, wanted, visits, path, reached, heap)


@kernel
def _augment(
    graph: Graph,
    order: Ids,
    targets: Ints,
    wanted: int,
    visits: int,
    path: Ids,
    reached: Ids,
    heap: Ints,
) -> bool:
    node, listers, held, load, _ = graph
    for step in range(len(order)):
        root = path[0] = order[step]
        if step + 3 * AHEAD < len(order):
            prefetch(node, order[step + 3 * AHEAD])
            prefetch(load, order[step + 3 * AHEAD])
            prefetch(listers, node[order[step + 2 * AHEAD], CURRENT])
            prefetch(held, listers[node[order[step + AHEAD], CURRENT]])
        depth, crowd = 0, _CROWD
        while wanted and load[root] < targets[step] and node[root, HEIGHT] != _STUCK:
            visits -= 1
            b = path[depth]
            e, end, below = node[b, CURRENT], node[b + 1, BEGIN], node[b, HEIGHT] - 1
            while e < end:
                prefetch(held, listers[e + AHEAD])
                if node[held[listers[e]], HEIGHT] == below:
                    break
                e += 1
            node[b, CURRENT] = e
            if e == end:  # retreat
                node[b, HEIGHT] += 1
                node[b, CURRENT] = node[b, BEGIN]
                if depth:
                    depth -= 1
                else:
                    visits -= _lift(graph, root, step, crowd, reached, heap)
                    crowd *= 8
            elif below > 0:  # advance
                depth += 1
                path[depth] = held[listers[e]]
            else:  # augment
                for level in range(depth + 1):
                    held[listers[node[path[level], CURRENT]]] = path[level]
                load[root] += 1
                wanted -= 1
                depth, crowd = 0, _CROWD
        if visits < 0:
            return False
    return True


@kernel
def _lift(graph: Graph, root: int, step: int, crowd: int, reached: Ids, heap: Ints) -> int:
    """Raise heights until a path runs downhill from `root`, or mark all it reaches as stuck.

    This is A* (Hart, Nilsson and Raphael, 1968) with the heights as its estimate. Return how many
    items it reached.
    """
    node, listers, held, _, stuck_at = graph
    reached[0], count = root, 1
    node[root, _HOPS] = 1
    size = push(heap, 0, node[root, HEIGHT] << NODE_BITS | root)
    shortest = _STUCK
    while size and heap[0] >> NODE_BITS < shortest:
        estimate, b = heap[0] >> NODE_BITS, heap[0] & NODE_MASK
        size = pop(heap, size)
        hops = node[b, _HOPS]
        if estimate > hops - 1 + node[b, HEIGHT]:
            continue  # it has been reached by a shorter way since
        if node[b + 1, BEGIN] - node[b, BEGIN] > crowd and b != root:
            shortest = estimate  # no path is shorter
            break
        for e in range(node[b, BEGIN], node[b + 1, BEGIN]):
            prefetch(held, listers[e + AHEAD])
            c = held[listers[e]]
            height, is_new = node[c, HEIGHT], node[c, _HOPS] == 0
            if height == 0:
                shortest = hops
                break
            if height != _STUCK and (is_new or node[c, _HOPS] > hops + 1):
                if is_new:
                    reached[count] = c
                    count += 1
                node[c, _HOPS] = hops + 1
                size = push(heap, size, (hops + height) << NODE_BITS | c)
    for b in reached[:count]:
        height = shortest - (node[b, _HOPS] - 1)
        if shortest == _STUCK:
            node[b, HEIGHT], stuck_at[b] = _STUCK, step
        elif height > node[b, HEIGHT]:
            node[b, HEIGHT], node[b, CURRENT] = height, node[b, BEGIN]
        node[b, _HOPS] = 0
    return count
