"""Choosing how to find the cheapest plan, and running the search where no short cut applies."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import islice

import numpy as np

from popmatch.core.market import NO_CAP, Market
from popmatch.purchase import local
from popmatch.purchase.bound import counting_bound, price_bound
from popmatch.purchase.model import PriceModel
from popmatch.purchase.plan import Plan, Problem
from popmatch.purchase.presolve import Impossible, Reduced, presolve
from popmatch.search.clock import Clock
from popmatch.search.highs import Job, Run

NOTHING = "nothing to buy"
ALGORITHM_1 = "Algorithm 1, for strict lists of at most two"
EQUAL_COSTS = "the polynomial route for equal costs"
MODEL = "the price model in HiGHS"
SEARCH = "local search, with a bound from prices"

_LARGEST_MODEL = 3_000_000  # pairs of entries in one list
_WARM_UP = 10_000_000  # entries that local search may look at before the model starts
_LARGEST_COST = 1e6  # that HiGHS is shown
_HIGHS = {
    # Local search does the work of HiGHS's heuristics, and the first bound is nearly exact.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


class Search:
    """The best plan so far and the best bound, both exact. `money` gives units their value."""

    def __init__(self, clock: Clock, money: Callable[[int], Decimal]) -> None:
        self.best: Plan | None = None
        self.bound = 0
        self.route = SEARCH
        self._clock, self._money = clock, money

    @property
    def proven(self) -> bool:
        return self.best is not None and self.best.cost <= self.bound

    def run(self, problem: Problem) -> None:
        """Search until there is a proof or no time. Raise `Impossible` if no plan exists."""
        began = self._clock.elapsed
        first = problem.plan(problem.today)
        self._clock.reserve(min(2 * (self._clock.elapsed - began), 0.3 * self._clock.left))
        self._offer(first)
        if not first.missing and (route := _short_cut(problem, first)):
            self.route, self.bound = route, first.cost
        elif self._goes_on() or self.best is None:
            self._improve(presolve(problem), first)

    def _improve(self, problem: Reduced, first: Plan) -> None:
        self._raise_bound(counting_bound(problem))
        if first.missing:
            self._offer(problem.plan(problem.all_open))
        plans = local.explore(problem, first)
        effort = (len(problem.market.lists.item) + 2000) * (10 if problem.market.has_groups else 1)
        trials = min(10 * int((~problem.settled).sum()), max(_WARM_UP // effort, 30))
        self._narrow(problem)
        self._follow(islice(plans, trials))
        while self._goes_on():
            narrowed, before = self._narrow(problem), self.best
            pairs = int((narrowed.market.lists.lengths**2).sum())
            if self.proven or pairs > min(_LARGEST_MODEL, self._clock.left * 1e6):
                break
            # A better plan can rule out the dearest items, and so bring a proof within precision.
            if self._solve_model(narrowed, plans) and self.best is before:
                return
            if self.best is before:
                break
        self._follow(plans)
        if self._clock.left:
            self._narrow(problem)

    def _narrow(self, problem: Reduced) -> Reduced:
        """Raise the bound by the best plan's prices, and settle the items too dear to open."""
        if self.best is None:
            if problem.settled.all():
                raise Impossible
            return problem
        bound, opening = price_bound(problem, self.best.price)
        narrowed = problem.keeping_contested(opening > max(self.best.cost - bound, 0))
        self._raise_bound(self.best.cost if narrowed.settled.all() else bound)
        return narrowed

    def _solve_model(self, problem: Reduced, plans: Iterator[Plan]) -> bool:
        """Run HiGHS, with local search beside it. Say whether it finished."""
        start = self.best
        cost, unit, scale = _objective(problem.market, start)
        model = PriceModel(problem, np.array([units / scale for units in cost]))
        settings = _HIGHS | {"mip_abs_gap": 0.5 / scale}
        self.route = MODEL
        with Run(Job(model.program.matrix(), settings, start and model.start(start))) as run:
            while self._clock.running():
                update = run.poll(0.002)
                if update is None:
                    self._offer(next(plans))
                    continue
                found = None if update.values is None else problem.plan(model.states(update.values))
                self._offer(found)
                if update.state == "infeasible" and self.best is None:
                    raise Impossible
                if math.isfinite(update.bound):
                    doubt = 1e-3 + 1e-10 * abs(update.bound)  # HiGHS works in floating point
                    self._raise_bound(math.ceil((update.bound - doubt) * scale) * unit)
                if update.state != "running":
                    # Which of two equal plans came first is a race, so let the model decide.
                    if (
                        found
                        and self.best
                        and self.best is not start
                        and found.score == self.best.score
                    ):
                        self.best = found
                    return update.state == "optimal"
        return False

    def _follow(self, plans: Iterator[Plan]) -> None:
        while self._goes_on() and (plan := next(plans, None)):
            self._offer(plan)

    def _goes_on(self) -> bool:
        return not self.proven and self._clock.running()

    def _offer(self, plan: Plan | None) -> None:
        if plan and not plan.missing and (self.best is None or plan.cost < self.best.cost):
            self.best, self._clock.best = plan, self._money(plan.cost)

    def _raise_bound(self, bound: int) -> None:
        self.bound = max(self.bound, bound)
        self._clock.bound = self._money(self.bound)


def _short_cut(problem: Problem, plan: Plan) -> str | None:
    """Name the reason why keeping today's contested set is optimal, if there is one."""
    market, lists = problem.market, problem.market.lists
    if not plan.extra.any():
        return NOTHING
    if problem.place_all or market.has_groups or market.cap.min() < NO_CAP:
        return None
    if not market.room.all() and market.shut[lists.item].any():
        return None
    lengths = lists.lengths
    if lengths.max() <= 2 and (lists.rank[lists.start[:-1][lengths == 2] + 1] == 2).all():
        return ALGORITHM_1
    return EQUAL_COSTS if market.cost.min() == market.cost.max() else None


def _objective(market: Market, best: Plan | None) -> tuple[list[int], int, float]:
    """Return small whole costs that are right for plans up to `best`, their unit and a scale."""
    cost: list[int] = np.where(market.cap > market.room, market.cost, 0).tolist()
    limit = max(cost) if best is None else best.cost
    unit = math.gcd(*(units for units in cost if units <= limit)) or 1
    cost = [min(units // unit, limit // unit + 1) for units in cost]
    return cost, unit, max(max(cost) / _LARGEST_COST, 1.0)
