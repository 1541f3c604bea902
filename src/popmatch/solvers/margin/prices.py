"""Margins through the prices of seats.

Give each pool a price of 0, 1 or 2 votes. A person's *surplus* is the most by which their vote
for any option exceeds its price. All surpluss, plus the price of all seats, bound a matching's
margin from above, and by duality the best prices meet it. So given the matching, the best prices
come from one flow; and given the prices, so does the best matching.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.lists import UNPLACED, Flags, Ids, Ints
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.rival import best_rival, tally
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.objectives import people_unplaced, total_rank

TOP_PRICE = 2  # the step from a vote against to a vote for


class Priced(NamedTuple):
    """Prices, at which some matching has this margin or less."""

    price: Ints
    margin: int


class Judged(NamedTuple):
    """A matching, its exact margin, and the prices that prove it."""

    seats: Ids
    price: Ints
    margin: int

    @property
    def priced(self) -> Priced:
        return Priced(self.price, self.margin)


def judge(problem: Problem, seats: Ids) -> Judged:
    rival = best_rival(problem, seats)
    wins, losses = tally(problem, rival.seats, seats)
    return Judged(seats, np.clip(rival.duals[:-1], 0, TOP_PRICE), wins - losses)


def appraise(problem: Problem, kinds: Kinds, price: Ints) -> Priced:
    """Return the least bound that these prices give to any matching."""
    surplus = _surplus(problem, kinds, price)
    # A seat with a surplus of 1 does no more for its holder than staying unplaced.
    most = kinds.count[kinds.owner] * ((surplus < 1) | (kinds.options.item == UNPLACED))
    network = Network(problem, kinds.options, count=kinds.count, limit=most)
    best = network.cheapest([Objective(option=surplus + 1)])
    assert best is not None, "anyone may stay unplaced"
    return Priced(price, int(best.amount @ surplus + price @ problem.capacity))


def realise(problem: Problem, price: Ints | Flags) -> Judged:
    """Return a Pareto optimal matching among the best at these prices.

    A promotion never adds to surplus, so placing more and then ranking better leave none undone.
    """
    options = problem.options
    surplus = _surplus(problem, Kinds.singles(options), price.astype(np.int64))
    objectives = [Objective(option=surplus + 1), people_unplaced(options), total_rank(options)]
    best = Network(problem, options).cheapest(objectives)
    assert best is not None, "anyone may stay unplaced"
    return judge(problem, best.seats)


def _surplus(problem: Problem, kinds: Kinds, price: Ints) -> Ints:
    """Return the surplus of whoever holds each entry: -1, 0 or 1."""
    charge, tier = np.append(problem.item_prices(price), 0)[kinds.options.item], kinds.tier
    free, cheap = (kinds.least(np.where(charge <= most, tier, len(tier))) for most in (0, 1))
    surplus: Ints = (tier > free).astype(np.int64) - ((tier < free) & (tier <= cheap))
    return surplus
