"""Head-to-head votes between matchings, and the rival that does best."""

import numpy as np

from popmatch.core.lists import Ids, Lists
from popmatch.model.problem import Problem
from popmatch.solvers.network import Network, Objective, Routing


def tally(problem: Problem, one: Ids, other: Ids) -> tuple[int, int]:
    """Return the votes of the people who prefer `one`, and of those who prefer `other`."""
    first, second = problem.lists.standing(one), problem.lists.standing(other)
    return int(problem.weight[first < second].sum()), int(problem.weight[second < first].sum())


def no_worse(problem: Problem, held: Ids) -> Lists:
    """Return the items in stock that each person likes at least as well as the rank `held`."""
    lists = problem.lists
    return lists.where((lists.rank <= held[lists.owner]) & ~problem.shut[lists.item])


def best_rival(problem: Problem, seats: Ids) -> Routing:
    """Return an allowed matching with the most votes over `seats`: a minimum-cost flow."""
    held = problem.lists.standing(seats)
    if problem.must_place:
        options = problem.options
    else:  # a worse item is then no better for a rival than no item
        options = no_worse(problem, held).with_unplaced(~problem.promised)
    owner = options.owner
    vote = np.sign(held[owner] - options.rank)
    rival = Network(problem, options).cheapest(
        [Objective(option=(1 - vote) * problem.weight[owner])]
    )
    assert rival is not None, "the matching is a rival to itself"
    return rival
