"""The one way from a demand to a plan and a bound."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.purchase.plan import Demand, Plan, States
from popmatch.solvers.purchase.presolve import Impossible
from popmatch.solvers.purchase.routes import Search


class Outcome(NamedTuple):
    plan: Plan | None
    bound: int | float  # no plan costs less; infinite where it is proven that there is none
    route: str


@dataclass(frozen=True)
class Effort:
    clock: Clock
    gap: Fraction
    money: Callable[[int], Decimal]


def cheapest(
    demand: Demand,
    effort: Effort,
    starts: Sequence[States] = (),
    *,
    budget: int | None = None,
    share: float = 1.0,
) -> Outcome:
    search = Search(effort.clock, effort.money)
    search.gap = float(effort.gap)
    try:
        search.run(demand)
    except Impossible:
        return Outcome(None, math.inf, search.route)
    plans = [search.best] if search.best else []
    plans = [demand.plan(states) for states in (*starts, *(plan.states for plan in plans))]
    best = min((p for p in plans if not p.missing), key=lambda p: p.cost, default=None)
    return Outcome(best, search.bound, search.route)
