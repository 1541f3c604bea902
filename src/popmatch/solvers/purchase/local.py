"""Local search over the states of the items with no stock, where the relaxation rounds badly.

Every seat of such an item is bought, so each person just takes their cheapest option. A change of
state then touches only those who list the item, and needs no flow. Other items keep their states,
and charge the relaxation's prices: there the search is a guess, which a flow must confirm.
A cap is kept by a toll on its item, which follows the excess as a Lagrange multiplier would.
"""

from collections.abc import Generator, Iterator
from itertools import count, product
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from popmatch.core.jit import expect_work, kernel
from popmatch.core.lists import LAST, Ids, Ints, offsets
from popmatch.core.reduced_graph import reduced_graph
from popmatch.solvers.mip.program import Values
from popmatch.solvers.purchase.plan import CLOSED, CONTESTED, OPEN, STATES, Demand, Plan, States

_THRESHOLDS = (0.4, 0.8, 0.25, 0.55, 0.1, 1)  # the share of items, cheapest first, to start open
_HEATS = 1, 4  # the range in which a cooling starts, in typical prices
_NO_HEAT = np.zeros(0)
_LEADERS = 8  # the most listed items, each of which is kicked between one cooling and the next
_MOST_DESCENTS = 60  # sweeps; only tolls need so many
_TOLL_STEP = 0.4  # typical prices, for a load of twice the cap
_FIRST_COOLING = 20  # sweeps; each cooling is longer than the last

_Steps: TypeAlias = Generator[Plan | None, None, Plan]  # yields as `plans` does
_score = attrgetter("score")


class _Fans(NamedTuple):
    start: Ints  # of each item's fans
    person: Ids
    rank: Ids


class LocalSearch:
    """Descent from thresholds of price, and then kicks and simulated annealing by turns."""

    def __init__(self, demand: Demand, states: States, price: Values) -> None:
        """`price` is that of a seat in each item, and last of staying unplaced."""
        market, lists = demand.market, demand.market.lists
        self._demand, self._given = demand, states
        self._price = price.copy()
        if demand.place_all:
            self._price[-1] = (price.max() + 1) * market.people  # more than any change can save
        by_item = np.argsort(lists.item, kind="stable")
        counts = np.bincount(lists.item, minlength=market.items)
        self._fans = _Fans(offsets(counts), lists.owner[by_item], lists.rank[by_item])
        # The most listed items move last, as a change in one of those is the hardest to undo.
        movable = movable_items(demand, states)
        self._movable = movable[np.argsort(counts[movable], kind="stable")]
        self._typical = price[self._movable].mean()
        self._random = np.random.default_rng(0)
        self._capped = self._movable[market.max_capacity[self._movable] < counts[self._movable]]
        self._price[self._capped] = market.cost[self._capped]
        expect_work(_sweep, 1000 * len(lists.item))

    def plans(self) -> Iterator[Plan | None]:
        """Yield after every sweep or flow, for ever: a plan, or None on the way to one."""
        by_price = self._movable[np.argsort(self._price[self._movable], kind="stable")]
        states, found = self._given.copy(), []
        for share in _THRESHOLDS:
            is_cheap = np.arange(len(by_price)) < share * len(by_price)
            states[by_price] = np.where(is_cheap, OPEN, CLOSED)
            found.append((yield from self._cool(states, self._movable, _NO_HEAT)))
        best = min(found, key=_score)
        for sweeps in count(_FIRST_COOLING, _FIRST_COOLING):
            if len(self._capped):
                best = yield from self._descend_by_flows(best)
            for leader in self._movable[::-1][:_LEADERS]:
                best = min(best, (yield from self._kick(best, leader)), key=_score)
            heat = self._typical * self._random.uniform(*_HEATS)
            heats = np.linspace(heat, 0, sweeps, endpoint=False)
            best = min((yield from self._cool(best.states, self._movable, heats)), best, key=_score)

    def _kick(self, plan: Plan, item: int) -> _Steps:
        """Shut an item, or stock it if it is shut, and hold it so while the others follow."""
        states = plan.states.copy()
        states[item] = CONTESTED if states[item] == CLOSED else CLOSED
        return (yield from self._cool(states, self._movable[self._movable != item], _NO_HEAT))

    def _descend_by_flows(self, plan: Plan) -> _Steps:
        """Judge each single change by its flow, since tolls tell only roughly what caps cost."""
        while True:
            before = plan
            for item, state in product(self._movable[::-1], (OPEN, CONTESTED, CLOSED)):
                if state != plan.states[item]:
                    states = plan.states.copy()
                    states[item] = state
                    plan = min(plan, self._demand.plan(states), key=_score)
                    yield plan
            if plan is before:
                return plan

    def _cool(self, start: States, items: Ints, heats: Values) -> _Steps:
        """Sweep these items at each heat, and then until nothing changes."""
        market, movable = self._demand.market, self._movable
        seen = self._given[: market.items].copy()  # where a group overrules its items
        seen[market.reach(self._given == CONTESTED)] = CONTESTED
        seen[market.reach(self._given == CLOSED)] = CLOSED
        seen[movable] = start[movable]
        for heat in np.append(heats, np.zeros(_MOST_DESCENTS)):
            noise = heat * self._random.gumbel(size=(len(items), STATES))
            changes = _sweep(*market.lists.arrays, self._fans, self._price, items, noise, seen)
            is_over = len(self._capped) and self._adjust_tolls(seen, may_fall=bool(heat))
            yield None
            if not (changes or heat or is_over):
                break
        states = self._given.copy()
        states[movable] = seen[movable]
        plan = self._demand.mended(self._demand.plan(states))
        yield plan
        return plan

    def _adjust_tolls(self, seen: States, may_fall: bool) -> bool:
        """Move each toll by its item's excess, and say whether some cap is passed."""
        market, capped = self._demand.market, self._capped
        edges = reduced_graph(market.lists, seen == CONTESTED, seen == CLOSED, place_all=False)
        owner, price = edges.owner, self._price[edges.item]
        least = np.full(market.people, np.inf)
        np.minimum.at(least, owner, price)
        load = market.loads(edges.item[price == least[owner]])
        excess = load[capped] / market.max_capacity[capped] - 1
        step = np.where(excess > 0, np.minimum(excess + 0.1, 2), excess if may_fall else 0)
        tolled = self._price[capped] + _TOLL_STEP * self._typical * step
        self._price[capped] = np.maximum(tolled, market.cost[capped])
        return bool((excess > 0).any())


