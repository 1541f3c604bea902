"""What money buys: the most people for one budget, and the least cost of every number placed.

Both ask `cheapest` for plans that leave at most u people unplaced. That cost never falls as u
does, so a plan serves every larger u, and a bound every smaller one. One choice of states gives
a plan for each u, so each search starts from the states of its neighbours.
"""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from popmatch.solvers.purchase.plan import Demand, Plan, States
from popmatch.solvers.purchase.search import Effort, Outcome, cheapest

# The share of the time left that a search may take while others are still to come.
_SHARE = 0.5
_END_SHARE = 0.25


class Spending(NamedTuple):
    """The plan that places the most within a budget. Where none is within it, the cheapest."""

    outcome: Outcome  # its bound is on the cost of placing as many
    places_most: bool  # it is proven that the budget cannot place one more


def spend(demand: Demand, budget: int, effort: Effort) -> Spending:
    """Find an affordable plan, place more until that fails, and then bring the cost down."""
    first = cheapest(demand, effort, budget=budget)
    if first.plan is None or first.plan.cost > budget:
        starts = [first.plan.states] if first.plan else []
        least = cheapest(demand, effort, starts)
        if least.plan is None or least.plan.cost > budget:
            return Spending(least._replace(bound=max(first.bound, least.bound)), False)
        first = least

    plan, places_most, starts = first.plan, True, []
    assert plan is not None
    while (plan := _stretched(demand, plan, budget)).unplaced:
        one_more = demand.leaving(plan.unplaced - 1)
        more = cheapest(one_more, effort, [plan.states], budget=budget, share=_SHARE)
        if more.plan is None or more.plan.cost > budget:
            places_most, starts = more.bound > budget, [more.plan.states] if more.plan else []
            break
        plan = more.plan
    last = cheapest(demand.leaving(plan.unplaced), effort, [plan.states, *starts])
    return Spending(last._replace(bound=max(first.bound, last.bound)), places_most)


def _stretched(demand: Demand, plan: Plan, budget: int) -> Plan:
    """Return the plan with the same states that places the most within the budget."""

    def is_affordable(unplaced: int) -> bool:
        trial = demand.leaving(unplaced).plan(plan.states)
        return not trial.missing and trial.cost <= budget

    fewest = bisect_left(range(plan.unplaced), True, key=is_affordable)
    return plan if fewest == plan.unplaced else demand.leaving(fewest).plan(plan.states)


class Frontier:
    """The best plans and bounds so far, by the number of people that they leave unplaced."""

    def __init__(self, demand: Demand, effort: Effort) -> None:
        self._demand, self._effort = demand, effort
        self._plans: dict[int, Plan] = {}
        self._bounds: dict[int, int | float] = {}

    def trace(self) -> None:
        """Search at both ends and then ever more finely, so that an early stop leaves an outline.

        A first sweep rations the time, and a second returns to what is still unproven.
        """
        self._search(self._demand.most_unplaced, _END_SHARE)
        if not self._plans:
            self._search(self._demand.most_unplaced, 1.0)
        if not self._plans:
            return
        for is_rationed in (True, False):
            numbers = list(_coarse_to_fine(max(self._plans)))
            for done, unplaced in enumerate(numbers):
                if not self._effort.clock.running():
                    return
                if not self._is_settled(unplaced):
                    ration = max(1 / (len(numbers) - done), _END_SHARE / (done + 1))
                    self._search(unplaced, ration if is_rationed else _SHARE)

    def plans(self) -> list[Plan]:
        """Return the plans that no other betters in both cost and people placed, cheapest first."""
        kept: list[Plan] = []
        for _, plan in sorted(self._plans.items()):
            if not kept or plan.cost < kept[-1].cost:
                kept.append(plan)
        return kept[::-1]

    def bound(self, unplaced: int) -> int | float:
        """Return the least that it can cost to leave at most so many unplaced."""
        if unplaced < 0:
            return math.inf
        return max((bound for u, bound in self._bounds.items() if u >= unplaced), default=0)

    def _is_settled(self, unplaced: int) -> bool:
        costs = (plan.cost for u, plan in self._plans.items() if u <= unplaced)
        return self.bound(unplaced) >= min(costs, default=math.inf)

    def _search(self, unplaced: int, share: float) -> None:
        demand = self._demand.leaving(unplaced)
        plan, bound, _ = cheapest(demand, self._effort, self._neighbours(unplaced), share=share)
        self._bounds[unplaced] = max(bound, self._bounds.get(unplaced, 0))
        if plan and plan.cost <= self._plans.get(plan.unplaced, plan).cost:
            self._plans[plan.unplaced] = plan._replace(seats=None)

    def _neighbours(self, unplaced: int) -> list[States]:
        below = max((u for u in self._plans if u <= unplaced), default=None)
        above = min((u for u in self._plans if u > unplaced), default=None)
        return [self._plans[u].states for u in (below, above) if u is not None]


def _coarse_to_fine(last: int) -> Iterator[int]:
    """Yield 0 to `last`: the ends, the middle, the quarters, and so on."""
    yield from sorted({0, last})
    gaps = deque([(0, last)])
    while gaps:
        low, high = gaps.popleft()
        if high - low > 1:
            middle = (low + high) // 2
            yield middle
            gaps += [(low, middle), (middle, high)]
