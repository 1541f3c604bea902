"""The least margin as an integer program, whose only integers are the prices of `prices`.

A margin is a sum of parts that are never negative: each person's surplus plus the price of
their seat, and the price of each empty seat. To keep that true of fractional answers too, there is
a variable for each *way* of holding an option: at each price, and with each surplus.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.lists import UNPLACED
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.prices import Judged, duals_of, node_prices, realise
from popmatch.solvers.mip.program import Indices, Matrix, Program, Values
from popmatch.solvers.trim import may_fill

_LEVELS = np.array([1, 2])
# Price and surplus. A surplus of 1 is no better than staying unplaced.
_SEATED = ((0, 0), (1, -1), (1, 0), (2, -1), (2, 0))
_UNPLACED = ((0, 0), (0, 1))


class PriceModel:
    def __init__(self, problem: Problem, kinds: Kinds) -> None:
        self._problem = problem
        self.matrix, self._flags = _program(problem, kinds)

    def start(self, known: Judged) -> Values:
        """Return the partial solution that has these prices."""
        values = np.full(len(self.matrix.cost), np.nan)
        values[self._flags] = node_prices(self._problem, known.duals)[:-2] >= _LEVELS[:, None]
        return values

    def read(self, values: Values) -> Judged:
        price = np.rint(values[self._flags]).astype(np.int64).sum(axis=0)
        return realise(self._problem, duals_of(self._problem, np.append(price, [0, 0])))


class _Ways(NamedTuple):
    """How many people hold each of these entries at one price and surplus."""

    price: int
    surplus: int
    entry: Indices
    variable: Indices


def _program(problem: Problem, kinds: Kinds) -> tuple[Matrix, Indices]:
    program, item = Program(), kinds.options.item
    flags = _flags(program, problem)
    priced = np.append(problem.reach(may_fill(problem)[:-1]), False)[item]
    everyone = program.rows(len(kinds.count), lower=kinds.count, upper=kinds.count)
    ways = []
    for table, among in ((_SEATED, item != UNPLACED), (_UNPLACED, item == UNPLACED)):
        for price, surplus in table:
            entry = np.flatnonzero(among & priced if price else among)
            variable = program.variables(len(entry), upper=np.inf, cost=surplus)
            program.add(everyone[kinds.owner[entry]], variable)
            ways.append(_Ways(price, surplus, entry, variable))
    for level, flag in zip(_LEVELS, flags, strict=True):
        _obey_prices(program, problem, kinds, ways, level, flag)
    _fit_seats(program, problem, item, ways[: len(_SEATED)], flags)
    return program.matrix(), flags


def _flags(program: Program, problem: Problem) -> Indices:
    """Add the flags, at the price of all seats. Only a pool that can run out needs a price."""
    grouped, short = np.flatnonzero(problem.group != NO_GROUP), may_fill(problem)[:-1]
    group, cost = problem.group[grouped], problem.capacity.copy()
    np.subtract.at(cost, group, cost[grouped])
    upper = np.append(problem.reach(short), short[problem.items :])
    flags = np.array(
        [program.variables(problem.pools, upper=upper, cost=cost, whole=True) for _ in _LEVELS]
    )
    for less, more in ((flags[1], flags[0]), (flags[:, group].ravel(), flags[:, grouped].ravel())):
        rows = program.rows(len(less), upper=0)
        program.add(rows, less)
        program.add(rows, more, -1)
    return flags


def _obey_prices(
    program: Program, problem: Problem, kinds: Kinds, ways: list[_Ways], level: int, flag: Indices
) -> None:
    """Allow a way only if each item on the list is on the side of `level` that it needs."""
    item, count = kinds.options.item, kinds.count[kinds.owner]
    dear, cheap = program.rows(len(item), upper=0), program.rows(len(item), upper=count)
    real = item != UNPLACED
    program.add(dear[real], flag[item[real]], -count[real])
    program.add(cheap[real], flag[item[real]], count[real])
    other, held, vote = kinds.pairs
    for price, surplus, entry, variable in ways:
        program.add((dear if price >= level else cheap)[entry], variable)
        number = np.full(len(item), -1)
        number[entry] = variable
        tempts = (number[held] >= 0) & (other != held) & (vote - surplus >= level)
        program.add(dear[other[tempts]], number[held[tempts]])


def _fit_seats(
    program: Program, problem: Problem, item: Indices, ways: list[_Ways], flags: Indices
) -> None:
    """Keep within each capacity, counting the seats held at each price apart."""
    items, capacity = np.arange(problem.items), problem.capacity[: problem.items]
    at_price = [program.rows(problem.items, upper=capacity * (price == 0)) for price in range(3)]
    for level, flag in zip(_LEVELS, flags, strict=True):
        program.add(at_price[level - 1], flag[items], capacity)
        program.add(at_price[level], flag[items], -capacity)
    for price, _, entry, variable in ways:
        program.add(at_price[price][item[entry]], variable)
    if not problem.has_groups:
        return

    inside = np.flatnonzero(problem.group != NO_GROUP)
    group, limit = problem.group[inside], problem.capacity[problem.items :]
    within = program.rows(len(limit), upper=limit)
    for _, _, entry, variable in ways:
        grouped = problem.group[item[entry]] != NO_GROUP
        program.add(within[problem.group[item[entry[grouped]]] - problem.items], variable[grouped])
    # A dear seat is paid for by its item's own price, or else is one of a dear group's places.
    for level, flag in zip(_LEVELS, flags, strict=True):
        paid, places = program.rows(problem.items, upper=0), program.rows(len(limit), upper=0)
        by_group = program.variables(len(inside), upper=np.inf)
        program.add(paid, flag[items], -capacity)
        program.add(paid[inside], flag[group], capacity[inside])
        program.add(paid[inside], by_group, -1)
        program.add(places[group - problem.items], by_group)
        program.add(places, flag[problem.items :], -limit)
        for price, _, entry, variable in ways:
            if price >= level:
                program.add(paid[item[entry]], variable)
