"""The least margin as an integer program, whose only integers are the prices of `prices`.

A margin is a sum of parts that are never negative: each person's temptation plus the price of
their seat, and the price of each empty seat. To keep that true of fractional answers too, there is
a variable for each *way* of holding an option: at each price, and with each temptation.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.lists import Ints
from popmatch.core.market import NO_GROUP, Market
from popmatch.fallback.kinds import Kinds
from popmatch.fallback.transport import item_prices
from popmatch.fallback.trim import scarce
from popmatch.solvers.mip.program import Indices, Matrix, Program, Values

_LEVELS = np.array([1, 2])
# Price and temptation. A temptation of 1 is no better than staying unplaced.
_SEATED = ((0, 0), (1, -1), (1, 0), (2, -1), (2, 0))
_UNPLACED = ((0, 0), (0, 1))


class Model(NamedTuple):
    market: Market
    matrix: Matrix
    flags: Indices  # by level and pool: a seat costs this much or more, its group's price included

    def start(self, price: Ints) -> Values:
        """Return the partial solution that has these prices."""
        market = self.market
        charge = np.append(item_prices(market, price)[:-1], price[market.items :])
        values = np.full(len(self.matrix.cost), np.nan)
        values[self.flags] = charge >= _LEVELS[:, None]
        return values

    def price(self, values: Values) -> Ints:
        """Return the prices of a solution."""
        price: Ints = np.rint(values[self.flags]).astype(np.int64).sum(axis=0)
        grouped = np.flatnonzero(self.market.group != NO_GROUP)
        price[grouped] -= price[self.market.group[grouped]]
        return price


class _Ways(NamedTuple):
    """How many people hold each of these entries at one price and temptation."""

    price: int
    temptation: int
    entry: Indices
    variable: Indices


def model(market: Market, kinds: Kinds) -> Model:
    program, item = Program(), kinds.options.item
    flags = _flags(program, market)
    priced = np.append(market.reach(scarce(market)), False)[item]
    everyone = program.rows(len(kinds.count), lower=kinds.count, upper=kinds.count)
    ways = []
    for table, among in ((_SEATED, item < market.items), (_UNPLACED, item == market.items)):
        for price, temptation in table:
            entry = np.flatnonzero(among & priced if price else among)
            variable = program.variables(len(entry), upper=np.inf, cost=temptation)
            program.add(everyone[kinds.owner[entry]], variable)
            ways.append(_Ways(price, temptation, entry, variable))
    for level, flag in zip(_LEVELS, flags, strict=True):
        _obey_prices(program, market, kinds, ways, level, flag)
    _fit_seats(program, market, item, ways[: len(_SEATED)], flags)
    return Model(market, program.matrix(), flags)


def _flags(program: Program, market: Market) -> Indices:
    """Add the flags, at the price of all seats. Only a pool that can run out needs a price."""
    grouped, short = np.flatnonzero(market.group != NO_GROUP), scarce(market)
    group, cost = market.group[grouped], market.capacity.copy()
    np.subtract.at(cost, group, cost[grouped])
    upper = np.append(market.reach(short), short[market.items :])
    flags = np.array(
        [program.variables(market.pools, upper=upper, cost=cost, whole=True) for _ in _LEVELS]
    )
    for less, more in ((flags[1], flags[0]), (flags[:, group].ravel(), flags[:, grouped].ravel())):
        rows = program.rows(len(less), upper=0)
        program.add(rows, less)
        program.add(rows, more, -1)
    return flags


def _obey_prices(
    program: Program, market: Market, kinds: Kinds, ways: list[_Ways], level: int, flag: Indices
) -> None:
    """Allow a way only if each item on the list is on the side of `level` that it needs."""
    item, count = kinds.options.item, kinds.count[kinds.owner]
    dear, cheap = program.rows(len(item), upper=0), program.rows(len(item), upper=count)
    real = item < market.items
    program.add(dear[real], flag[item[real]], -count[real])
    program.add(cheap[real], flag[item[real]], count[real])
    other, held, vote = kinds.pairs
    for price, temptation, entry, variable in ways:
        program.add((dear if price >= level else cheap)[entry], variable)
        number = np.full(len(item), -1)
        number[entry] = variable
        tempts = (number[held] >= 0) & (other != held) & (vote - temptation >= level)
        program.add(dear[other[tempts]], number[held[tempts]])


def _fit_seats(
    program: Program, market: Market, item: Indices, ways: list[_Ways], flags: Indices
) -> None:
    """Keep within each room, counting the seats held at each price apart."""
    items, room = np.arange(market.items), market.capacity[: market.items]
    at_price = [program.rows(market.items, upper=room * (price == 0)) for price in range(3)]
    for level, flag in zip(_LEVELS, flags, strict=True):
        program.add(at_price[level - 1], flag[items], room)
        program.add(at_price[level], flag[items], -room)
    for price, _, entry, variable in ways:
        program.add(at_price[price][item[entry]], variable)
    if not market.has_groups:
        return

    inside = np.flatnonzero(market.group != NO_GROUP)
    group, limit = market.group[inside], market.capacity[market.items :]
    within = program.rows(len(limit), upper=limit)
    for _, _, entry, variable in ways:
        grouped = market.group[item[entry]] != NO_GROUP
        program.add(within[market.group[item[entry[grouped]]] - market.items], variable[grouped])
    # A dear seat is paid for by its item's own price, or else is one of a dear group's places.
    for level, flag in zip(_LEVELS, flags, strict=True):
        paid, places = program.rows(market.items, upper=0), program.rows(len(limit), upper=0)
        by_group = program.variables(len(inside), upper=np.inf)
        program.add(paid, flag[items], -room)
        program.add(paid[inside], flag[group], room[inside])
        program.add(paid[inside], by_group, -1)
        program.add(places[group - market.items], by_group)
        program.add(places, flag[market.items :], -limit)
        for price, _, entry, variable in ways:
            if price >= level:
                program.add(paid[item[entry]], variable)
