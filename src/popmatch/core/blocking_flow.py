"""Maximum flow by blocking flows (Dinic, 1970), on the arcs whose reduced cost is 0.

1. Level the nodes by their distance to a demand, in a breadth-first search.
2. From each excess, walk downhill to a demand and augment, until no such walk is left.
3. Go back to 1, unless nothing moved.

Dinic takes only the shortest paths in a round. Taking those of every excess, near or far, needs far
fewer rounds.

Invariant: within a round, no arc before a node's `current` leads downhill to a demand.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import Ids, Ints

UNREACHED = -1  # the level of a node with no path to a demand


class Residual(NamedTuple):
    """Each arc and its reverse, sorted by tail: node `u` has the arcs `first[u]:first[u + 1]`."""

    first: Ints
    head: Ids
    twin: Ids  # each arc's reverse
    spare: Ints  # how much more each arc can carry
    reduced: Ints  # each arc's reduced cost
    excess: Ints  # of each node; a demand is negative
    level: Ids  # of each node, in the last round
    current: Ids  # for each node, the arc at which the walk resumes
    queue: Ids  # space for the search's nodes, and then for the walk's arcs


def residual_graph(
    tail: Ids, head: Ids, capacity: Ints, supply: Ints, amount: Ints
) -> tuple[Residual, Ids]:
    """Return the graph in which each arc carries `amount`, and the place of each arc in it."""
    nodes, arcs = len(supply), 2 * len(tail)
    graph = Residual(
        first=np.zeros(nodes + 1, np.int64),
        head=np.empty(arcs, np.int32),
        twin=np.empty(arcs, np.int32),
        spare=np.zeros(arcs, np.int64),
        reduced=np.zeros(arcs, np.int64),
        excess=supply.copy(),
        level=np.empty(nodes, np.int32),
        current=np.empty(nodes, np.int32),
        queue=np.empty(nodes, np.int32),
    )
    forward = np.empty(len(tail), np.int32)
    _sort_arcs(tail, head, capacity, amount, graph, forward)
    return graph, forward


def route(graph: Residual) -> bool:
    """Move all the excess that arcs of reduced cost 0 can carry; say whether that was all of it."""
    while _level(graph):
        if not _block(graph):
            return False
    return True


@kernel
def _sort_arcs(
    tail: Ids, head: Ids, capacity: Ints, amount: Ints, graph: Residual, forward: Ids
) -> None:
    """Fill the graph by a counting sort."""
    first, to, twin, spare, excess = graph.first, graph.head, graph.twin, graph.spare, graph.excess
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
def _level(graph: Residual) -> bool:
    """Step 1. Say whether there is any demand."""
    first, head, twin, spare, reduced, excess, level, current, queue = graph
    size = done = 0
    for u in range(len(excess)):
        level[u], current[u] = UNREACHED, first[u]
        if excess[u] < 0:
            level[u], queue[size] = 0, u
            size += 1
    while done < size:
        v = queue[done]
        done += 1
        for e in range(first[v], first[v + 1]):
            if reduced[e] == 0 and level[head[e]] == UNREACHED and spare[twin[e]]:
                level[head[e]], queue[size] = level[v] + 1, head[e]
                size += 1
    return size > 0


@kernel
def _block(graph: Residual) -> bool:
    """Step 2. Say whether anything moved."""
    first, head, twin, spare, reduced, excess, level, current, path = graph
    has_moved = False
    for source in range(len(excess)):
        depth, u = 0, source
        while excess[source] > 0 and level[source] > 0:
            if excess[u] < 0:  # augment
                amount = min(excess[source], -excess[u])
                for i in range(depth):
                    amount = min(amount, spare[path[i]])
                for i in range(depth):
                    spare[path[i]] -= amount
                    spare[twin[path[i]]] += amount
                excess[source] -= amount
                excess[u] += amount
                depth, u, has_moved = 0, source, True
                continue
            end, below = first[u + 1], level[u] - 1
            e = current[u] if level[u] > 0 else end  # a demand that has been met is a dead end
            while e < end and (reduced[e] != 0 or spare[e] == 0 or level[head[e]] != below):
                e += 1
            current[u] = e
            if e < end:  # advance
                path[depth] = e
                depth, u = depth + 1, head[e]
            else:  # retreat
                level[u] = UNREACHED
                if depth:
                    depth -= 1
                    u = head[twin[path[depth]]]
    return has_moved
