"""A cheapest flow of kinds to pools that can be mended in place, one shortest path at a time.

Invariant: no arc with spare capacity has a negative reduced cost, which is its cost plus the
potential of its tail, less that of its head.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from popmatch.core.jit import kernel
from popmatch.core.lists import Ints, offsets
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.prices import node_prices
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.popular.demand import NEVER


class Residual(NamedTuple):
    """The residual graph. Entry e is the arc 2e, and the reverse of arc i is i ^ 1."""

    first_kind: int  # the nodes of the kinds follow the sink
    first: Ints
    arc: Ints  # by tail
    head: Ints
    spare: Ints
    cost: Ints
    potential: Ints
    excess: Ints
    distance: Ints  # NEVER between searches
    via: Ints
    seen: Ints
    queue: Ints


def cheapest_flow(problem: Problem, kinds: Kinds, cost: Ints) -> tuple[Residual, Ints]:
    """Return the residual graph of a cheapest flow, and the amount on each entry."""
    options, (least, most), first_kind = kinds.options, problem.bounds, problem.sink + 1
    # With a limit that is never reached, everyone holds only their cheapest entries.
    limit = kinds.count[kinds.owner] + 1
    network = Network(problem, options, count=kinds.count, limit=limit)
    flow = network.cheapest([Objective(option=cost - kinds.least(cost))])
    assert flow is not None, "the rules do not clash"
    amount, node = flow.amount, problem.node(options.item)
    load = kinds.loads(problem, amount)
    of_pool = -node_prices(problem, flow.duals)
    of_kind = np.maximum.reduceat(of_pool[node] - cost, options.start[:-1])

    def both_ways(forward: ArrayLike, backward: ArrayLike) -> Ints:
        return np.column_stack([forward, backward]).ravel().astype(np.int64)

    tail = np.append(first_kind + kinds.owner, np.arange(problem.sink))
    head = np.append(node, problem.parent)
    arc_cost, nodes = np.append(cost, np.zeros_like(load)), first_kind + options.people
    graph = Residual(
        first_kind=first_kind,
        first=offsets(np.bincount(both_ways(tail, head), minlength=nodes)),
        arc=np.argsort(both_ways(tail, head), kind="stable"),
        head=both_ways(head, tail),
        spare=both_ways(np.append(limit - amount, most - load), np.append(amount, load - least)),
        cost=both_ways(arc_cost, -arc_cost),
        potential=np.append(of_pool, of_kind),
        excess=np.zeros(nodes, np.int64),
        distance=np.full(nodes, NEVER),
        via=np.empty(nodes, np.int64),
        seen=np.empty(nodes, np.int64),
        queue=np.empty(nodes, np.int64),
    )
    return graph, amount


@kernel
def push(graph: Residual, arc: int, amount: int) -> None:
    graph.spare[arc] -= amount
    graph.spare[arc ^ 1] += amount
    graph.excess[graph.head[arc]] += amount
    graph.excess[graph.head[arc ^ 1]] -= amount


@kernel
def augment(graph: Residual, source: int, tolerance: int) -> int:
    """Send excess along a shortest path (Dijkstra), and return how far that raises the bound.

    Nearly all reduced costs that matter are 0, so the nodes at the present `reach` wait in a plain
    queue, and the next reach is found by a scan of those seen.
    """
    distance, potential, seen, queue = graph.distance, graph.potential, graph.seen, graph.queue
    seen[0] = queue[0] = source
    distance[source] = 0
    seen_size, queued, done, reach, target = 1, 1, 0, 0, -1
    while target < 0 and reach <= tolerance:
        if done == queued:
            passed, reach = reach, NEVER
            for i in range(seen_size):
                if distance[seen[i]] > passed:
                    reach = min(reach, distance[seen[i]])
            for i in range(seen_size):
                if distance[seen[i]] == reach:
                    queue[queued] = seen[i]
                    queued += 1
                    if graph.excess[seen[i]] < 0:
                        target = seen[i]
            continue
        u = queue[done]
        done += 1
        for i in range(graph.first[u], graph.first[u + 1]):
            arc = graph.arc[i]
            if graph.spare[arc] == 0:
                continue
            v = graph.head[arc]
            length = reach + graph.cost[arc] + potential[u] - potential[v]
            if length >= distance[v]:
                continue
            if distance[v] == NEVER:
                seen[seen_size] = v
                seen_size += 1
            distance[v], graph.via[v] = length, arc
            if length == reach:
                queue[queued] = v
                queued += 1
                if graph.excess[v] < 0:
                    target = v
                    break

    rise = reach
    if reach <= tolerance:
        rise = 0
        for i in range(done):
            potential[queue[i]] -= reach - distance[queue[i]]
            rise += (reach - distance[queue[i]]) * graph.excess[queue[i]]
        amount, v = min(graph.excess[source], -graph.excess[target]), target
        while v != source:
            amount, v = min(amount, graph.spare[graph.via[v]]), graph.head[graph.via[v] ^ 1]
        while target != source:
            push(graph, graph.via[target], amount)
            target = graph.head[graph.via[target] ^ 1]
    for i in range(seen_size):
        distance[seen[i]] = NEVER
    return rise
