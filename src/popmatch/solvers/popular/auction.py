"""The falling-price auction, which finds the highest prices that prove some matching popular.

It extends that of Kavitha, Király, Matuschke, Schlotter and Schmidt-Kraepelin, *The popular
assignment problem* (2022), to weights, groups and minimums. Each node has a price: the pools, the
unplaced and the sink.

1. Find a maximum flow from people to what they demand, within the bounds at these prices.
2. If it seats everyone and meets every bound, it is a popular matching.
3. Otherwise lower the prices of the nodes that can reach an unmet need, until that would change
   what flows to them, and go back to 1 with the flow kept.

Invariant: no price is below that of any certificate that lies under the opening prices.

As in that paper, the answer can be held to a narrower family than its rivals: people then weigh
all their options, and take only those of the family.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from popmatch.core.lists import UNPLACED, Flags, Ids, Ints, Lists
from popmatch.core.strong_components import strong_components
from popmatch.model.matching import Deadlock, Duals
from popmatch.model.problem import Bounds, Problem
from popmatch.solvers.alternatives.family import Family, node_loads
from popmatch.solvers.network import Network
from popmatch.solvers.popular.best import bounds_at_prices
from popmatch.solvers.popular.demand import NEVER, fall_to_demand, is_demanded


def highest_duals(problem: Problem) -> Duals | Deadlock:
    if problem.must_place and (deadlock := _deadlock(problem)):
        return deadlock
    for price in _Auction(problem, problem.options, problem.bounds).rounds(_opening(problem)):
        # Where anyone may stay unplaced, some certificate has the sink at 0, if there is any.
        if price[problem.sink] < 0 and not problem.must_place:
            return _whole_market(problem)
    return _duals(problem, price)


def duals_below(problem: Problem, duals: Ints) -> Duals:
    """Open at these duals instead. The problem must have a popular matching."""
    opening = np.append(duals, 0)
    opening[: problem.items] = problem.item_prices(duals)
    *_, price = _Auction(problem, problem.options, problem.bounds).rounds(opening)
    return _duals(problem, price)


def duals_within(family: Family) -> Duals | None:
    """Return duals that prove some member of the family popular, or `None` if no member is."""
    problem = family.problem
    if _deadlock(problem, family):
        return None
    *_, price = _Auction(problem, problem.options, problem.bounds, family).rounds(_opening(problem))
    return _duals(problem, price)


@dataclass(frozen=True, eq=False)
class _Auction:
    problem: Problem
    options: Lists
    bounds: Bounds
    family: Family | None = None  # that the answer must be in

    def rounds(self, price: Ints) -> Iterator[Ints]:
        """Yield the prices of each round. This ends only if they come to prove a matching."""
        problem, options, weight = self.problem, self.options, self.problem.weight
        bounds = self.bounds if self.family is None else self.family.bounds
        may_take = self._may_take()
        owner, node_of_item = options.owner, np.append(np.arange(problem.items), problem.pools)
        seats = None
        while True:
            price = self._levelled(price, bounds)
            duals, item_price = _duals(problem, price), price[node_of_item]
            demand = options.where(may_take & is_demanded(options, weight, item_price))
            routing = Network(problem, demand, bounds_at_prices(bounds, duals)).fullest(seats)
            yield price
            if routing.complete:
                return
            seats, needy = routing.claims, routing.needy
            falling = needy[node_of_item]
            is_outside = np.ones(problem.people, np.bool_)
            is_outside[demand.owner[falling[demand.item]]] = False
            outside = is_outside[owner]
            to_demand = fall_to_demand(options.where(outside), weight, item_price, falling)
            fall = min(
                int(to_demand[may_take[outside]].min(initial=NEVER)),
                _fall_to_bound(problem.parent, duals, needy),
            )
            if fall > NEVER // 2:  # no fall would meet the need, so no certificate limits it
                fall = int(weight.max(initial=1))
            price = price - needy * fall

    def _may_take(self) -> Flags:
        if self.family is None:
            return np.ones(len(self.options.item), np.bool_)
        width = np.int64(self.problem.items + 1)
        every, own = (width * x.owner + x.item for x in (self.options, self.family.options))
        return np.isin(every, own)

    def _levelled(self, price: Ints, narrowed: Bounds) -> Ints:
        """Return the highest prices under these that suit the family's narrower bounds.

        price(pool) <= price(parent)    if no member fills the pool
        price(parent) <= price(pool)    if no member leaves the pool at its minimum
        """
        never_full = np.flatnonzero(narrowed.most < self.bounds.most)
        never_least = np.flatnonzero(narrowed.least > self.bounds.least)
        parent = self.problem.parent
        lower = np.concatenate([never_full, parent[never_least]], dtype=np.int64)
        higher = np.concatenate([parent[never_full], never_least], dtype=np.int64)
        price = price.copy()
        while (price[lower] > price[higher]).any():
            np.minimum.at(price, lower, price[higher])
        return price


def _opening(problem: Problem) -> Ints:
    """Every seat costs twice the largest weight, which is the most that anyone would pay."""
    price = np.zeros(problem.sink + 1, np.int64)
    price[: problem.pools] = 2 * problem.weight.max(initial=1)
    return price


def _deadlock(problem: Problem, family: Family | None = None) -> Deadlock | None:
    """Decide whether any matching is popular, in each strong component of the residual graph.

    No allowed matching changes what crosses between components, so each is a market of its own.
    Its prices can all be shifted alike, so it has no certificate once all have fallen.
    """
    options, (least, most) = problem.options, problem.bounds
    allowed = Network(problem, options).cheapest() if family is None else family
    assert allowed is not None, "the rules do not clash"
    seats, parent = allowed.seats, problem.parent
    load = node_loads(problem, seats)
    held, wanted = problem.node(seats)[options.owner], problem.node(options.item)
    up, down = np.flatnonzero(load < most), np.flatnonzero(load > least)
    tail = np.concatenate([held, up, parent[down]], dtype=np.int32)
    head = np.concatenate([wanted, parent[up], down], dtype=np.int32)
    component = strong_components(problem.sink + 1, tail, head)

    options = options.where(component[held] == component[wanted])
    is_fixed = component[:-1] != component[parent]
    bounds = Bounds(np.where(is_fixed, load, least), np.where(is_fixed, load, most))
    auction = _Auction(problem, options, bounds, family)
    for price in auction.rounds(np.zeros(len(component), np.int64)):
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


def _duals(problem: Problem, price: Ints) -> Ints:
    duals: Ints = price[:-1] - price[problem.parent]
    return duals


def _fall_to_bound(parent: Ids, duals: Ints, needy: Flags) -> int:
    """Return how far the needy can fall before one meets the price of its parent or child."""
    pool_falls, parent_falls = needy[:-1], needy[parent]
    down_to_parent = (duals > 0) & pool_falls & ~parent_falls
    down_to_child = (duals < 0) & parent_falls & ~pool_falls
    return int(np.abs(duals[down_to_parent | down_to_child]).min(initial=NEVER))
