"""Which optional items run: the most people placed, then the least total rank.

That is NP-hard, so HiGHS solves it. x(e) is how many people of one kind take their option e, and
y(j) is 1 where the optional item j runs:

    minimise  the unplaced, then the total rank, then the sum of (1 - y(j)) * priority(j)
    sum of x(e) over a kind's options   =  the people of that kind
    minimum(j)         <=  load(j)     <=  capacity(j)            for firm items, and groups
    minimum(j) * y(j)  <=  load(j)     <=  capacity(j) * y(j)     for optional items
    x(e)  <=  people(e) * y(j)                                    for each option e of those

Given y this is a flow, so x need not be whole. Earlier items have the higher priority.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popmatch.core.lists import UNPLACED, Flags, Ids, Ints, Lists
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.mip.highs import Job, Run, Update
from popmatch.solvers.mip.program import Indices, Program, Values
from popmatch.solvers.network import Network
from popmatch.solvers.objectives import people_unplaced, total_rank

_POLL = 0.05  # seconds
_BLEND = 20  # at first, someone unplaced costs this many worst choices
# There are few switches and each relaxation is large, so plain branching is twice as fast.
_PLAIN_BRANCHING = {
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Cancelled(NamedTuple):
    items: list[int]
    is_best: bool  # proven so; otherwise the time ran out


def cancel(problem: Problem, optional: Ints, clock: Clock) -> Cancelled:
    """Choose among the `optional` items, which come in their order of priority.

    If no choice allows a matching, return one whose clash shows what is in the way.
    """
    fans = problem.loads(problem.options.item)[optional]
    relaxed = _without_minimums(problem, optional)
    if relaxed is None:
        return Cancelled(optional[fans == 0].tolist(), True)
    loads, minimum = problem.loads(relaxed)[optional], problem.minimum[optional]
    hopeless = fans < minimum
    if np.where(hopeless, loads == 0, loads >= minimum).all():
        return Cancelled(optional[hopeless].tolist(), True)
    fewest_unplaced = int(np.count_nonzero(relaxed == UNPLACED))
    runs, is_best = _search(problem, optional, fewest_unplaced, clock)
    if runs is None:
        runs = loads > 0
    return Cancelled(optional[~runs].tolist(), is_best)


def _without_minimums(problem: Problem, optional: Ints) -> Ids | None:
    """Return the best seats if every optional item could run, however few it held."""
    minimum = problem.minimum.copy()
    minimum[optional] = 0
    relaxed, options = replace(problem, minimum=minimum), problem.options
    best = Network(relaxed, options).cheapest([people_unplaced(options), total_rank(options)])
    return None if best is None else best.seats


def _search(
    problem: Problem, optional: Ints, fewest_unplaced: int, clock: Clock
) -> tuple[Flags | None, bool]:
    """Return which items run, or `None` if no choice will do; and whether that is proven best."""
    kinds, kind_of = problem.options.distinct()
    program, x, y = _program(problem, kinds, np.bincount(kind_of), optional)
    unplaced, rank = np.zeros((2, program.size))
    unplaced[x] = kinds.item == UNPLACED
    rank[x] = np.where(kinds.item == UNPLACED, 0, kinds.rank)
    blend = _BLEND * rank.max() * unplaced + rank
    # All the priorities together are worth half a rank, so they only break ties.
    least_priority = 1 / (len(y) * (len(y) + 1))
    rank[y] = blend[y] = -least_priority * np.arange(len(y), 0, -1)

    def minimise(cost: Values, gap: float, start: Values | None) -> Update:
        options = {**_PLAIN_BRANCHING, "mip_abs_gap": gap}
        return _solve(Job(program.matrix()._replace(cost=cost), options, start), clock)

    # The unplaced alone give the search no direction, so first blend them with the ranks. If that
    # leaves out no more than must be, it is the best by both.
    best = minimise(blend, least_priority / 2, None)
    if best.values is None:
        return None, True
    left_out = np.rint(unplaced @ best.values)
    if best.state == "optimal" and left_out > fewest_unplaced:
        best_by_blend, best = best, minimise(unplaced, 0.5, best.values)
        assert best.values is not None
        fewest = np.rint(unplaced @ best.values)
        if fewest == left_out:
            best = best._replace(values=best_by_blend.values)
        elif best.state == "optimal":
            program.add(program.rows(1, upper=fewest + 0.25), x, unplaced[x])
            best = minimise(rank, least_priority / 2, best.values)
    assert best.values is not None
    return best.values[y] > 0.5, best.state == "optimal"


def _program(
    problem: Problem, kinds: Lists, people: Ints, optional: Ints
) -> tuple[Program, Indices, Indices]:
    program, owner = Program(), kinds.owner
    x = program.variables(len(owner), upper=people[owner])
    y = program.variables(len(optional), whole=True)
    program.add(program.rows(len(people), lower=people, upper=people)[owner], x)

    least, most = (bound[:-1].copy() for bound in problem.bounds)
    seated = np.flatnonzero(kinds.item != UNPLACED)
    item = kinds.item[seated]
    grouped = problem.group[item] != NO_GROUP
    for bound, side in ((least, "lower"), (most, "upper")):
        firm = bound.copy()
        firm[optional] = 0
        load = program.rows(problem.pools, **{side: firm})
        program.add(load[item], x[seated])
        program.add(load[problem.group[item[grouped]]], x[seated[grouped]])
        program.add(load[optional], y, -bound[optional])

    switch = np.full(problem.items, -1)
    switch[optional] = y
    switched = seated[switch[item] >= 0]
    link = program.rows(len(switched), upper=0)
    program.add(link, x[switched])
    program.add(link, switch[kinds.item[switched]], -people[owner[switched]])
    return program, x, y


def _solve(job: Job, clock: Clock) -> Update:
    """Run until the proof. Once the time is up, any answer will do."""
    best = job.start
    with Run(job) as run:
        while clock.running() or best is None:
            if update := run.poll(_POLL):
                best = best if update.values is None else update.values
                if update.state == "stopped" and best is None:
                    raise RuntimeError("HiGHS stopped before it could choose what to cancel.")
                if update.state != "running":
                    return update._replace(values=best)
    return Update("stopped", values=best)
