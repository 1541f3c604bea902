"""Choosing how to find the cheapest plan, and running the search where no short cut applies."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import islice

from popmatch.model.market import NO_CAP
from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.mip.highs import Job, Run
from popmatch.solvers.purchase import local
from popmatch.solvers.purchase.bound import counting_bound, price_bound
from popmatch.solvers.purchase.model import PriceModel
from popmatch.solvers.purchase.plan import Demand, Plan
from popmatch.solvers.purchase.presolve import Impossible, Reduced, presolve

NOTHING = "nothing to buy"
ALGORITHM_1 = "Algorithm 1, for strict lists of at most two"
EQUAL_COSTS = "the polynomial route for equal costs"
MODEL = "the price model in HiGHS"
SEARCH = "local search, with a bound from prices"

_LARGEST_MODEL = 3_000_000  # pairs of entries in one list
# Entries that local search may look at: before the relaxation, and then from its rounding.
_GLANCE, _POLISH = 500_000, 10_000_000


class Search:
    """The best plan so far and the best bound, both exact. `money` gives units their value.

    Local search also runs beside HiGHS. How far it gets there is a race, so its plans are set aside
    until HiGHS has failed: a search that ends with a proof gives the same plan on every run.
    """

    def __init__(self, clock: Clock, money: Callable[[int], Decimal]) -> None:
        self.best: Plan | None = None
        self.bound = 0
        self.gap = 0.0
        self.route = SEARCH
        self._aside: Plan | None = None
        self._clock, self._money = clock, money

    @property
    def proven(self) -> bool:
        return self.best is not None and self.best.cost <= self.bound

    @property
    def took_short_cut(self) -> bool:
        return self.route not in (MODEL, SEARCH)

    def run(self, problem: Demand) -> None:
        """Search until there is a proof or no time. Raise `Impossible` if no plan exists."""
        first = problem.plan(problem.today)
        self._offer(first)
        if not first.missing and (route := _short_cut(problem, first)):
            self.route, self.bound = route, first.cost
        elif self._goes_on() or self.best is None:
            self._improve(presolve(problem), first)

    def _improve(self, problem: Reduced, first: Plan) -> None:
        self._raise_bound(counting_bound(problem))
        if first.missing:
            self._offer(problem.plan(problem.all_open))
        self._narrow(problem)
        plans = local.explore(problem, first)
        self._follow(islice(plans, _trials(problem, _GLANCE)))
        while self._goes_on():
            narrowed, before = self._narrow(problem), self.best
            pairs = int((narrowed.market.lists.lengths**2).sum())
            if self.proven or pairs > min(_LARGEST_MODEL, self._clock.left * 1e6):
                break
            # A better plan can rule out the dearest items, and so bring a proof within precision.
            finished = self._solve_model(narrowed, plans)
            if self.best is before:
                if finished:
                    return
                break
        self._offer(self._aside)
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

    def _solve_model(self, problem: Reduced, beside: Iterator[Plan]) -> bool:
        """Solve the relaxation, which is usually whole, then the program. Say if HiGHS finished."""
        self.route = MODEL
        model = PriceModel(problem, self.best)
        rounded = self._watch(model, model.relaxed(), beside)
        if rounded is None:
            return False
        self._follow(islice(local.explore(problem, rounded), _trials(problem, _POLISH)))
        return self.proven or self._watch(model, model.exact(self.best), beside) is not None

    def _watch(self, model: PriceModel, job: Job, beside: Iterator[Plan]) -> Plan | None:
        """Take plans and bounds from HiGHS as they come. Return its last plan, if it finished."""
        with Run(job) as run:
            while self._goes_on():
                update = run.poll(0.002)
                if update is None:
                    self._aside = _cheaper(self._aside, next(beside))
                    self._report()
                    continue
                if update.state == "infeasible" and self.best is None:
                    raise Impossible
                found = None if update.values is None else model.plan(update.values)
                self._offer(found)
                self._raise_bound(model.bound(update.bound))
                if update.state != "running":
                    return found if update.state == "optimal" else None
        return None

    def _follow(self, plans: Iterator[Plan]) -> None:
        while self._goes_on() and (plan := next(plans, None)):
            self._offer(plan)

    def _goes_on(self) -> bool:
        near = self.best is not None and self.best.cost - self.bound <= self.gap * self.best.cost
        return not near and self._clock.running()

    def _offer(self, plan: Plan | None) -> None:
        self.best = _cheaper(self.best, plan)
        self._report()

    def _raise_bound(self, bound: int) -> None:
        self.bound = max(self.bound, bound)
        self._report()

    def _report(self) -> None:
        best = _cheaper(self.best, self._aside)
        self._clock.best = None if best is None else self._money(best.cost)
        self._clock.bound = self._money(self.bound)


def _cheaper(best: Plan | None, plan: Plan | None) -> Plan | None:
    return plan if plan and not plan.missing and (best is None or plan.cost < best.cost) else best


def _trials(problem: Reduced, entries: int) -> int:
    """Return how many trials of local search look at about so many entries."""
    effort = (len(problem.market.lists.item) + 2000) * (10 if problem.market.has_groups else 1)
    return min(10 * int((~problem.settled).sum()), max(entries // effort, 30))


def _short_cut(problem: Demand, plan: Plan) -> str | None:
    """Name the reason why keeping today's contested set is optimal, if there is one."""
    market, lists = problem.market, problem.market.lists
    if not plan.extra.any():
        return NOTHING
    if (
        problem.most_unplaced < market.people
        or market.has_groups
        or market.max_capacity.min() < NO_CAP
    ):
        return None
    if not market.capacity.all() and market.shut[lists.item].any():
        return None
    lengths = lists.lengths
    if lengths.max() <= 2 and (lists.rank[lists.start[:-1][lengths == 2] + 1] == 2).all():
        return ALGORITHM_1
    return EQUAL_COSTS if market.cost.min() == market.cost.max() else None
