"""The methods that people use in place of popular matchings."""

import numpy as np

from popmatch.core.lists import UNPLACED, Ids, Ints
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers import objectives
from popmatch.solvers.network import Network


def serial(problem: Problem, order: Ints) -> Ids:
    """Let people choose in this order. Each takes their best item with a free seat."""
    lists, group, capacity = problem.lists, problem.group.tolist(), problem.capacity.tolist()
    seats = np.full(problem.people, UNPLACED, np.int32)
    for a in order.tolist():
        for b in lists.item[lists.span(a)].tolist():
            pools = (b,) if group[b] == NO_GROUP else (b, group[b])
            if capacity[b] and capacity[pools[-1]]:
                seats[a] = b
                for pool in pools:
                    capacity[pool] -= 1
                break
    return seats


def rank_maximal(problem: Problem) -> Ids:
    """Give the most first choices; of the ways to do that, the most second choices; and so on."""
    options = problem.options
    best = Network(problem, options).cheapest(objectives.rank_maximal(options))
    assert best is not None, "anyone may stay unplaced"
    return best.seats


def most_placed(problem: Problem) -> Ids:
    """Place as many people as possible, at the least total rank."""
    options = problem.options
    in_order = [objectives.people_unplaced(options), objectives.total_rank(options)]
    best = Network(problem, options).cheapest(in_order)
    assert best is not None, "anyone may stay unplaced"
    return best.seats
