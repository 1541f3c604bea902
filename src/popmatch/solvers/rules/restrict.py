"""The two rules that narrow a problem: no losers, and placing the most."""

from dataclasses import replace

import numpy as np

from popmatch.core.lists import LAST, UNPLACED
from popmatch.model.problem import Problem
from popmatch.solvers.network import Network
from popmatch.solvers.objectives import people_unplaced
from popmatch.verify.rules import require_fewest_unplaced


def with_promises(problem: Problem) -> Problem:
    """End each list at the tier of what its owner held, where that is still an option."""
    assert problem.previous is not None
    is_stocked = np.append(~problem.shut, False)[problem.previous]
    held = np.where(is_stocked, problem.lists.standing(problem.previous), LAST)
    lists = problem.lists.where(problem.lists.rank <= held[problem.lists.owner])
    return replace(problem, lists=lists, promised=held != LAST)


def placing_most(problem: Problem) -> Problem:
    """Let no more stay unplaced than must. The problem has to allow some matching."""
    options = problem.options
    best = Network(problem, options).cheapest([people_unplaced(options)])
    assert best is not None, "the rules do not clash"
    fewest = int(np.count_nonzero(best.seats == UNPLACED))
    require_fewest_unplaced(problem, fewest, best.duals)
    return replace(problem, most_unplaced=fewest)
