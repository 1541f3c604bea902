"""The best popular matching of any problem, checked."""

from dataclasses import replace

from popmatch.core.lists import Ids
from popmatch.model.matching import Deadlock, Duals, Matching, Obstruction
from popmatch.model.problem import Problem
from popmatch.solvers.margin.rival import best_rival
from popmatch.solvers.network import Network
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.auction import duals_below, highest_duals
from popmatch.solvers.popular.best import best_at_prices
from popmatch.solvers.popular.demand import demanded
from popmatch.solvers.popular.least_cost import least_cost_popular
from popmatch.verify.obstruction import require_obstruction
from popmatch.verify.prices import require_popular


def best_popular(problem: Problem, goals: Goals) -> Matching | Obstruction | Deadlock:
    """The problem must allow some matching. Under `must_place`, see `is_proven_best`."""
    found = least_cost_popular(problem, goals) if problem.is_plain else _by_auction(problem, goals)
    if isinstance(found, Matching):
        require_popular(found)
    elif isinstance(found, Obstruction):
        require_obstruction(found)
    return found


def has_popular(problem: Problem) -> bool:
    if problem.is_plain:
        return isinstance(least_cost_popular(problem, Goals(tie_break="none")), Matching)
    return not isinstance(highest_duals(problem), Deadlock)


def is_proven_best(matching: Matching, goals: Goals) -> bool:
    """Say whether no popular matching does better in the number placed, moves and cost.

    Under `must_place` one set of prices proves only some of them. All that is then known is
    whether any allowed matching does better, popular or not.
    """
    problem = matching.problem
    if not problem.must_place:
        return True
    return goals.score(problem, matching.seats) == goals.score(problem, _ideal(problem, goals))


def _by_auction(problem: Problem, goals: Goals) -> Matching | Deadlock:
    duals = highest_duals(problem)
    if isinstance(duals, Deadlock):
        return duals
    best = _best_at(problem, duals, goals)
    if not problem.must_place:
        return best
    # Other prices may prove a better one, so open also at those that come nearest to proving the
    # best allowed matching, and the one that moves the fewest.
    for aim in [goals] if problem.previous is None else [goals, replace(goals, most_placed=False)]:
        ideal, score = _ideal(problem, aim), goals.score(problem, best.seats)
        if goals.score(problem, ideal) < score:
            other = _best_at(problem, duals_below(problem, best_rival(problem, ideal).duals), goals)
            best = other if goals.score(problem, other.seats) < score else best
    return best


def _best_at(problem: Problem, duals: Duals, goals: Goals) -> Matching:
    return Matching(problem, best_at_prices(problem, demanded(problem, duals), duals, goals), duals)


def _ideal(problem: Problem, goals: Goals) -> Ids:
    """Return the best allowed matching, popular or not."""
    options = problem.options
    best = Network(problem, options).cheapest(goals.objectives(problem, options))
    assert best is not None, "the rules do not clash"
    return best.seats
