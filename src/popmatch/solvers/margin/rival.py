"""Head-to-head votes between matchings, and the rival that does best."""

from fractions import Fraction

import numpy as np

from popmatch.core.lists import Ids, Ints, Lists, Units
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


def best_rival(problem: Problem, seats: Ids, loss: Fraction = Fraction(1)) -> Routing:
    """Return an allowed matching with the most votes over `seats`: a minimum-cost flow.

    A vote against it counts `loss` times.
    """
    held = problem.lists.standing(seats)
    if problem.must_place:
        options = problem.options
    else:  # a worse item is then no better for a rival than no item
        options = no_worse(problem, held).with_unplaced(~problem.promised)
    owner = options.owner
    # By the vote: the same, better or worse. Nothing is negative, which is faster for the flow.
    penalty = np.array([loss.denominator, 0, loss.denominator + loss.numerator])
    cost = exact_product(penalty[np.sign(held[owner] - options.rank)], problem.weight[owner])
    rival = Network(problem, options).cheapest([Objective(option=cost)])
    assert rival is not None, "the matching is a rival to itself"
    return rival


def exact_product(one: Ints, other: Ints) -> Units:
    """Multiply two arrays, in Python's integers where 64 bits might not do."""
    largest = int(np.abs(one).max(initial=0)) * int(np.abs(other).max(initial=0))
    product: Units = one * other if largest < 2**63 else one.astype(object) * other.astype(object)
    return product
