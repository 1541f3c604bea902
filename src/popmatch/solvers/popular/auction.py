"""The falling-price auction, which finds the highest prices that prove some matching popular.

It extends that of Kavitha, Király, Matuschke, Schlotter and Schmidt-Kraepelin, *The popular
assignment problem* (2022), to weights, groups and minimums. Each node has a price: the pools, the
unplaced and the sink.

1. Find a maximum flow from people to what they demand, within the bounds at these prices.
2. If it seats everyone and meets every bound, it is a popular matching.
3. Otherwise lower the prices of the nodes that can reach an unmet need, until that would change
   what flows to them, and go back to 1 with the flow kept.

Invariant: no price is below that of any certificate that lies under the opening prices.
"""

from collections.abc import Iterator

import numpy as np

from popmatch.core.lists import UNPLACED, Flags, Ids, Ints, Lists
from popmatch.core.strong_components import strong_components
from popmatch.model.matching import Deadlock, Duals
from popmatch.model.problem import Bounds, Problem
from popmatch.solvers.network import Network
from popmatch.solvers.popular.best import bounds_at_prices
from popmatch.solvers.popular.demand import NEVER, fall_to_demand, is_demanded


def highest_duals(problem: Problem) -> Duals | Deadlock:
    """Open with every seat at twice the largest weight, which is the most that anyone would pay."""
    if problem.must_place and (deadlock := _deadlock(problem)):
        return deadlock
    opening = np.zeros(problem.sink + 1, np.int64)
    opening[: problem.pools] = 2 * problem.weight.max(initial=1)
    for price in _rounds(problem, problem.options, problem.bounds, opening):
        # Where anyone may stay unplaced, some certificate has the sink at 0, if there is any.
        if price[problem.sink] < 0 and not problem.must_place:
            return _whole_market(problem)
    return _duals(problem, price)


def duals_below(problem: Problem, duals: Ints) -> Duals:
    """Open at these duals instead. The problem must have a popular matching."""
    opening = np.append(duals, 0)
    opening[: problem.items] = problem.item_prices(duals)
    *_, price = _rounds(problem, problem.options, problem.bounds, opening)
    return _duals(problem, price)


def _deadlock(problem: Problem) -> Deadlock | None:
    """Decide whether any matching is popular, in each strong component of the residual graph.

    No allowed matching changes what crosses between components, so each is a market of its own.
    Its prices can all be shifted alike, so it has no certificate once all have fallen.
    """
    options, (least, most) = problem.options, problem.bounds
    allowed = Network(problem, options).cheapest()
    assert allowed is not None, "the rules do not clash"
    seats, parent = allowed.seats, problem.parent
    load = np.append(problem.loads(seats), np.count_nonzero(seats == UNPLACED))
    held, wanted = problem.node(seats)[options.owner], problem.node(options.item)
    up, down = np.flatnonzero(load < most), np.flatnonzero(load > least)
    tail = np.concatenate([held, up, parent[down]], dtype=np.int32)
    head = np.concatenate([wanted, parent[up], down], dtype=np.int32)
    component = strong_components(problem.sink + 1, tail, head)

    options = options.where(component[held] == component[wanted])
    is_fixed = component[:-1] != component[parent]
    bounds = Bounds(np.where(is_fixed, load, least), np.where(is_fixed, load, most))
    for price in _rounds(problem, options, bounds, np.zeros(len(component), np.int64)):
        standing = np.bincount(component[price == 0], minlength=component.max() + 1)
        if not standing.all():
            stuck = component == np.argmin(standing)
            people = np.flatnonzero(stuck[problem.node(seats)] & (options.lengths > 1))
            return Deadlock(problem, people, np.flatnonzero(stuck[: problem.items]))
    return None


def _whole_market(problem: Problem) -> Deadlock:
    options = problem.options
    items = np.unique(options.item[options.item != UNPLACED])
    return Deadlock(problem, np.flatnonzero(options.lengths > 1), items.astype(np.int64))


def _rounds(problem: Problem, options: Lists, bounds: Bounds, price: Ints) -> Iterator[Ints]:
    """Yield the prices of each round. This ends only if they come to prove a matching."""
    seats = None
    of_option = np.append(np.arange(problem.items), problem.pools)
    while True:
        duals = _duals(problem, price)
        demand = options.where(is_demanded(options, problem.weight, price[of_option]))
        routing = Network(problem, demand, bounds_at_prices(bounds, duals)).fullest(seats)
        yield price
        if routing.complete:
            return
        seats, needy = routing.seats, routing.needy
        falling = needy[of_option]
        is_outside = np.ones(problem.people, np.bool_)
        is_outside[demand.owner[falling[demand.item]]] = False
        outside = np.flatnonzero(is_outside)
        fall = min(
            fall_to_demand(
                options.take(outside), problem.weight[outside], price[of_option], falling
            ),
            _fall_to_bound(problem.parent, duals, needy),
        )
        price = price - needy * (fall if fall < NEVER // 2 else 1)


def _duals(problem: Problem, price: Ints) -> Ints:
    duals: Ints = price[:-1] - price[problem.parent]
    return duals


def _fall_to_bound(parent: Ids, duals: Ints, needy: Flags) -> int:
    """Return how far the needy can fall before one meets the price of its parent or child."""
    closing = np.sign(duals) == needy[:-1].astype(np.int64) - needy[parent]
    return int(np.abs(duals[closing & (duals != 0)]).min(initial=NEVER))
