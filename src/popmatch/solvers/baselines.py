"""The methods that people use in place of popular matchings."""

from typing import Literal

import numpy as np

from popmatch.core.lists import UNPLACED, Ids, Ints
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers import objectives
from popmatch.solvers.network import Network
from popmatch.solvers.trim import trimmed


def usual_methods(problem: Problem, seed: int) -> dict[str, Ids]:
    """Return the seats that each method gives. Taking turns may break a rule that forces a seat."""
    by_lot = np.random.default_rng(seed).permutation(problem.people)
    return {
        "first come": serial(problem, np.arange(problem.people)),
        "random order": serial(problem, by_lot),
        "rank-maximal": rank_maximal(trimmed(problem)),
        "most placed": most_placed(problem),
    }


def broken_rule(problem: Problem, seats: Ids) -> Literal["minimums", "place_most"] | None:
    """Name a rule that these seats break, though they keep to every list and capacity."""
    if (problem.loads(seats) < problem.minimum).any():
        return "minimums"
    if np.count_nonzero(seats == UNPLACED) > problem.bounds.most[UNPLACED]:
        return "place_most"
    return None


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
    assert best is not None, "the rules do not clash"
    return best.seats


def most_placed(problem: Problem) -> Ids:
    """Place as many people as possible, at the least total rank."""
    options = problem.options
    in_order = [objectives.people_unplaced(options), objectives.total_rank(options)]
    best = Network(problem, options).cheapest(in_order)
    assert best is not None, "the rules do not clash"
    return best.seats
