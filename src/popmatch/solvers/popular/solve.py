"""The best popular matching of any problem, checked."""

from dataclasses import replace

from popmatch.core.lists import Ids
from popmatch.model.matching import Deadlock, Duals, Matching, Obstruction
from popmatch.model.problem import Problem
from popmatch.model.terms import Goal
from popmatch.solvers.alternatives.family import Family
from popmatch.solvers.margin.rival import best_rival
from popmatch.solvers.network import Network
from popmatch.solvers.objectives import Goals, objective_of
from popmatch.solvers.popular.auction import duals_below, duals_within, highest_duals
from popmatch.solvers.popular.best import best_at_prices
from popmatch.solvers.popular.demand import demanded
from popmatch.solvers.popular.least_cost import least_cost_popular
from popmatch.verify.obstruction import require_obstruction
from popmatch.verify.prices import require_popular


def best_popular(problem: Problem, goals: Goals) -> Matching | Obstruction | Deadlock:
    """The problem must allow some matching. Under `must_place`, see `best_of_all_prices`."""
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


def best_of_all_prices(matching: Matching, goals: Goals) -> tuple[Matching, list[Goal]]:
    """Return it or a better one, and the goals by which that is still not proven the best.

    Under `must_place` one set of prices proves only some popular matchings. So take the goals in
    turn. If one of the best allowed matchings is popular, the auction finds it. If none is, a
    popular matching that falls short of them by 1 is the best.

    Invariant: `family` holds every popular matching that is as good by the goals so far.
    """
    problem = matching.problem
    if not problem.must_place:
        return matching, []
    family, order = Family.allowed(problem, matching.seats), goals.in_order(problem)
    for turn, goal in enumerate(order):
        if goal == "cost" and goals.most_placed and _seats_cost_alike(problem):
            break
        ideal = family.best_by(objective_of(goal, problem, family.options))
        lower_bound = goals.score(problem, ideal.seats)[turn]
        if goals.score(problem, matching.seats)[turn] == lower_bound:
            family = ideal
        elif (duals := duals_within(ideal)) is None:
            lower_bound += 1
        else:
            family, matching = ideal, _better(matching, _best_at(problem, duals, goals), goals)
            require_popular(matching)
        if goals.score(problem, matching.seats)[turn] > lower_bound:
            return matching, order[turn:]
    return matching, []


def _seats_cost_alike(problem: Problem) -> bool:
    return problem.edge_cost is None and len(set(problem.cost[: problem.items].tolist())) <= 1


def _better(matching: Matching, other: Matching, goals: Goals) -> Matching:
    return min(matching, other, key=lambda each: goals.score(each.problem, each.seats))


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
        ideal = _ideal(problem, aim)
        if goals.score(problem, ideal) < goals.score(problem, best.seats):
            duals = duals_below(problem, best_rival(problem, ideal).duals)
            best = _better(best, _best_at(problem, duals, goals), goals)
    return best


def _best_at(problem: Problem, duals: Duals, goals: Goals) -> Matching:
    return Matching(problem, best_at_prices(problem, demanded(problem, duals), duals, goals), duals)


def _ideal(problem: Problem, goals: Goals) -> Ids:
    """Return the best allowed matching, popular or not."""
    options = problem.options
    best = Network(problem, options).cheapest(goals.objectives(problem, options))
    assert best is not None, "the rules do not clash"
    return best.seats
