"""Cutting lists where no good matching goes further."""

from dataclasses import replace

import numpy as np

from popmatch.core.lists import Flags
from popmatch.model.problem import Problem

_MOST_ROUNDS = 12  # a cut that has not settled by then is given up


def scarce(problem: Problem) -> Flags:
    """Mark the pools that could not take all who list them."""
    return problem.loads(problem.lists.item) > problem.capacity


def trimmed(problem: Problem) -> Problem:
    """Drop items out of stock, and end each list at a tier where a seat is sure to be free.

    Anyone who holds less could move there at nobody's expense. So the cut keeps every Pareto
    optimal matching, and a best rival to each.
    """
    lists = problem.lists.where(~problem.shut[problem.lists.item])
    problem = replace(problem, lists=lists, capacity=np.minimum(problem.capacity, problem.people))
    owner, short = lists.owner, np.zeros(problem.pools, np.bool_)
    for _ in range(_MOST_ROUNDS):
        sure = lists.best_rank(~problem.reach(short)[lists.item])
        cut = replace(problem, lists=lists.where(lists.rank <= sure[owner]))
        before, short = short, scarce(cut)
        if np.array_equal(before, short):
            return cut
    return problem
