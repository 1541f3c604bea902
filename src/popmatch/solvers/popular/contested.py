"""The contested items of a plain problem, and what they leave each person.

A matching is popular exactly when some set of *contested* items is full, held only by people who
rank nothing above it, and includes all that anyone prefers to their lot. The largest such set
proves every popular matching. It is the paper's set of critical items.
"""

from dataclasses import replace

import numpy as np

from popmatch.core.greedy import NOT_STUCK, first_come, load_in_any_order
from popmatch.core.lists import Flags, Lists
from popmatch.core.reduced_graph import first_choices, reduced_graph, sole_first_choices
from popmatch.model.market import NO_GROUP
from popmatch.model.matching import FirstRound
from popmatch.model.problem import Problem
from popmatch.solvers.network import Network


def first_round(problem: Problem) -> FirstRound:
    """Give out the most first choices. A pool is contested if no chain of moves frees a seat."""
    shut, capacity = problem.shut, problem.capacity
    if problem.has_groups:
        return _by_flow(problem, first_choices(problem.lists, shut))
    sole = sole_first_choices(problem.lists, shut)
    if sole is not None:  # nobody can move, so the full items are the contested ones
        seats, load = first_come(sole, capacity)
        return FirstRound(seats, ~shut & (load == capacity))
    firsts = first_choices(problem.lists, shut)
    loading = load_in_any_order(firsts, capacity)
    if loading is None:
        return _by_flow(problem, firsts)
    return FirstRound(loading.seats, ~shut & (loading.stuck_at == NOT_STUCK))


def _by_flow(problem: Problem, firsts: Lists) -> FirstRound:
    routing = Network(problem, firsts).with_one_more()
    has_slack = routing.needy[: problem.pools]
    contested = (problem.capacity > 0) & ~has_slack
    # Under a group that is contested or shut, an item needs no mark of its own.
    contested[: problem.items] &= (problem.group == NO_GROUP) | has_slack[problem.group]
    return FirstRound(routing.seats, contested)


def popular_options(problem: Problem, contested: Flags) -> Lists:
    """Return what each person may hold in a matching that these contested pools prove popular."""
    return reduced_graph(problem.lists, problem.reach(contested), problem.shut)


def detached(problem: Problem, contested: Flags) -> Problem:
    """Take each contested item, with its seats, out of a group that is not contested."""
    leaving = np.flatnonzero(contested[: problem.items] & (problem.group != NO_GROUP))
    group, capacity = problem.group.copy(), problem.capacity.copy()
    np.subtract.at(capacity, group[leaving], capacity[leaving])
    group[leaving] = NO_GROUP
    return replace(problem, group=group, capacity=capacity)
