"""A smaller margin than the best so far, as an integer program whose only integers are prices.

In a plain problem a price is 0, 1 or 2. A margin is a sum of parts that are never negative: each
person's surplus plus the price of their seat, and the price of each empty seat. To keep that true
of fractional answers too, there is a variable for each *way* of holding an option: at each price,
and with each surplus. With flag(l, j) = 1 where pool j costs l or more, its group's price included:

    minimise  Σ surplus(w)·people(w) + Σ capacity(j)·(flag(l, j) − flag(l, group of j))  ≤  target

    Σ people(w) over the ways of k = count(k)                              for each kind k
    Σ people(w) that need b to cost l or more ≤ count(k)·flag(l, b)        for each option b of k
    Σ people(w) that hold b for less than l ≤ count(k)·(1 − flag(l, b))    for each option b of k
    Σ people(w) that hold b at price p ≤ seats(b)·(flag(p, b) − flag(p + 1, b))    for each item b
    Σ people(w) that hold an item of g ≤ capacity(g)                       for each group g

A way needs b to cost at least its holder's vote for b, less their surplus.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.lists import UNPLACED, Flags, Ints
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.prices import Judged, duals_of, realise
from popmatch.solvers.margin.program import within_target
from popmatch.solvers.mip.program import Indices, Program, Values
from popmatch.solvers.trim import greatest_loads, may_fill

_LEVELS = (1, 2)
# Price and surplus. A surplus of 1 is no better than staying unplaced.
_SEATED = ((0, 0), (1, -1), (1, 0), (2, -1), (2, 0))


class _Level(NamedTuple):
    """What can cost this much or more, in an answer that meets the target."""

    pools: Flags
    all_better: Flags  # for each entry: all that its owner likes better, at once


class _Ways(NamedTuple):
    """How many people hold each of these entries at one price and surplus."""

    price: int
    surplus: int
    entry: Indices
    variable: Indices


class PriceModel:
    """The program for a trimmed plain problem. It is infeasible if no margin meets the `target`."""

    def __init__(self, problem: Problem, kinds: Kinds, target: int) -> None:
        self._problem, program = problem, Program()
        levels = _levels(problem, kinds, target)
        self._flags = _flags(program, problem, levels)
        ways = _ways(program, problem, kinds, levels)
        for level, flag in zip(_LEVELS, self._flags, strict=True):
            _obey_prices(program, kinds, ways, level, flag)
        seated = ways[: len(_SEATED)]
        _fit_items(program, problem, kinds, seated, self._flags)
        if problem.has_groups:
            _fit_groups(program, problem, kinds, seated, self._flags)
        self.matrix = within_target(program, target)

    def read(self, values: Values) -> Judged:
        price = np.rint(values[self._flags]).astype(np.int64).sum(axis=0)
        return realise(self._problem, duals_of(self._problem, np.append(price, [0, 0])))


def _levels(problem: Problem, kinds: Kinds, target: int) -> tuple[_Level, _Level]:
    """Rule out the prices that would add more than the target to the margin.

    Each seat at price 2 adds 1 or more. So does each at price 1, unless its holder has a surplus of
    -1, for which all that they like better must cost 2.
    """
    second = _level(problem, kinds, problem.capacity, target)
    takers = problem.spread_loads(kinds.options, kinds.count[kinds.owner] * second.all_better)
    return _level(problem, kinds, np.maximum(problem.capacity - takers, 0), target), second


def _level(problem: Problem, kinds: Kinds, toll: Ints, target: int) -> _Level:
    """`toll` is the least that a pool adds to the margin, if its own dual lifts it this far."""
    toll = np.where(may_fill(problem)[:-1], toll, target + 1)
    items, is_grouped = np.arange(problem.items), problem.group != NO_GROUP
    outermost = np.where(is_grouped, problem.group, items)
    toll[items] = np.minimum(toll[items], toll[outermost])
    # Tolls add up along a list, but the items of one group may share theirs.
    item, owner = kinds.options.item, kinds.owner.astype(np.int64)
    key = owner * (problem.pools + 1) + np.append(outermost, problem.pools)[item]
    own = np.append(toll[items], 0)[item]
    counts = own > target
    counts[np.unique(key, return_index=True)[1]] = True
    return _Level(toll <= target, kinds.before(own * counts) <= target)


def _flags(program: Program, problem: Problem, levels: tuple[_Level, _Level]) -> Indices:
    """Add the flags by level and pool. An item that cannot fill shares those of its group."""
    grouped, has_dual = np.flatnonzero(problem.group != NO_GROUP), may_fill(problem)[:-1]
    group, cost = problem.group[grouped], np.where(has_dual, problem.capacity, 0)
    np.subtract.at(cost, group, cost[grouped])
    flags = np.array(
        [program.variables(problem.pools, upper=x.pools, cost=cost, whole=True) for x in levels]
    )
    sharing = grouped[~has_dual[grouped]]
    flags[:, sharing] = flags[:, problem.group[sharing]]
    for less, more in ((flags[1], flags[0]), (flags[:, group].ravel(), flags[:, grouped].ravel())):
        rows = program.rows(len(less), upper=0)
        program.add(rows, less)
        program.add(rows, more, -1)
    return flags


def _ways(
    program: Program, problem: Problem, kinds: Kinds, levels: tuple[_Level, _Level]
) -> list[_Ways]:
    """Add the seated ways, and then those of staying unplaced."""
    item, (first, second) = kinds.options.item, levels
    is_unplaced = item == UNPLACED
    may_cost = [~is_unplaced, *(np.append(x.pools[: problem.items], False)[item] for x in levels)]
    may_have = {-1: first.all_better & second.all_better, 0: first.all_better}
    tables = [(price, surplus, may_cost[price] & may_have[surplus]) for price, surplus in _SEATED]
    tables += [(0, 0, is_unplaced & may_have[0]), (0, 1, is_unplaced)]
    everyone, ways = program.rows(len(kinds.count), lower=kinds.count, upper=kinds.count), []
    for price, surplus, among in tables:
        entry = np.flatnonzero(among)
        variable = program.variables(len(entry), upper=np.inf, cost=surplus)
        program.add(everyone[kinds.owner[entry]], variable)
        ways.append(_Ways(price, surplus, entry, variable))
    return ways


def _obey_prices(
    program: Program, kinds: Kinds, ways: list[_Ways], level: int, flag: Indices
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


def _fit_items(
    program: Program, problem: Problem, kinds: Kinds, ways: list[_Ways], flags: Indices
) -> None:
    """Keep within each item's seats, counting those held at each price apart."""
    items, seats = np.arange(problem.items), greatest_loads(problem)[: problem.items]
    at_price = [program.rows(problem.items, upper=seats * (price == 0)) for price in range(3)]
    for level, flag in zip(_LEVELS, flags, strict=True):
        program.add(at_price[level - 1], flag[items], seats)
        program.add(at_price[level], flag[items], -seats)
    for price, _, entry, variable in ways:
        program.add(at_price[price][kinds.options.item[entry]], variable)


def _fit_groups(
    program: Program, problem: Problem, kinds: Kinds, ways: list[_Ways], flags: Indices
) -> None:
    """Keep within each limit. A dear seat is paid for by its item's dual, or else its group's."""
    item, items = kinds.options.item, np.arange(problem.items)
    seats, inside = greatest_loads(problem)[items], np.flatnonzero(problem.group != NO_GROUP)
    group, limit = problem.group[inside], problem.capacity[problem.items :]
    within = program.rows(len(limit), upper=limit)
    for _, _, entry, variable in ways:
        grouped = problem.group[item[entry]] != NO_GROUP
        program.add(within[problem.group[item[entry[grouped]]] - problem.items], variable[grouped])
    for level, flag in zip(_LEVELS, flags, strict=True):
        paid, places = program.rows(problem.items, upper=0), program.rows(len(limit), upper=0)
        by_group = program.variables(len(inside), upper=np.inf)
        program.add(paid, flag[items], -seats)
        program.add(paid[inside], flag[group], seats[inside])
        program.add(paid[inside], by_group, -1)
        program.add(places[group - problem.items], by_group)
        program.add(places, flag[problem.items :], -limit)
        for price, _, entry, variable in ways:
            if price >= level:
                program.add(paid[item[entry]], variable)
