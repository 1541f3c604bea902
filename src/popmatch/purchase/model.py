"""The price model: an integer program that chooses the states exactly.

Only the flags are whole; with them fixed it is a flow. A person holds an item either `free`
(uncontested) or `dear` (contested), or is `out`. In the arrays of variables and rows, -1 is none.
"""

from dataclasses import replace

import numpy as np

from popmatch.core.lists import Flags, Ints, Lists, ranges
from popmatch.core.market import NO_CAP, NO_GROUP
from popmatch.purchase.plan import CLOSED, FULL, OPEN, Plan, States
from popmatch.purchase.presolve import Reduced, first_rank
from popmatch.search.program import Indices, Program, Values


class PriceModel:
    """The program for a problem, whose objective charges `cost` for one more of each pool."""

    def __init__(self, problem: Reduced, cost: Values) -> None:
        lists, self._weight = distinct(problem.market.lists)
        self._people = problem.market.people
        self._problem = replace(problem, market=replace(problem.market, lists=lists))
        self.program = Program()
        self._add_flags()
        self._add_people()
        self._add_popularity()
        self._add_pools(cost)

    def start(self, plan: Plan) -> Values:
        """Return a plan's flags, for HiGHS to complete."""
        states = np.where(self._problem.settled, self._problem.start, plan.states)
        values = np.full(self.program.size, np.nan)
        values[self._open], values[self._stocked] = states == OPEN, states != CLOSED
        return values

    def states(self, values: Values) -> States:
        is_open, stocked = values[self._open] > 0.5, values[self._stocked] > 0.5
        return np.where(is_open, OPEN, np.where(stocked, FULL, CLOSED)).astype(np.int8)

    def _add_flags(self) -> None:
        problem, program = self._problem, self.program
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
        fallback = first_rank(lists, self._safe)
        # A sole first choice in stock is held free exactly when it is uncontested.
        self._implied = problem.sole_fans & ~market.shut[item] & self._in_doubt
        chosen = (self._safe | self._in_doubt) & ~problem.needless & ~self._implied
        self._free = np.where(self._implied, self._uncontested, self._some(chosen))
        self._dear = self._some(~problem.below_stock & (lists.rank < fallback[owner]))
        has_fallback = np.bincount(owner[self._safe], minlength=lists.people) > 0
        self._out = self._some(~has_fallback & (not problem.place_all))

        people = self.program.rows(lists.people, lower=1, upper=1)
        self._add(people[owner], self._free)
        self._add(people[owner], self._dear)
        self._add(people, self._out)

    def _add_popularity(self) -> None:
        market, free, dear = self._problem.market, self._free, self._dear
        lists, doubt = market.lists, self._in_doubt & ~self._implied
        one, other = _pairs(lists)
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
        market, program = self._problem.market, self.program
        item, weight = market.lists.item, self._weight[market.lists.owner]
        room = np.minimum(market.room, self._people + 1)
        most = np.where(market.cap == NO_CAP, np.inf, market.cap - market.room)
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
        market, program = self._problem.market, self.program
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
        rows = self.program.rows(len(small), upper=0)
        self.program.add(rows, small)
        self.program.add(rows, large, -1)

    def _some(self, wanted: Flags) -> Indices:
        numbers = np.full(len(wanted), -1)
        numbers[wanted] = self.program.variables(int(wanted.sum()))
        return numbers

    def _rows(self, wanted: Flags, upper: Ints | int = 0) -> Indices:
        numbers = np.full(len(wanted), -1)
        bounds = np.broadcast_to(upper, len(wanted))[wanted]
        numbers[wanted] = self.program.rows(len(bounds), upper=bounds)
        return numbers

    def _add(self, rows: Indices, variables: Indices, weight: Ints | int = 1) -> None:
        real = (rows >= 0) & (variables >= 0)
        self.program.add(rows[real], variables[real], np.broadcast_to(weight, len(rows))[real])


def distinct(lists: Lists) -> tuple[Lists, Ints]:
    """Return each different list once, and how many people have it."""
    new_tier = np.diff(lists.rank, prepend=0) != 0
    new_tier[lists.start[:-1][lists.lengths > 0]] = True
    entries = lists.item.astype(np.int64) * 2 + new_tier
    first: dict[bytes, int] = {}
    same = [first.setdefault(entries[lists.span(a)].tobytes(), a) for a in range(lists.people)]
    people, weight = np.unique(np.array(same, np.int64), return_counts=True)
    return lists.take(people), weight


def _pairs(lists: Lists) -> tuple[Indices, Indices]:
    """Return every ordered pair of entries of one person."""
    lengths = lists.lengths[lists.owner]
    return np.repeat(np.arange(len(lengths)), lengths), ranges(lists.start[lists.owner], lengths)
