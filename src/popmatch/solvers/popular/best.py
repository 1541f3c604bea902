"""The best of the matchings that one set of prices proves popular: a minimum-cost flow."""

from dataclasses import replace
from itertools import chain

import numpy as np

from popmatch.core.lists import Ids, Lists
from popmatch.model.matching import Duals
from popmatch.model.problem import Bounds, Problem
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.objectives import Goals
from popmatch.solvers.shuffle import Shuffle

_LOTS = 8  # one digit of the flow's costs


def bounds_at_prices(bounds: Bounds, duals: Duals) -> Bounds:
    """A pool dearer than its parent must be full, and a cheaper one at its minimum."""
    least, most = bounds
    return Bounds(np.where(duals > 0, most, least), np.where(duals < 0, least, most))


def best_at_prices(problem: Problem, options: Lists, duals: Duals, goals: Goals) -> Ids:
    """Return the best seating on `options`, which are what people demand at these prices."""
    if goals.seed is None:
        return _best(problem, options, duals, goals, [])
    random = np.random.default_rng(goals.seed)
    shuffle = Shuffle.of(problem, random)
    shuffled = shuffle.apply(replace(problem, lists=options))
    # The shuffle is fair to everyone, but would still send all the indifferent to the same item.
    lot = Objective(option=random.integers(_LOTS, size=len(options.item)))
    seats = _best(shuffled, shuffled.lists, shuffle.apply_to_pools(duals), goals, [lot])
    return shuffle.undo(seats)


def _best(
    problem: Problem, options: Lists, duals: Duals, goals: Goals, lot: list[Objective]
) -> Ids:
    network = Network(problem, options, bounds_at_prices(problem.bounds, duals))
    routing = network.cheapest(chain(goals.objectives(problem, options), lot))
    assert routing is not None, "the prices prove some matching"
    return routing.seats
