"""The one way from a demand to a plan and a bound.

1. Keep today's states. That is the paper's Algorithm 1, and in some markets the optimum.
2. Solve the price model's relaxation by a first-order method. Each round gives an exact bound, a
   plan by rounding, and a narrower model, without what no cheaper plan can use. Where the
   relaxation leaves a pool's state in doubt, the search branches on it.
3. Once that stalls, have HiGHS search what is left, while the rounds go on beside it.

Every plan is redone as a flow in whole numbers. All that is proven of the narrowed model is about
plans under the *cutoff*, which is the cost of the best so far.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from popmatch.model.market import NO_CAP
from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.mip.highs import Run, Update
from popmatch.solvers.purchase.bound import counting_bound
from popmatch.solvers.purchase.local import LocalSearch, movable_items
from popmatch.solvers.purchase.model import Model
from popmatch.solvers.purchase.plan import Demand, Impossible, Plan, States
from popmatch.solvers.purchase.program import IntegerProgram, size_of
from popmatch.solvers.purchase.relaxation import runs_compiled
from popmatch.solvers.purchase.tree import Tree

NOTHING = "nothing to buy"
ALGORITHM_1 = "Algorithm 1, for strict lists of at most two"
EQUAL_COSTS = "the polynomial route for equal costs"
SHORT_CUTS = NOTHING, ALGORITHM_1, EQUAL_COSTS
COUNTING = "a count of the seats that are needed"
RELAXATION = "the price model, by a first-order method"
MODEL = "the price model in HiGHS"

_FEWEST_OPTIONS = 1200  # under this, HiGHS is done before the kernels would be loaded
_LARGEST_PROGRAM = 3_000_000  # terms
_PASSES_A_SWEEP = 2  # of local search, which then has about half of the time
_STALLED, _STALL_ROUNDS = Fraction(4, 5), 4  # so much of the gap is left, so many rounds later
_OPTIONS_A_PASS = 10  # HiGHS slows faster than a pass does, so a larger model waits more passes
_PATIENCE = 10  # seconds for which HiGHS alone may choose among equally cheap plans


class Outcome(NamedTuple):
    plan: Plan | None
    bound: int | float  # no plan costs less; infinite where it is proven that there is none
    route: str


@dataclass(frozen=True)
class Effort:
    clock: Clock
    gap: Fraction  # stop once no plan can save more than this share
    money: Callable[[int], Decimal]  # what a cost comes to, for the reports of progress


def cheapest(
    demand: Demand,
    effort: Effort,
    starts: Sequence[States] = (),
    *,
    budget: int | None = None,
    share: float = 1.0,
) -> Outcome:
    """Search for this `share` of the time left, trying the states of `starts` too.

    With a `budget`, only find whether some plan is within it.
    """
    search = _Search(demand, effort, budget, share)
    try:
        search.run(starts)
    except Impossible:
        search.raise_bound(search.cutoff)
    return search.outcome()


class _Search:
    def __init__(self, demand: Demand, effort: Effort, budget: int | None, share: float) -> None:
        self._demand, self._effort, self._budget = demand, effort, budget
        self._spared = (1 - share) * effort.clock.left if share < 1 else 0.0
        market = demand.market
        self._beyond_all = 2 * int(market.cost.max(initial=0)) * market.people + 1
        self._accepted: Plan | None = None
        # A plan found beside HiGHS comes from a race, so to keep answers repeatable it is only
        # noted at first, and accepted once HiGHS has ended or had its time.
        self._cheapest_seen: Plan | None = None
        self._bound, self._route = 0, COUNTING

    @property
    def cutoff(self) -> int:
        """Only plans that cost less than this are still of interest."""
        cutoff = self._cheapest_seen.cost if self._cheapest_seen else self._beyond_all
        return cutoff if self._budget is None else min(cutoff, self._budget + 1)

    def outcome(self) -> Outcome:
        is_hopeless = self._bound >= self._beyond_all
        best = _cheaper(self._accepted, self._cheapest_seen)
        return Outcome(best, math.inf if is_hopeless else self._bound, self._route)

    def raise_bound(self, bound: int) -> None:
        self._bound = max(self._bound, min(bound, self.cutoff))

    def run(self, starts: Sequence[States]) -> None:
        demand = self._demand
        first = demand.plan(demand.today)
        self._accept(first)
        if not first.missing and (route := _short_cut(demand, first)):
            self._route, self._bound = route, first.cost
            return
        for states in [*starts, demand.all_open] if first.missing else starts:
            self._accept(demand.mended(demand.plan(states)))
        self.raise_bound(counting_bound(demand))
        if not self._goes_on():
            return

        self._route, self._model = RELAXATION, Model.of(demand)
        rounds = self._rounds(self._accepted or first)
        is_large = len(self._model.cell) >= _FEWEST_OPTIONS and runs_compiled(self._model)
        if is_large or not self._fits_highs():
            self._follow(rounds, until_stalled=True)
        # A better plan can rule out the dearest items, and so bring a proof within precision.
        cutoff = math.inf
        while self._goes_on() and self.cutoff < cutoff:
            cutoff = self.cutoff
            has_finished = self._run_highs(rounds if is_large else None)
            self._accept(self._cheapest_seen)
            if not has_finished:
                self._follow(rounds, until_stalled=False)

    def _follow(self, rounds: Iterator[bool], until_stalled: bool) -> None:
        while self._goes_on():
            has_stalled = next(rounds)
            self._accept(self._cheapest_seen)
            if until_stalled and has_stalled and self._fits_highs():
                return

    def _fits_highs(self) -> bool:
        return size_of(self._model) <= _LARGEST_PROGRAM

    def _rounds(self, start: Plan) -> Iterator[bool]:
        """Close the gap from both sides. Yield False between steps, for the clock's sake, and
        at the end of each round, whether it has stalled.
        """
        tree = Tree(self._model, start, self.cutoff)
        local: Iterator[Plan | None] | None = None
        tried: set[bytes] = set()
        gaps: list[Fraction] = []
        all_passes = 0
        while True:
            branch = tree.weakest
            passes = branch.passes
            for _ in branch.advance():
                yield False
            lagrangian = branch.raise_bound()
            self.raise_bound(tree.bound)

            states = branch.states
            if states.tobytes() not in tried:
                tried.add(states.tobytes())
                self._note(self._demand.mended(self._demand.plan(states)))
            yield False

            if local is None and len(movable_items(self._demand, states)):
                local = LocalSearch(self._demand, states, branch.relaxation.prices).plans()
            for plan in islice(local or (), passes // _PASSES_A_SWEEP):
                self._note(plan)
                yield False

            tree.prune(branch, lagrangian, self.cutoff)
            self._model, all_passes = tree.trunk, all_passes + passes
            gaps.append(self.cutoff - tree.weakest.value)
            earlier = gaps[:-_STALL_ROUNDS]
            is_overdue = all_passes * _OPTIONS_A_PASS >= len(self._model.cell)
            yield is_overdue and bool(earlier) and gaps[-1] > _STALLED * earlier[-1]

    def _run_highs(self, beside: Iterator[bool] | None) -> bool:
        """Take plans and bounds from HiGHS as they come. Say whether it finished."""
        clock, self._route = self._effort.clock, MODEL
        program, began = IntegerProgram(self._model, self.cutoff), clock.elapsed
        with Run(program.job) as run:
            while self._goes_on():
                is_busy = beside is not None and self._bound < self.cutoff
                update = run.poll(0.001 if is_busy else 0.05)
                if update is not None:
                    self._take(program, update)
                    if update.state != "running":
                        return update.state != "stopped"
                elif beside and is_busy:
                    self._step(beside)
                if clock.elapsed > began + _PATIENCE:
                    self._accept(self._cheapest_seen)
        return False

    def _take(self, program: IntegerProgram, update: Update) -> None:
        if update.values is not None:
            self._accept(self._demand.plan(program.states(update.values)))
        if update.state != "infeasible":
            self.raise_bound(program.bound(update.bound))
        elif self.cutoff == self._beyond_all:
            raise Impossible
        else:
            self.raise_bound(program.bound(math.inf))

    def _step(self, rounds: Iterator[bool]) -> None:
        try:
            next(rounds)
        except Impossible:
            self.raise_bound(self.cutoff)

    def _goes_on(self) -> bool:
        """Report progress, and say whether there is both need and time for more."""
        clock, gap, money = self._effort.clock, self._effort.gap, self._effort.money
        clock.best = money(self._cheapest_seen.cost) if self._cheapest_seen else None
        clock.bound = money(self._bound)
        best = self._cheapest_seen if gap else self._accepted
        cost = best.cost if best else math.inf
        if self._budget is not None:
            is_answered = self._bound > self._budget or cost <= self._budget
        else:
            is_answered = best is not None and cost - self._bound <= gap * cost
        if is_answered or self._bound >= self._beyond_all:
            return False
        return clock.running() and clock.left > self._spared

    def _accept(self, plan: Plan | None) -> None:
        self._accepted = _cheaper(self._accepted, plan)
        self._note(plan)

    def _note(self, plan: Plan | None) -> None:
        self._cheapest_seen = _cheaper(self._cheapest_seen, plan)


def _cheaper(best: Plan | None, plan: Plan | None) -> Plan | None:
    return plan if plan and not plan.missing and (best is None or plan.cost < best.cost) else best


def _short_cut(demand: Demand, plan: Plan) -> str | None:
    """Name the reason why keeping today's states is optimal, if there is one."""
    market, lists = demand.market, demand.market.lists
    if not plan.extra.any():
        return NOTHING
    is_limited = market.has_groups or market.max_capacity.min() < NO_CAP
    lists_empty_items = market.shut.any() and market.shut[lists.item].any()
    if is_limited or lists_empty_items or demand.most_unplaced < market.people:
        return None
    lengths = lists.lengths
    if lengths.max() <= 2 and (lists.rank[lists.start[:-1][lengths == 2] + 1] == 2).all():
        return ALGORITHM_1
    return EQUAL_COSTS if market.cost.min() == market.cost.max() else None