def movable_items(demand: Demand, states: States) -> Ints:
    """Return the items that have no stock, may get some, and whose group is open."""
    market = demand.market
    is_held = market.max_capacity == 0
    is_held[market.items :] |= states[market.items :] != OPEN
    return np.flatnonzero((market.capacity[: market.items] == 0) & ~market.reach(is_held))


@kernel
def _sweep(
    start: Ints,
    item: Ids,
    rank: Ids,
    fans: _Fans,
    price: Values,
    movable: Ints,
    noise: Values,
    states: States,
) -> int:
    """Put each movable item in the state where its fans pay least, less the noise. Count changes.

    With Gumbel noise this is the heat-bath rule. For each fan, one walk down their list finds the
    best tier that exists and the best that is open without the item, and the cheapest seat of each.
    """
    changes, unplaced = 0, price[len(price) - 1]
    for i in range(len(movable)):
        b = movable[i]
        if_open, if_contested, if_closed = -noise[i, OPEN], -noise[i, CONTESTED], -noise[i, CLOSED]
        for f in range(fans.start[b], fans.start[b + 1]):
            a, here = fans.person[f], fans.rank[f]
            top = fallback = LAST
            at_top = at_fallback = np.inf
            for e in range(start[a], start[a + 1]):
                c = item[e]
                if rank[e] > fallback:
                    break
                if c != b and states[c] == OPEN:
                    top, fallback = min(top, rank[e]), rank[e]
                    at_fallback = min(at_fallback, price[c])
                elif c != b and states[c] == CONTESTED and rank[e] <= top:
                    top, at_top = rank[e], min(at_top, price[c])
            if fallback < here:
                continue
            if_closed += _pays(top, at_top, fallback, at_fallback, unplaced)
            with_it = price[b] if here < top else min(at_top, price[b]) if here == top else at_top
            if_contested += _pays(min(top, here), with_it, fallback, at_fallback, unplaced)
            with_it = price[b] if here < fallback else min(at_fallback, price[b])
            if_open += _pays(min(top, here), at_top, here, with_it, unplaced)

        least = min(if_open, if_contested, if_closed)
        state = OPEN if if_open == least else CONTESTED if if_contested == least else CLOSED
        changes += state != states[b]
        states[b] = state
    return changes


@kernel
def _pays(top: int, at_top: float, fallback: int, at_fallback: float, unplaced: float) -> float:
    """Return the price of a person's cheapest option, given their first and first open tiers."""
    if fallback == LAST:
        return min(at_top, unplaced)
    return at_fallback if fallback == top else min(at_top, at_fallback)
