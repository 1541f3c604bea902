"""Which optional items run: the most placed, then the fewest moves, then the least total rank.

That is NP-hard, so HiGHS solves it. x(e) is how many people of one kind take their option e, and
y(j) is 1 where the optional item j runs:

    minimise  the unplaced, the moves, the total rank, and then the sum of (1 - y(j)) * priority(j)
    sum of x(e) over a kind's options   =  the people of that kind
    minimum(j)         <=  load(j)     <=  capacity(j)            for firm items, and groups
    minimum(j) * y(j)  <=  load(j)     <=  capacity(j) * y(j)     for optional items
    x(e)  <=  people(e) * y(j)                                    for each option e of those

Given y this is a flow, so x need not be whole. Earlier items have the higher priority.

A published allocation need not be the one that chose what runs. So where it still fills what it
ran, and no other choice places more, its own choice stands.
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
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.objectives import people_moved, people_unplaced, total_rank

_POLL = 0.05  # seconds
_BLEND = 20  # at first, someone unplaced costs this many worst choices, or moves
_WHOLE = 0.4  # a gap that proves a whole number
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
    best = _afresh(problem, optional, clock)
    if problem.previous is None:
        return best
    options = problem.options
    staying = problem.loads(options.item[options.item == problem.previous[options.owner]])[optional]
    idle = optional[staying == 0].tolist()
    is_filled = ((staying == 0) | (staying >= problem.minimum[optional])).all()
    if is_filled and _most_placed(problem, idle) >= max(_most_placed(problem, best.items), 0):
        return best._replace(items=idle)
    return best


def _most_placed(problem: Problem, cancelled: list[int]) -> int:
    """Return -1 where the items that run allow no matching."""
    running, options = problem.without_items(cancelled), problem.options
    best = Network(running, options).cheapest([people_unplaced(options)])
    return -1 if best is None else int(np.count_nonzero(best.seats != UNPLACED))


def _afresh(problem: Problem, optional: Ints, clock: Clock) -> Cancelled:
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
    best = Network(relaxed, options).cheapest(_objectives(problem, options))
    return None if best is None else best.seats


def _objectives(problem: Problem, options: Lists) -> list[Objective]:
    moves = [] if problem.previous is None else [people_moved(problem, options)]
    return [people_unplaced(options), *moves, total_rank(options)]


def _search(
    problem: Problem, optional: Ints, fewest_unplaced: int, clock: Clock
) -> tuple[Flags | None, bool]:
    """Return which items run, or `None` if no choice will do; and whether that is proven best."""
    sample, people = _one_of_each_kind(problem)
    program, x, y = _program(problem, sample.options, people, optional)
    objectives = _objectives(sample, sample.options)
    costs = np.zeros((len(objectives), program.size))
    costs[:, x] = [objective.option for objective in objectives]
    # All the priorities together are worth half a rank, so they only break ties.
    least_priority = 1 / (len(y) * (len(y) + 1))
    costs[-1, y] = -least_priority * np.arange(len(y), 0, -1)
    gaps = [_WHOLE] * (len(costs) - 1) + [least_priority / 2]

    def minimise(cost: Values, gap: float, start: Values | None) -> Update:
        options = {**_PLAIN_BRANCHING, "mip_abs_gap": gap}
        return _solve(Job(program.matrix()._replace(cost=cost), options, start), clock)

    # The unplaced alone give the search no direction, so first blend them with the second
    # objective. If that leaves out no more than must be, it is the best by both.
    unplaced, second = costs[:2]
    best = minimise(_BLEND * max(second.max(), 1) * unplaced + second, gaps[1], None)
    if best.values is None:
        return None, True
    settled, left_out = 2, np.rint(unplaced @ best.values)
    if best.state == "optimal" and left_out > fewest_unplaced:
        best_by_blend, best = best, minimise(unplaced, _WHOLE, best.values)
        assert best.values is not None
        if np.rint(unplaced @ best.values) == left_out:
            best = best._replace(values=best_by_blend.values)
        else:
            settled = 1
    for turn in range(1, len(costs)):
        assert best.values is not None
        earlier = costs[turn - 1]
        program.add(program.rows(1, upper=np.rint(earlier @ best.values)), x, earlier[x])
        if turn >= settled and best.state == "optimal":
            best = minimise(costs[turn], gaps[turn], best.values)
    assert best.values is not None
    return best.values[y] > 0.5, best.state == "optimal"


def _one_of_each_kind(problem: Problem) -> tuple[Problem, Ints]:
    """Keep one of those who have the same options and held the same item. Also count each kind."""
    _, kind = problem.options.distinct()
    if problem.previous is not None:
        kind = kind * (problem.items + 1) + problem.previous
    _, kept, people = np.unique(kind, return_index=True, return_counts=True)
    sample = replace(
        problem,
        lists=problem.lists.take(kept),
        weight=problem.weight[kept],
        promised=problem.promised[kept],
        previous=None if problem.previous is None else problem.previous[kept],
    )
    return sample, people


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
