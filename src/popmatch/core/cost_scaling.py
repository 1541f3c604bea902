"""Minimum-cost flow by cost scaling (Röck, 1980), exact for any costs and for several objectives.

1. Find any flow that meets the supplies, by blocking flows (Dinic).
2. Take in the next digit of the costs, highest first, and saturate the arcs that it makes negative.
3. Route the excess back along arcs of reduced cost 0. Where that fails, raise the duals (Dijkstra).

Invariant: no arc with spare capacity has a negative reduced cost.

Only *reduced* costs are kept, and one that has grown large can never change sign again, so it is
clipped: nothing overflows. Passing to the next objective is the same step with an infinite base,
which freezes every arc that those so far care about.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from popmatch.core.heap import NODE_BITS, NODE_MASK, pop, push
from popmatch.core.jit import kernel
from popmatch.core.lists import Flags, Ids, Ints, Units

_DIGIT_BITS = 3
_FROZEN = 2**48
_FAR = 2**31  # no path that restores optimality after one digit is this long


class Digraph(NamedTuple):
    tail: Ids
    head: Ids
    capacity: Ints
    supply: Ints  # for each node; a demand is negative, and the total is 0


class Flow(NamedTuple):
    amount: Ints  # on each arc
    complete: bool  # every supply was met; if not, this is a maximum flow and ignores the costs
    excess: Ints  # of an incomplete flow: what each node still holds; a need is negative
    drains: Flags  # of an incomplete flow: the nodes that could still pass on more
    reduced: Ints  # each arc's reduced cost under the last objective: the dual solution


class _Residual(NamedTuple):
    """Each arc and its reverse, sorted by tail."""

    first: Ints
    head: Ids
    twin: Ids
    spare: Ints
    reduced: Ints
    excess: Ints


def min_cost_flow(
    network: Digraph, objectives: Iterable[Units] = (), start: Ints | None = None
) -> Flow:
    """Meet the supplies at least cost by the first objective, then by the second among those.

    `start` is an amount for each arc to begin from. It need not balance at the nodes.
    """
    nodes, arcs = len(network.supply), len(network.tail)
    graph = _Residual(
        np.zeros(nodes + 1, np.int64),
        np.empty(2 * arcs, np.int32),
        np.empty(2 * arcs, np.int32),
        np.zeros(2 * arcs, np.int64),
        np.zeros(2 * arcs, np.int64),
        network.supply.copy(),
    )
    forward = np.empty(arcs, np.int32)
    amount = np.zeros(arcs, np.int64) if start is None else start
    _build(network.tail, network.head, network.capacity, amount, forward, *graph)
    level, queue, cursor = (np.empty(nodes, np.int32) for _ in range(3))
    heap = np.empty(2 * arcs + nodes, np.int64)

    complete = _route(*graph, level, queue, cursor)
    drains = level >= 0
    for objective in objectives if complete else ():
        base = _FROZEN
        for digit in _digits(objective):
            kept = np.clip(graph.reduced[forward], -(_FROZEN // base), _FROZEN // base)
            _recost(forward, kept * base + digit, *graph)
            while not _route(*graph, level, queue, cursor):
                _reprice(*graph, level, heap)
            base = 1 << _DIGIT_BITS
    amount = network.capacity - graph.spare[forward]
    return Flow(amount, complete, graph.excess, drains, graph.reduced[forward])


def _digits(cost: Units) -> Iterator[Ints]:
    """Yield the digits of the costs, highest first; each has the sign of its cost."""
    size, sign = np.abs(cost), np.sign(cost)
    for place in reversed(range(0, int(size.max(initial=0)).bit_length(), _DIGIT_BITS)):
        yield (sign * (size >> place & (1 << _DIGIT_BITS) - 1)).astype(np.int64)


@kernel
def _build(
    tail: Ids,
    head: Ids,
    capacity: Ints,
    amount: Ints,
    forward: Ids,
    first: Ints,
    to: Ids,
    twin: Ids,
    spare: Ints,
    _: Ints,
    excess: Ints,
) -> None:
    for arc in range(len(tail)):
        first[tail[arc]] += 1
        first[head[arc]] += 1
    for u in range(len(first) - 1):
        first[u + 1] += first[u]
    for arc in range(len(tail) - 1, -1, -1):
        u, v = tail[arc], head[arc]
        first[u] -= 1
        first[v] -= 1
        e, back = first[u], first[v]
        to[e], twin[e], spare[e] = v, back, capacity[arc] - amount[arc]
        to[back], twin[back], spare[back] = u, e, amount[arc]
        excess[u] -= amount[arc]
        excess[v] += amount[arc]
        forward[arc] = e


@kernel
def _recost(
    forward: Ids,
    cost: Ints,
    _: Ints,
    head: Ids,
    twin: Ids,
    spare: Ints,
    reduced: Ints,
    excess: Ints,
) -> None:
    """Set new reduced costs, and saturate every arc that they make worth using."""
    for arc in range(len(forward)):
        e = forward[arc]
        reduced[e], reduced[twin[e]] = cost[arc], -cost[arc]
        if cost[arc]:
            e = e if cost[arc] < 0 else twin[e]
            excess[head[e]] += spare[e]
            excess[head[twin[e]]] -= spare[e]
            spare[twin[e]] += spare[e]
            spare[e] = 0


@kernel
def _route(
    first: Ints,
    head: Ids,
    twin: Ids,
    spare: Ints,
    reduced: Ints,
    excess: Ints,
    level: Ids,
    queue: Ids,
    cursor: Ids,
) -> bool:
    """Move all the excess that arcs of reduced cost 0 can carry; say whether that was all of it.

    Each round levels the nodes by their distance to a demand, then walks downhill from every
    excess, near or far, which needs far fewer rounds than taking only the shortest paths.
    """
    nodes = len(excess)
    while True:
        size = 0
        for u in range(nodes):
            level[u], cursor[u] = -1, first[u]
            if excess[u] < 0:
                level[u], queue[size] = 0, u
                size += 1
        if size == 0:
            return True
        done, moved = 0, False
        while done < size:
            v = queue[done]
            done += 1
            for e in range(first[v], first[v + 1]):
                if reduced[e] == 0 and level[head[e]] < 0 and spare[twin[e]]:
                    level[head[e]], queue[size] = level[v] + 1, head[e]
                    size += 1
        for source in range(nodes):
            depth, u = 0, source  # from here on, `queue` holds the arcs of the walk
            while excess[source] > 0 and level[source] > 0:
                if excess[u] < 0:
                    amount = min(excess[source], -excess[u])
                    for i in range(depth):
                        amount = min(amount, spare[queue[i]])
                    for i in range(depth):
                        spare[queue[i]] -= amount
                        spare[twin[queue[i]]] += amount
                    excess[source] -= amount
                    excess[u] += amount
                    depth, u, moved = 0, source, True
                    continue
                e = cursor[u] if level[u] else first[u + 1]
                while e < first[u + 1] and (
                    reduced[e] or spare[e] == 0 or level[head[e]] != level[u] - 1
                ):
                    e += 1
                cursor[u] = e
                if e < first[u + 1]:
                    queue[depth] = e
                    depth, u = depth + 1, head[e]
                else:
                    level[u] = -1
                    if depth:
                        depth, u = depth - 1, head[twin[queue[depth - 1]]]
        if not moved:
            return False


@kernel
def _reprice(
    first: Ints, head: Ids, _: Ids, spare: Ints, reduced: Ints, excess: Ints, far: Ids, heap: Ints
) -> None:
    """Shift the reduced costs so that a path of cost 0 leads to every demand (Dijkstra)."""
    size, demands, reach = 0, 0, 0
    for u in range(len(excess)):
        far[u] = _FAR - 1
        demands += excess[u] < 0
        if excess[u] > 0:
            far[u], heap[size] = 0, u
            size += 1
    while demands and size:
        key, size = heap[0], pop(heap, size)
        reach, u = key >> NODE_BITS, key & NODE_MASK
        if reach > far[u]:
            continue
        demands -= excess[u] < 0
        for e in range(first[u], first[u + 1]):
            if spare[e] and reach + reduced[e] < far[head[e]]:
                far[head[e]] = reach + reduced[e]
                size = push(heap, size, (reach + reduced[e]) << NODE_BITS | head[e])
    for u in range(len(excess)):
        for e in range(first[u], first[u + 1]):
            reduced[e] += min(far[u], reach) - min(far[head[e]], reach)
