"""The least margin under any rules, as an integer program whose integers are the seats.

By duality, the best rival's votes are the least total of surpluses and the value of the seats:

    minimise  Σ surplus(a) + Σ most(j)·up(j) − Σ least(j)·down(j)             up, down ≥ 0

    Σ_c holds(a, c) = 1                                                       for each person a
    least(j) ≤ Σ holds(a, c) over the options c in j ≤ most(j)                for each pool j
    surplus(a) + price(b) ≥ weight(a) · Σ_c holds(a, c) · vote(b, c)          for each option b of a

Here price(b) is the sum of up − down over the pools that hold b, and the unplaced are a pool. With
fractions for `holds`, the optimum is 0 and they are the chances of a popular lottery.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.lists import Flags
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.prices import Judged, judge
from popmatch.solvers.mip.program import Indices, Matrix, Program, Values
from popmatch.solvers.trim import may_fill


class Variables(NamedTuple):
    holds: Indices  # for each entry
    up: Indices  # for each pool, and last for the unplaced
    down: Indices


def add_margin(
    program: Program, problem: Problem, kinds: Kinds, weight: Values, may_hold: Flags, whole: bool
) -> Variables:
    """Add the program above, for a trimmed problem. A kind's people all hold the same."""
    options, owner, (least, most) = kinds.options, kinds.owner, problem.bounds
    holds = program.variables(len(owner), upper=may_hold, whole=whole)
    surplus = program.variables(options.people, lower=-np.inf, upper=np.inf, cost=kinds.count)
    up = program.variables(len(most), upper=np.where(may_fill(problem), np.inf, 0), cost=most)
    down = program.variables(len(least), upper=np.where(least > 0, np.inf, 0), cost=-least)

    program.add(program.rows(options.people, lower=1, upper=1)[owner], holds)
    loads = program.rows(len(most), lower=np.where(least > 0, least, -np.inf), upper=most)
    covered = program.rows(len(owner), lower=0)
    one, other, vote = kinds.pairs
    program.add(covered, surplus[owner])
    program.add(covered[one], holds[other], -vote * weight[owner[one]])
    for pool in (problem.node(options.item), np.append(problem.group, NO_GROUP)[options.item]):
        inside = np.flatnonzero(pool != NO_GROUP)
        program.add(loads[pool[inside]], holds[inside], kinds.count[owner[inside]])
        program.add(covered[inside], up[pool[inside]])
        program.add(covered[inside], down[pool[inside]], -1)
    return Variables(holds, up, down)


def within_target(program: Program, target: float) -> Matrix:
    """Return the program, with a row that keeps its objective to the target or less."""
    cost = program.matrix().cost
    costly = np.flatnonzero(cost)
    program.add(program.rows(1, upper=target), costly, cost[costly])
    return program.matrix()


class SeatModel:
    """The program with whole seats. Its bound is weak, so it proves only small markets."""

    def __init__(self, problem: Problem, target: int) -> None:
        self._problem, self._people = problem, Kinds.singles(problem)
        program, weight = Program(), problem.weight.astype(np.float64)
        every = np.ones(len(self._people.owner), np.bool_)
        self._holds = add_margin(program, problem, self._people, weight, every, whole=True).holds
        self.matrix = within_target(program, target + 0.5)

    def read(self, values: Values) -> Judged:
        return judge(self._problem, self._people.options.item[values[self._holds] > 0.5])
