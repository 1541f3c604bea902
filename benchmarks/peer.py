"""What a skilled user would write without popmatch: the reduction in NumPy, the flows in OR-Tools.

Lists are complete rows of a table, and every item is in stock.
"""

import numpy as np
from ortools.graph.python import max_flow, min_cost_flow


def most_flow(tails, heads, capacities, source, sink):
    flow = max_flow.SimpleMaxFlow()
    flow.add_arcs_with_capacity(tails, heads, capacities)
    flow.solve(source, sink)
    return flow


def network(choices, usable, copies, group, limit):
    """Nodes are items, groups, the sink, then people. Arcs are options, items, then groups."""
    people, columns = np.nonzero(usable)
    sink = len(copies) + len(limit)
    above = np.full(len(copies), sink) if group is None else len(copies) + group
    tails = np.concatenate([sink + 1 + people, np.arange(sink)])
    heads = np.concatenate([choices[people, columns], above, np.full(len(limit), sink)])
    return tails, heads, np.concatenate([np.ones_like(people), copies, limit]), sink


def with_source(tails, heads, capacities, sink, people):
    source = sink + 1 + people
    return (
        np.append(tails, np.full(people, source)),
        np.append(heads, sink + 1 + np.arange(people)),
        np.append(capacities, np.ones(people, np.int64)),
        source,
        sink,
    )


def contested_pools(choices, ranks, copies, group, limit):
    if ranks is None and group is None:
        return np.bincount(choices[:, 0], minlength=len(copies)) >= copies
    first = np.arange(choices.shape[1]) == 0 if ranks is None else ranks == ranks[:, :1]
    arcs = network(choices, np.broadcast_to(first, choices.shape), copies, group, limit)
    slack = np.array(most_flow(*with_source(*arcs, len(choices))).get_sink_side_min_cut())
    return ~np.isin(np.arange(len(copies) + len(limit)), slack)


def solve(choices, ranks, copies, costs, group=None, limit=(), by_rank=False):
    """Return (placed, cost), with the total rank if `by_rank`; or `None` if none is popular."""
    people, items, limit = len(choices), len(copies), np.array(limit, np.int64)
    full = contested_pools(choices, ranks, copies, group, limit)
    if ranks is None:
        ranks = np.broadcast_to(np.arange(1, choices.shape[1] + 1, dtype=np.int32), choices.shape)
    uncontested = ~full[choices]
    has_fallback = uncontested.any(axis=1)
    fallback = ranks[np.arange(people), uncontested.argmax(axis=1)][:, None]
    usable = uncontested & (ranks == fallback)
    usable |= (ranks == ranks[:, :1]) & ((fallback != ranks[:, :1]) | ~has_fallback[:, None])
    tails, heads, capacities, sink = network(choices, usable, copies, group, limit)

    # A contested pool must be full: it takes its people out of the network itself.
    supplies = np.append(np.zeros(sink + 1, np.int64), np.ones(people, np.int64))
    options = len(tails) - sink
    if group is not None:
        full[:items] &= ~full[items + group]
    forced = capacities[options:] * full
    capacities[options:] -= forced
    supplies[:sink] -= forced
    np.add.at(supplies, heads[options:], forced)
    supplies[sink] -= people

    scale = people * choices.shape[1] if by_rank else 1
    rank = ranks[usable] if by_rank else np.zeros(options, np.int64)
    prices = np.concatenate([rank, costs * scale, 0 * limit])
    unplaced = sink + 1 + np.flatnonzero(~has_fallback)
    penalty = (int(costs.max()) + 1) * scale * (1 if group is None else len(limit))
    flow = min_cost_flow.SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, prices)
    ones = np.ones_like(unplaced)
    flow.add_arcs_with_capacity_and_unit_cost(unplaced, sink * ones, ones, penalty * ones)
    flow.set_nodes_supplies(np.arange(len(supplies)), supplies)
    status = flow.solve()
    if status == flow.INFEASIBLE:
        return None
    assert status == flow.OPTIMAL, status
    taken = flow.flows(arcs[:options]) > 0
    answer = int(taken.sum()), int(costs[heads[:options][taken]].sum())
    return (*answer, int(rank[taken].sum())) if by_rank else answer
