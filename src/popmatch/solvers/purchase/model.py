"""The price model: an integer program that chooses the states exactly.

Only the flags are whole; with them fixed it is a flow. A person holds an item either `free`
(uncontested) or `dear` (contested), or is `out`. In the arrays of variables and rows, -1 is none.
"""

import math
from dataclasses import replace

import numpy as np

from popmatch.core.lists import Flags, Ints
from popmatch.model.market import NO_CAP, NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.mip.highs import Job
from popmatch.solvers.mip.program import Indices, Program, Values
from popmatch.solvers.purchase.plan import CLOSED, FULL, OPEN, Plan
from popmatch.solvers.purchase.presolve import Reduced

_LARGEST_COST = 1e6  # that HiGHS is shown
_HIGHS = {
    # Local search does the work of HiGHS's heuristics, and the first bound is nearly exact.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


class PriceModel:
    """The program for a problem. Its costs are right for every plan no dearer than `best`."""

    def __init__(self, problem: Reduced, best: Plan | None) -> None:
        cost, self._unit, self._scale = _objective(problem.market, best)
        lists, kind = problem.market.lists.distinct()
        self._weight, self._given = np.bincount(kind), problem
        self._problem = replace(problem, market=replace(problem.market, lists=lists))
        self._program = Program()
        self._add_flags()
        self._add_people()
        self._add_popularity()
        self._add_pools(np.array([units / self._scale for units in cost]))
        self._matrix = self._program.matrix()

    def relaxed(self) -> Job:
        return Job(self._matrix._replace(whole=0 * self._matrix.whole), {})

    def exact(self, start: Plan | None) -> Job:
        """Return the integer program, with the flags of a plan for HiGHS to complete."""
        values = None
        if start:
            states = np.where(self._problem.settled, self._problem.start, start.states)
            values = np.full(self._program.size, np.nan)
            values[self._open], values[self._stocked] = states == OPEN, states != CLOSED
        return Job(self._matrix, _HIGHS | {"mip_abs_gap": 0.5 / self._scale}, values)

    def plan(self, values: Values) -> Plan:
        """Round the flags of a solution, and redo the rest in whole numbers."""
        is_open, stocked = values[self._open] > 0.5, values[self._stocked] > 0.5
        states = np.where(is_open, OPEN, np.where(stocked, FULL, CLOSED))
        return self._given.plan(states.astype(np.int8))

    def bound(self, objective: float) -> int:
        """Return the least cost that a bound from HiGHS allows, given its floating point."""
        if not math.isfinite(objective):
            return 0
        doubt = 1e-3 + 1e-10 * abs(objective)
        return math.ceil((objective - doubt) * self._scale) * self._unit

    def _add_flags(self) -> None:
        problem, program = self._problem, self._program
        pools, settled, empty = problem.market.pools, problem.settled, problem.start == CLOSED
        self._always_open = always = settled & (problem.start == OPEN)
        self._open = program.variables(pools, lower=always, upper=always | ~settled, whole=True)
        self._stocked = program.variables(pools, lower=~empty, upper=~(empty & settled), whole=True)
        self._at_most(self._open[empty], self._stocked[empty])

    def _add_people(self) -> None:
        problem, market = self._problem, self._problem.market
        lists, owner, item = market.lists, market.lists.owner, market.lists.item
        self._uncontested = self._both(self._open)[item]
        self._safe = (self._always_open[: market.items] & (market.group == NO_GROUP))[item]
        self._in_doubt = ~market.reach(problem.settled & ~self._always_open)[item] & ~self._safe
        fallback = lists.best_rank(self._safe)
        # A sole first choice in stock is held free exactly when it is uncontested.
        self._implied = problem.sole_fans & ~market.shut[item] & self._in_doubt
        chosen = (self._safe | self._in_doubt) & ~problem.needless & ~self._implied
        self._free = np.where(self._implied, self._uncontested, self._some(chosen))
        self._dear = self._some(~problem.below_stock & (lists.rank < fallback[owner]))
        has_fallback = np.bincount(owner[self._safe], minlength=lists.people) > 0
        self._out = self._some(~has_fallback & (not problem.place_all))

        people = self._program.rows(lists.people, lower=1, upper=1)
        self._add(people[owner], self._free)
        self._add(people[owner], self._dear)
        self._add(people, self._out)
        unplaced = self._program.rows(1, upper=problem.most_unplaced)
        self._add(np.repeat(unplaced, lists.people), self._out, self._weight)

    def _add_popularity(self) -> None:
        market, free, dear = self._problem.market, self._free, self._dear
        lists, doubt = market.lists, self._in_doubt & ~self._implied
        one, other = lists.pairs()
        below, level = lists.rank[other] > lists.rank[one], lists.rank[other] >= lists.rank[one]
        exists, may_shut = self._both(self._stocked)[lists.item], market.shut[lists.item]

        rows = self._rows(doubt & (free >= 0))  # a free seat is uncontested
        self._add(rows, free)
        self._add(rows, self._uncontested, -1)

        rows = self._rows(doubt, upper=1)  # what someone passes over, or holds dear, is contested
        self._add(rows, self._uncontested)
        self._add(rows, self._out[lists.owner])
        self._add(rows[one[below]], free[other[below]])
        self._add(rows[one[level]], dear[other[level]])

        rows = self._rows(may_shut & (dear >= 0))  # a dear seat exists, and is contested
        self._add(rows, dear)
        self._add(rows, self._uncontested)
        self._add(rows, exists, -1)

        rows = self._rows(may_shut, upper=1)  # below what exists, no seat is dear or needless
        place, dearest = self._problem.dearness
        needless = below & (place[other] >= dearest[one])
        self._add(rows, exists)
        self._add(rows[one[below]], dear[other[below]])
        self._add(rows[one[needless]], free[other[needless]])

    def _add_pools(self, cost: Values) -> None:
        market, program = self._problem.market, self._program
        item, weight = market.lists.item, self._weight[market.lists.owner]
        room = np.minimum(market.capacity, self._given.market.people + 1)
        most = np.where(
            market.max_capacity == NO_CAP, np.inf, market.max_capacity - market.capacity
        )
        loads = program.rows(market.pools, upper=room)
        program.add(loads, program.variables(market.pools, upper=most, cost=cost), -1)
        # A contested pool is full. Counting only its dear seats keeps the relaxation tight.
        filled = self._rows((room > 0) & ~self._always_open, upper=-room)
        self._add(filled, self._open, -room)
        for pool in (item, market.group[item]):
            inside = pool != NO_GROUP
            self._add(np.where(inside, loads[pool], -1), self._free, weight)
            self._add(np.where(inside, loads[pool], -1), self._dear, weight)
            self._add(np.where(inside, filled[pool], -1), self._dear, -weight)

    def _both(self, flag: Indices) -> Indices:
        """Return a variable for each item: its own flag and that of its group."""
        market, program = self._problem.market, self._program
        grouped = np.flatnonzero(market.group != NO_GROUP)
        both = flag[: market.items].copy()
        both[grouped] = program.variables(len(grouped))
        rows = program.rows(len(grouped), upper=1)
        program.add(rows, both[grouped], -1)
        for part in (flag[grouped], flag[market.group[grouped]]):
            self._at_most(both[grouped], part)
            program.add(rows, part)
        return both

    def _at_most(self, small: Indices, large: Indices) -> None:
        rows = self._program.rows(len(small), upper=0)
        self._program.add(rows, small)
        self._program.add(rows, large, -1)

    def _some(self, wanted: Flags) -> Indices:
        numbers = np.full(len(wanted), -1)
        numbers[wanted] = self._program.variables(int(wanted.sum()))
        return numbers

    def _rows(self, wanted: Flags, upper: Ints | int = 0) -> Indices:
        numbers = np.full(len(wanted), -1)
        bounds = np.broadcast_to(upper, len(wanted))[wanted]
        numbers[wanted] = self._program.rows(len(bounds), upper=bounds)
        return numbers

    def _add(self, rows: Indices, variables: Indices, weight: Ints | int = 1) -> None:
        real = (rows >= 0) & (variables >= 0)
        self._program.add(rows[real], variables[real], np.broadcast_to(weight, len(rows))[real])


def _objective(market: Problem, best: Plan | None) -> tuple[list[int], int, float]:
    """Return small whole costs that are right for plans up to `best`, their unit and a scale."""
    cost: list[int] = np.where(market.max_capacity > market.capacity, market.cost, 0).tolist()
    limit = max(cost) if best is None else best.cost
    unit = math.gcd(*(units for units in cost if units <= limit)) or 1
    cost = [min(units // unit, limit // unit + 1) for units in cost]
    return cost, unit, max(max(cost) / _LARGEST_COST, 1.0)
