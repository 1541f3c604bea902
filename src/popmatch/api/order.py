"""Between a market and the purchase solvers: what is taken out first, and put back after."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from popmatch.core.lists import Ints
from popmatch.errors import InputError, ProofError, Remedy
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching, contested_duals
from popmatch.model.problem import Problem
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular
from popmatch.solvers.purchase.plan import CONTESTED, Demand, Plan, overflow
from popmatch.solvers.shuffle import Shuffle
from popmatch.verify.prices import require_popular


@dataclass(frozen=True, eq=False)
class Order:
    """A market to buy for. A solver sees it without its pins, and with a seed, shuffled."""

    instance: Instance
    seed: int | None = None

    def __post_init__(self) -> None:
        _refuse_weights_and_minimums(self.instance)

    def demand(self, place_all: bool) -> Demand:
        problem = self._shuffle.apply(self._problem) if self._shuffle else self._problem
        return Demand(problem, most_unplaced=0 if place_all else problem.people)

    @cached_property
    def placeable(self) -> int:
        """How many people are pinned, or list something that they are not excluded from."""
        return int(np.count_nonzero(self._problem.lists.lengths)) + len(self._problem.pins)

    @cached_property
    def pins_cost(self) -> int:
        return self.instance.market.price(self._for_pins)

    def money(self, units: int) -> Decimal:
        """Return what a solver's cost comes to, with the pinned seats that must be bought."""
        return self.instance.money(units + self.pins_cost)

    def units(self, budget: Decimal) -> int:
        """Return what a budget leaves a solver, after the pinned seats. It may be negative."""
        return int(Fraction(budget) * 10**self.instance.places) - self.pins_cost

    def enlarged(self, extra: Ints) -> Instance:
        market = self.instance.market
        return self.instance.with_market(market.with_capacity(market.capacity + extra))

    def settle(self, plan: Plan, goals: Goals) -> tuple[Ints, Matching]:
        """Return a plan's whole purchase, and the best popular matching after it.

        The enlarged market is solved afresh, certificate and all, so nothing rests on the search.
        Seats that the best matching leaves empty are given back.
        """
        market = self.instance.market
        bought = plan.extra[np.argsort(self._shuffle.pools)] if self._shuffle else plan.extra
        extra = self._for_pins + bought
        while True:
            best = best_popular(Problem.of(self.enlarged(extra)), goals)
            if (
                not isinstance(best, Matching)
                or best.placed < self.placeable - plan.unplaced
                or (extra > market.max_capacity - market.capacity).any()
            ):
                raise ProofError("popmatch found a purchase that does not work. Please report it.")
            taken = overflow(market, best.everyone)
            if np.array_equal(taken, extra):
                return extra, best
            extra = taken

    def as_planned(self, plan: Plan) -> tuple[Ints, Matching]:
        """As `settle`, for a short cut's plan, where only the items' costs choose the matching.

        The contested set has not changed, every popular matching needs each bought copy, and the
        plan filled the stock in the order that `solve` would. So its own matching is the best.
        """
        assert plan.seats is not None and self.seed is None
        extra, duals = self._for_pins + plan.extra, contested_duals(plan.states == CONTESTED)
        matching = Matching(Problem.of(self.enlarged(extra)), plan.seats, duals)
        require_popular(matching)
        return extra, matching

    @cached_property
    def _problem(self) -> Problem:
        return Problem.of(self.instance, buying=True)

    @cached_property
    def _shuffle(self) -> Shuffle | None:
        if self.seed is None:
            return None
        # A stream of its own, so that this lot says nothing of the lot for the seats.
        return Shuffle.of(self._problem, np.random.default_rng([self.seed, 1]))

    @cached_property
    def _for_pins(self) -> Ints:
        return overflow(self.instance.market, self.instance.pinned_seats)


def _refuse_weights_and_minimums(instance: Instance) -> None:
    in_force = {
        "weights": instance.is_weighted,
        "minimums": instance.market.has_minimums,
        "items that may be cancelled": instance.optional.any(),
    }
    if rules := " and ".join(rule for rule, is_on in in_force.items() if is_on):
        raise InputError(
            f"This market has {rules}, and popmatch cannot work out a purchase under those.",
            Remedy("Run closest, which keeps them and buys nothing"),
            Remedy(f"Or leave out the {rules}"),
        )
