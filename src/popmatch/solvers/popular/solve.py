"""The best popular matching of any problem, checked."""

from popmatch.model.matching import Matching, Obstruction
from popmatch.model.problem import Problem
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.least_cost import least_cost_popular
from popmatch.verify.obstruction import require_obstruction
from popmatch.verify.prices import require_popular


def best_popular(problem: Problem, goals: Goals) -> Matching | Obstruction:
    found = least_cost_popular(problem, goals)
    if isinstance(found, Matching):
        require_popular(found)
    else:
        require_obstruction(found)
    return found
