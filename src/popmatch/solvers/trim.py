"""A smaller problem with the same margins: shorter lists, and only the bounds that can bind."""

from dataclasses import replace

import numpy as np

from popmatch.core.lists import UNPLACED, Flags, Ids, Ints
from popmatch.core.strong_components import strong_components
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.network import Network

_MOST_ROUNDS = 12  # a cut that has not settled by then is given up


def trimmed(problem: Problem) -> Problem:
    """Keep every Pareto optimal matching, and a best rival to every matching that is kept.

    A capacity that can never bind is lifted above the number of people, so it needs no price.
    """
    stocked = replace(problem, lists=problem.lists.where(~problem.shut[problem.lists.item]))
    cut = _cut_at_sure_seats(stocked)
    if problem.must_place:
        cut = _without_impossible_moves(cut)
    binds = _scarce(cut) | (cut.minimum == cut.capacity)
    return cut.with_capacity(np.where(binds, cut.capacity, cut.people + 1))


def may_fill(problem: Problem) -> Flags:
    """Of a trimmed problem: mark the pools, and last the unplaced, whose capacity can bind."""
    most = problem.bounds.most
    return (most > 0) & (most <= problem.people)


def greatest_loads(problem: Problem) -> Ints:
    """Return a load that each pool, and last the unplaced, cannot exceed."""
    most = problem.bounds.most
    of_item = np.minimum(problem.loads(problem.lists.item), most[:-1])[: problem.items]
    load = np.minimum(np.append(problem.totals(of_item), problem.people), most)
    of_parent = np.append(load, problem.people)[problem.parent]
    greatest: Ints = np.minimum(load, of_parent)
    return greatest


def _scarce(problem: Problem) -> Flags:
    """Mark capacities that together imply all the others."""
    items, capacity = problem.items, problem.capacity
    listers = problem.loads(problem.lists.item)[:items]
    scarce: Flags = problem.totals(np.minimum(listers, capacity[:items])) > capacity
    group = problem.group
    group_fills_first = (group != NO_GROUP) & scarce[group] & (capacity[group] <= capacity[:items])
    scarce[:items] = (listers > capacity[:items]) & ~group_fills_first
    return scarce


def _cut_at_sure_seats(problem: Problem) -> Problem:
    """End each list at a tier where a seat is sure to be free.

    Anyone who holds less could move there at nobody's expense, unless a minimum needs them. What
    they held before is kept too, as staying there saves a move.
    """
    lists = problem.lists
    owner = lists.owner
    is_kept = problem.reach(problem.minimum > 0)[lists.item]
    if problem.previous is not None:
        is_kept |= lists.item == problem.previous[owner]
    scarce = np.zeros(problem.pools, np.bool_)
    for _ in range(_MOST_ROUNDS):
        sure = lists.best_rank(~problem.reach(scarce)[lists.item])
        cut = replace(problem, lists=lists.where((lists.rank <= sure[owner]) | is_kept))
        before, scarce = scarce, _scarce(cut)
        if np.array_equal(problem.reach(before), problem.reach(scarce)):
            return cut
    return problem


def _without_impossible_moves(problem: Problem) -> Problem:
    """Drop the options that no allowed matching uses, and fix the loads that none changes.

    Those are the arcs between strong components of the residual graph of any allowed matching.
    """
    options = problem.options
    allowed = Network(problem, options).cheapest()
    assert allowed is not None, "the rules do not clash"
    seats = allowed.seats
    component = strong_components(problem.sink + 1, *_moves(problem, seats))
    home = component[problem.node(seats)]
    is_fixed = component[:-1] != component[problem.parent]
    loads, lists = problem.loads(seats), problem.lists
    unplaced = int(np.count_nonzero(seats == UNPLACED))
    return replace(
        problem,
        lists=lists.where(component[lists.item] == home[lists.owner]),
        promised=problem.promised | (home != component[problem.pools]),
        minimum=np.where(is_fixed[:-1], loads, problem.minimum),
        capacity=np.where(is_fixed[:-1], loads, problem.capacity),
        most_unplaced=unplaced if is_fixed[-1] else problem.most_unplaced,
    )


def _moves(problem: Problem, seats: Ids) -> tuple[Ids, Ids]:
    """Return the residual graph on the pools: who could move where, and which loads could vary."""
    options, (least, most), parent = problem.options, problem.bounds, problem.parent
    load = np.append(problem.loads(seats), np.count_nonzero(seats == UNPLACED))
    up, down = np.flatnonzero(load < most), np.flatnonzero(load > least)
    tail = np.concatenate([problem.node(seats)[options.owner], up, parent[down]], dtype=np.int32)
    head = np.concatenate([problem.node(options.item), parent[up], down], dtype=np.int32)
    return tail, head
