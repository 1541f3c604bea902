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

from popmatch.core.lists import UNPLACED, Flags, Ints, Lists
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.mip.highs import Job, Run, Update
from popmatch.solvers.mip.program import Indices, Matrix, Program, Values
from popmatch.solvers.network import Network
from popmatch.solvers.objectives import people_unplaced, total_rank

_POLL = 0.05  # seconds


class Cancelled(NamedTuple):
    items: list[int]
    is_best: bool  # proven so; otherwise the time ran out


def cancel(problem: Problem, optional: Ints, clock: Clock) -> Cancelled:
    """Choose among the `optional` items, which come in their order of priority.

    If no choice allows a matching, return one whose clash shows what is in the way.
    """
    loads = _loads_without_minimums(problem, optional)
    if loads is None:
        return Cancelled(optional[_fans(problem)[optional] == 0].tolist(), True)
    hopeless = _fans(problem)[optional] < problem.minimum[optional]
    meets_minimum = loads[optional] >= problem.minimum[optional]
    if np.where(hopeless, loads[optional] == 0, meets_minimum).all():
        return Cancelled(optional[hopeless].tolist(), True)
    runs, is_best = _search(problem, optional, clock)
    if runs is None:
        runs = loads[optional] > 0
    return Cancelled(optional[~runs].tolist(), is_best)


def _fans(problem: Problem) -> Ints:
    return problem.loads(problem.options.item)


def _loads_without_minimums(problem: Problem, optional: Ints) -> Ints | None:
    minimum = problem.minimum.copy()
    minimum[optional] = 0
    relaxed, options = replace(problem, minimum=minimum), problem.options
    best = Network(relaxed, options).cheapest([people_unplaced(options), total_rank(options)])
    return None if best is None else problem.loads(best.seats)


def _search(problem: Problem, optional: Ints, clock: Clock) -> tuple[Flags | None, bool]:
    """Return which items run, or `None` if no choice will do; and whether that is proven best."""
    kinds, kind_of = problem.options.distinct()
    program, x, y = _program(problem, kinds, np.bincount(kind_of), optional)
    is_unplaced = kinds.item == UNPLACED
    objectives = [
        (x, is_unplaced),
        (x, np.where(is_unplaced, 0, kinds.rank)),
        (y, np.arange(-len(y), 0)),
    ]
    values = None
    for variables, weight in objectives:
        cost = np.zeros(program.size)
        cost[variables] = weight
        last = _solve(program.matrix()._replace(cost=cost), values, clock)
        if last.values is None:
            return None, True
        values = last.values
        if last.state != "optimal":
            return values[y] > 0.5, variables is y
        program.add(program.rows(1, upper=np.rint(cost @ values) + 0.25), variables, weight)
    assert values is not None
    return values[y] > 0.5, True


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


def _solve(matrix: Matrix, start: Values | None, clock: Clock) -> Update:
    """Run until the proof. Once the time is up, any answer will do."""
    best = start
    with Run(Job(matrix, {"mip_abs_gap": 0.5}, start)) as run:
        while clock.running() or best is None:
            if update := run.poll(_POLL):
                best = best if update.values is None else update.values
                if update.state == "stopped" and best is None:
                    raise RuntimeError("HiGHS stopped before it could choose what to cancel.")
                if update.state != "running":
                    return update._replace(values=best)
    return Update("stopped", values=best)
