"""The best popular matching of a plain problem: the paper's Algorithm 2, with group limits."""

import numpy as np

from popmatch.core.greedy import Start, load_greedily
from popmatch.core.lists import LEFT_OVER, UNPLACED, Ids, Lists, rising_order
from popmatch.model.matching import FirstRound, Matching, Obstruction, contested_duals
from popmatch.model.problem import Problem
from popmatch.solvers.network import Network
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.best import best_at_prices
from popmatch.solvers.popular.contested import detached, first_round, popular_options
from popmatch.solvers.popular.obstruction import hall_set


def least_cost_popular(problem: Problem, goals: Goals) -> Matching | Obstruction:
    first = first_round(problem)
    options = popular_options(problem, first.contested)
    seats = _largest_seating(problem, options, first, goals)
    if shortfall := int(np.count_nonzero(seats == LEFT_OVER)):
        people, pools = hall_set(detached(problem, first.contested), options, seats)
        return Obstruction(problem, first, people, pools, shortfall)
    duals = contested_duals(first.contested)
    if not _greed_is_exact(problem, goals):
        seats = best_at_prices(problem, options, duals, goals)
    return Matching(problem, seats, duals)


def _greed_is_exact(problem: Problem, goals: Goals) -> bool:
    """Say whether all that matters is which items are used, and not who holds them."""
    by_pair = problem.edge_cost is not None or problem.previous is not None
    return not (problem.has_groups or by_pair) and goals.tie_break == "none" and goals.seed is None


def _largest_seating(problem: Problem, options: Lists, first: FirstRound, goals: Goals) -> Ids:
    """Seat as many as can be. With no groups, load the contested and then the rest by cost."""
    contested = first.contested
    if problem.has_groups:
        return Network(detached(problem, contested), options).fullest().seats
    by_cost = rising_order(problem.cost)
    rest = by_cost[~contested[by_cost]]
    # Staying unplaced is the last resort, or else it is as good as any free item.
    before_unplaced = len(rest) if goals.most_placed else np.count_nonzero(problem.cost[rest] == 0)
    order = np.concatenate(
        [np.flatnonzero(contested), np.insert(rest, before_unplaced, UNPLACED)], dtype=np.int32
    )
    targets = np.append(problem.capacity, problem.people)[order]
    start = Start(first.seats, contested)  # the first round has filled those already
    return load_greedily(options, problem.capacity, order, targets, start=start, survey=False).seats
