"""Margins through the prices of seats.

Give each pool a price in votes. A person's *surplus* is the most by which their vote for any
option exceeds its price. All the surpluses, plus the *value* of the seats, bound a matching's
margin from above, and by duality the best prices meet it. So given the matching, the best prices
come from one flow; and given the prices, so does the best matching.
"""

from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Ids, Ints, Lists
from popmatch.model.matching import Duals
from popmatch.model.problem import Problem
from popmatch.solvers.margin.rival import best_rival, tally
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.popular.demand import ceilings


class Priced(NamedTuple):
    """Duals, at which some matching has this margin or less."""

    duals: Ints
    margin: int


class Judged(NamedTuple):
    """A matching, its exact margin, and the duals that prove it."""

    seats: Ids
    duals: Ints
    margin: int

    @property
    def priced(self) -> Priced:
        return Priced(self.duals, self.margin)


def judge(problem: Problem, seats: Ids) -> Judged:
    """Return the margin of an allowed matching, with duals that are no larger than they need be."""
    rival = best_rival(problem, seats)
    wins, losses = tally(problem, rival.seats, seats)
    return Judged(seats, least_duals(problem, rival.duals), wins - losses)


def least_duals(problem: Problem, duals: Ints) -> Ints:
    """Cut down the duals of a best rival, as far as they are sure to prove the same."""
    duals = np.where(problem.bounds.least > 0, duals, np.maximum(duals, 0))
    duals[np.flatnonzero(problem.capacity == 0)] = 0
    if problem.must_place:
        return duals
    return duals_of(problem, np.minimum(node_prices(problem, duals), top_price(problem)))


def realise(problem: Problem, duals: Duals, then: Iterable[Objective] = ()) -> Judged:
    """Return the best matching at these duals. The objectives `then` are on `problem.options`."""
    options = problem.options
    least_surplus = Objective(option=surpluses(options, problem.weight, prices_of(problem, duals)))
    best = Network(problem, options).cheapest(chain([least_surplus], then))
    assert best is not None, "the rules do not clash"
    return judge(problem, best.seats)


def surpluses(options: Lists, weight: Ints, price: Ints) -> Ints:
    """Return the surplus of whoever holds each entry."""
    ceiling = np.empty(len(options.item), np.int64)
    ceilings(*options.arrays, weight, price, ceiling)
    return -ceiling


def value_of_seats(problem: Problem, duals: Ints) -> int:
    """Return the most that any allowed matching could pay for its seats."""
    least, most = problem.bounds
    return int(duals @ np.where(duals > 0, most, least))


def top_price(problem: Problem) -> int:
    """The step from a vote against to a vote for. Where anyone may stay out, no seat costs more."""
    return 2 * int(problem.weight.max(initial=1))


def prices_of(problem: Problem, duals: Duals) -> Ints:
    """Return the price of each item, and last that of staying unplaced."""
    return np.append(problem.item_prices(duals), duals[-1]).astype(np.int64)


def node_prices(problem: Problem, duals: NDArray[Any]) -> NDArray[Any]:
    """Return the price of each pool, of the unplaced and of the sink."""
    return np.concatenate([problem.item_prices(duals), duals[problem.items :], [0]])


def duals_of(problem: Problem, node_price: Ints) -> Ints:
    duals: Ints = node_price[:-1] - node_price[problem.parent]
    return duals
