"""Minimum-cost flow by cost scaling (Röck, 1980), exact for any costs and for several objectives.

1. Find any flow that meets the supplies, by blocking flows.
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

from popmatch.core.blocking_flow import UNREACHED, Residual, residual_graph, route
from popmatch.core.heap import NODE_BITS, NODE_MASK, pop, push
from popmatch.core.jit import kernel
from popmatch.core.lists import Flags, Ids, Ints, Units

_DIGIT_BITS = 3
_BASE = 2**_DIGIT_BITS
_FROZEN = 2**48
_FAR = 2**31 - 1  # no path that restores optimality after one digit is this long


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


def min_cost_flow(
    network: Digraph, objectives: Iterable[Units] = (), start: Ints | None = None
) -> Flow:
    """Meet the supplies at least cost by the first objective, then by the second among those.

    `start` is an amount for each arc to begin from. It need not balance at the nodes.
    """
    amount = np.zeros(len(network.tail), np.int64) if start is None else start
    graph, forward = residual_graph(*network, amount)
    complete = route(graph)
    drains = graph.level != UNREACHED
    if complete:
        for objective in objectives:
            _minimise(graph, forward, objective)
    amount = network.capacity - graph.spare[forward]
    return Flow(amount, complete, graph.excess, drains, graph.reduced[forward])


def _minimise(graph: Residual, forward: Ids, objective: Units) -> None:
    """Steps 2 and 3, for each digit of one objective."""
    distance = np.empty(len(graph.excess), np.int32)
    heap = np.empty(len(graph.head) + len(graph.excess), np.int64)
    base = _FROZEN
    for digit in _digits(objective):
        largest = _FROZEN // base
        kept = np.clip(graph.reduced[forward], -largest, largest)
        _set_costs(graph, forward, kept * base + digit)
        while not route(graph):
            _raise_duals(graph, distance, heap)
        base = _BASE


def _digits(cost: Units) -> Iterator[Ints]:
    """Yield the digits of the costs, highest first; each has the sign of its cost."""
    size, sign = np.abs(cost), np.sign(cost)
    bits = int(size.max(initial=0)).bit_length()
    for shift in reversed(range(0, bits, _DIGIT_BITS)):
        digit = (size >> shift) & (_BASE - 1)
        yield (sign * digit).astype(np.int64)


@kernel
def _set_costs(graph: Residual, forward: Ids, cost: Ints) -> None:
    """Set new reduced costs, and saturate every arc that they make worth using."""
    head, twin, spare, excess = graph.head, graph.twin, graph.spare, graph.excess
    reduced = graph.reduced
    for arc in range(len(forward)):
        e = forward[arc]
        reduced[e], reduced[twin[e]] = cost[arc], -cost[arc]
        if cost[arc] != 0:
            negative = e if cost[arc] < 0 else twin[e]
            back, amount = twin[negative], spare[negative]
            excess[head[negative]] += amount
            excess[head[back]] -= amount
            spare[back] += amount
            spare[negative] = 0


@kernel
def _raise_duals(graph: Residual, distance: Ids, heap: Ints) -> None:
    """Shift the reduced costs so that a path of cost 0 leads to every demand.

    This is Dijkstra's algorithm from all the excesses at once, up to the farthest demand.
    """
    first, head, spare, reduced = graph.first, graph.head, graph.spare, graph.reduced
    excess = graph.excess
    size = demands = radius = 0
    for u in range(len(excess)):
        distance[u] = _FAR
        if excess[u] < 0:
            demands += 1
        elif excess[u] > 0:
            distance[u], heap[size] = 0, u  # rising keys are a heap already
            size += 1
    while demands and size:
        radius, u = heap[0] >> NODE_BITS, heap[0] & NODE_MASK
        size = pop(heap, size)
        if radius > distance[u]:
            continue  # it has been reached by a shorter way since
        if excess[u] < 0:
            demands -= 1
        for e in range(first[u], first[u + 1]):
            if spare[e] and radius + reduced[e] < distance[head[e]]:
                distance[head[e]] = radius + reduced[e]
                size = push(heap, size, (radius + reduced[e]) << NODE_BITS | head[e])
    for u in range(len(excess)):
        for e in range(first[u], first[u + 1]):
            reduced[e] += min(distance[u], radius) - min(distance[head[e]], radius)
