"""A walk over prices that keeps the best matching for them, by successive shortest paths.

The best matching at given prices is a minimum-cost flow (Ahuja, Magnanti and Orlin, *Network
Flows*, section 9.7), and one price bears only on those who list that pool. So for each move:

1. Change the price, and work out those people's surpluses afresh.
2. Bound the new total from below with the potentials as they stand. Most moves end here.
3. Unseat whoever now holds an option that is not their cheapest, and seat each again along a
   shortest path. The bound rises with each path, and meets the total at the last.
4. As soon as the bound exceeds what the move may lose, take the move back by the same steps.

Invariant: between moves, the flow is the best matching at the present prices.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.jit import kernel, slow_to_compile
from popmatch.core.lists import Flags, Ids, Ints, offsets
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.prices import (
    Priced,
    prices_of,
    surpluses,
    top_price,
    value_of_seats,
)
from popmatch.solvers.margin.residual import Residual, augment, cheapest_flow, push
from popmatch.solvers.popular.demand import NEVER, ceilings
from popmatch.solvers.trim import may_fill


class Moves(NamedTuple):
    pool: Ints
    step: Ints  # what is added to its dual
    alone: Flags  # of a group: its items keep their prices, where their own duals allow
    tolerance: Ints  # the move is kept if it adds no more than this to the total


class _People(NamedTuple):
    """The kinds. Entry e costs `scale` times its surplus, plus `demerit[e]`."""

    start: Ints
    item: Ids
    rank: Ids
    weight: Ints
    size: Ints  # how many people
    demerit: Ints
    ceiling: Ints  # minus the surplus, at the prices that were last tried
    scale: int


class _Pools(NamedTuple):
    """The pools, and last the unplaced."""

    dual: Ints
    saved: Ints  # the duals before the move
    lowest: Ints  # of a dual
    highest: Ints
    least: Ints  # of a load
    most: Ints
    group: Ids  # of each item
    price: Ints  # of each item, and last of staying unplaced
    member_start: Ints  # the items of each group
    member: Ints
    lister_start: Ints  # the kinds who list each pool
    lister: Ints


class Walk:
    """The total is `scale` times a bound on the margin, plus demerits that sum to below `scale`."""

    def __init__(
        self,
        problem: Problem,
        kinds: Kinds,
        duals: Ints,
        demerit: Ints | None = None,
        scale: int = 1,
    ) -> None:
        options = kinds.options
        demerit = np.zeros(len(options.item), np.int64) if demerit is None else demerit
        surplus = surpluses(options, kinds.weight, prices_of(problem, duals))
        cost = scale * surplus + demerit
        self._people = _People(*options.arrays, kinds.weight, kinds.count, demerit, -surplus, scale)
        self._pools = _pools(problem, kinds, duals)
        self._graph, amount = cheapest_flow(problem, kinds, cost)
        self.total = self.least_total = int(amount @ cost) + scale * value_of_seats(problem, duals)
        self._best_duals = duals.copy()

    @property
    def movable(self) -> Ints:
        """The pools whose dual can change."""
        pools = self._pools
        return np.flatnonzero((pools.lowest < pools.highest) & (np.diff(pools.lister_start) > 0))

    @property
    def duals(self) -> Ints:
        return self._pools.dual.copy()

    @property
    def best(self) -> Priced:
        return Priced(self._best_duals.copy(), self.least_total // self._people.scale)

    def take(self, moves: Moves) -> None:
        """Try each move in turn."""
        state = self._people, self._pools, self._graph
        totals = _walk(*state, moves, self.total, self.least_total, self._best_duals)
        self.total, self.least_total = map(int, totals)


def _pools(problem: Problem, kinds: Kinds, duals: Ints) -> _Pools:
    least, most = problem.bounds
    top = NEVER if problem.must_place else top_price(problem)
    grouped = np.flatnonzero(problem.group != NO_GROUP)
    group = problem.group[grouped]
    in_group = np.append(problem.group, NO_GROUP)[kinds.options.item]
    pool = np.append(problem.node(kinds.options.item), in_group[in_group != NO_GROUP])
    kind = np.append(kinds.owner, kinds.owner[in_group != NO_GROUP])
    width = len(kinds.count)
    pool, kind = np.divmod(np.unique(pool.astype(np.int64) * width + kind), width)
    return _Pools(
        dual=duals.copy(),
        saved=duals.copy(),
        lowest=np.where(least > 0, -NEVER, 0),
        highest=np.where(may_fill(problem), top, 0),
        least=least,
        most=most,
        group=problem.group,
        price=prices_of(problem, duals),
        member_start=offsets(np.bincount(group, minlength=len(duals))),
        member=grouped[np.argsort(group, kind="stable")],
        lister_start=offsets(np.bincount(pool, minlength=len(duals))),
        lister=kind,
    )


@kernel
def _walk(
    people: _People,
    pools: _Pools,
    graph: Residual,
    moves: Moves,
    total: int,
    least: int,
    best: Ints,
) -> tuple[int, int]:
    """Return the total at the end, and the least so far, whose duals are put in `best`."""
    for i in range(len(moves.pool)):
        pool, tolerance = moves.pool[i], moves.tolerance[i]
        step = _within_range(pools, pool, moves.step[i]) - pools.dual[pool]
        if step == 0:
            continue
        rise = people.scale * _step(pools, pool, step, moves.alone[i])
        rise += _appraise(people, pools, graph, pool)
        is_tried = rise <= tolerance
        if is_tried:
            rise += _reseat(people, pools, graph, pool, tolerance - rise)
        if rise > tolerance:
            _step_back(pools, pool)
            if is_tried:
                _appraise(people, pools, graph, pool)
                _reseat(people, pools, graph, pool, NEVER)
            continue
        total += rise
        if total < least:
            least = total
            for j in range(len(best)):
                best[j] = pools.dual[j]
    return total, least


slow_to_compile(_walk, seconds=6)


@kernel
def _within_range(pools: _Pools, pool: int, step: int) -> int:
    """Return the dual after as much of the step as its range allows."""
    return int(min(max(pools.dual[pool] + step, pools.lowest[pool]), pools.highest[pool]))


@kernel
def _step(pools: _Pools, pool: int, step: int, alone: bool) -> int:
    """Move a dual, and return what that adds to the value of the seats."""
    pools.saved[pool] = pools.dual[pool]
    rise = _set_dual(pools, pool, pools.dual[pool] + step)
    for i in range(pools.member_start[pool], pools.member_start[pool + 1]):
        b = pools.member[i]
        dual = pools.saved[b] = pools.dual[b]
        rise += _set_dual(pools, b, _within_range(pools, b, -step) if alone else dual)
    return rise


@kernel
def _step_back(pools: _Pools, pool: int) -> None:
    _set_dual(pools, pool, pools.saved[pool])
    for i in range(pools.member_start[pool], pools.member_start[pool + 1]):
        _set_dual(pools, pools.member[i], pools.saved[pools.member[i]])


@kernel
def _set_dual(pools: _Pools, pool: int, dual: int) -> int:
    before, least, most = pools.dual[pool], pools.least[pool], pools.most[pool]
    pools.dual[pool] = dual
    items = len(pools.group)
    if pool < items:
        group = pools.group[pool]
        pools.price[pool] = dual if group == NO_GROUP else dual + pools.dual[group]
    elif pool == len(pools.dual) - 1:
        pools.price[items] = dual
    return int(dual * (most if dual > 0 else least) - before * (most if before > 0 else least))


@kernel
def _appraise(people: _People, pools: _Pools, graph: Residual, pool: int) -> int:
    """Renew the ceilings of those who list the pool, and return the least that the flow rises."""
    rise = 0
    for i in range(pools.lister_start[pool], pools.lister_start[pool + 1]):
        k = pools.lister[i]
        start, weight = people.start[k : k + 2], people.weight[k : k + 1]
        ceilings(start, people.item, people.rank, weight, pools.price, people.ceiling)
        rise += people.size[k] * (
            _cheapest(people, graph, k) + graph.potential[graph.first_kind + k]
        )
    return rise


@kernel
def _cheapest(people: _People, graph: Residual, k: int) -> int:
    """Return the least that any entry of a kind costs, less the potential of its pool."""
    least = NEVER
    for e in range(people.start[k], people.start[k + 1]):
        cost = people.demerit[e] - people.scale * people.ceiling[e]
        least = min(least, cost - graph.potential[graph.head[2 * e]])
    return least


@kernel
def _reseat(people: _People, pools: _Pools, graph: Residual, pool: int, tolerance: int) -> int:
    """Mend the flow, and return the further rise. Leave off once that exceeds the tolerance."""
    listers = range(pools.lister_start[pool], pools.lister_start[pool + 1])
    for i in listers:
        k = pools.lister[i]
        node, least = graph.first_kind + k, _cheapest(people, graph, k)
        graph.potential[node] = -least
        for e in range(people.start[k], people.start[k + 1]):
            cost = people.demerit[e] - people.scale * people.ceiling[e]
            graph.cost[2 * e], graph.cost[2 * e + 1] = cost, -cost
            if cost - graph.potential[graph.head[2 * e]] > least:
                push(graph, 2 * e + 1, graph.spare[2 * e + 1])
    rise = 0
    for i in listers:
        node = graph.first_kind + pools.lister[i]
        while graph.excess[node] > 0 and rise <= tolerance:
            rise += augment(graph, node, tolerance - rise)
    return rise
