"""The price model's rows about pools: stock, cap and link. `model.py` has their algebra."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popmatch.core.lists import Flags, Ints
from popmatch.model.market import NO_GROUP
from popmatch.solvers.mip.program import Values
from popmatch.solvers.purchase.model import Model
from popmatch.solvers.purchase.plan import CLOSED, CONTESTED, OPEN, STATES, cell_of

HARD = -1  # in place of a cost: the row allows no excess
_LARGEST_COST = 2**40  # so that a float holds each exactly
_KIND = 2**32
_STOCK, _CAP, _LINK = 0, _KIND, 2 * _KIND
_GROUP_STATE = np.array([OPEN, OPEN, CONTESTED, CLOSED])  # under which an item has each state


class Terms(NamedTuple):
    row: Ints
    cell: Ints
    weight: Ints


class _Block(NamedTuple):
    """Some rows, numbered from 0."""

    key: Ints
    cost: Ints
    is_equality: Flags
    loads: Terms
    shares: Terms


@dataclass(frozen=True, eq=False)
class Rows:
    """Each row is `Σ weight · load(cell) + Σ weight · share(cell) <= excess`, or an equality.

    Costs are in multiples of `unit`. They overstate no plan that is under the cutoff.
    """

    unit: int
    key: Ints  # rising: the row's kind and cell, by which it is known in a narrower model
    cost: Ints  # of each unit of excess, or HARD
    is_equality: Flags
    loads: Terms
    shares: Terms

    @staticmethod
    def of(model: Model, cutoff: int) -> "Rows":
        """Only plans that cost less than `cutoff` are of interest."""
        market = model.demand.market
        cost, unit = _small_costs(model, cutoff)
        capacity = np.append(market.capacity, model.demand.most_unplaced)
        max_capacity = np.append(market.max_capacity, model.demand.most_unplaced)
        is_for_sale = max_capacity > capacity

        holder, part = _parts(model)
        most = np.bincount(holder, (model.takers + model.seated)[part], model.allowed.size)
        pool, state = np.divmod(np.arange(model.allowed.size), STATES)
        holds = model.allowed.ravel() & (state != CLOSED)

        def limit(kind: int, wanted: Flags, seats: Ints, cost: Ints, is_equality: Flags) -> _Block:
            cells, row = np.flatnonzero(wanted), np.cumsum(wanted) - 1
            counts = wanted[holder]
            loads = Terms(row[holder[counts]], part[counts], np.ones_like(part[counts]))
            seats = np.minimum(seats[pool[cells]], market.people + 1)
            shares = Terms(row[cells], cells, -seats)
            return _Block(kind + cells, cost[pool[cells]], is_equality[cells], loads, shares)

        must_fill = (state == CONTESTED) & (capacity[pool] > 0)
        has_stock_row = holds & (must_fill | (most > capacity[pool]))
        has_cap_row = holds & is_for_sale[pool] & (most > max_capacity[pool])
        stock = limit(_STOCK, has_stock_row, capacity, np.where(is_for_sale, cost, HARD), must_fill)
        caps = limit(
            _CAP, has_cap_row, max_capacity, np.full_like(cost, HARD), np.zeros_like(must_fill)
        )
        return Rows(unit, *_stacked([stock, caps, _links(model)]))

    def __len__(self) -> int:
        return len(self.cost)

    @property
    def cell(self) -> Ints:
        """The cell that each row is about."""
        return self.key % _KIND

    def carried(self, earlier: "Rows", multipliers: Values) -> Values:
        """Return the multipliers that these rows had among the earlier ones."""
        _, here, there = np.intersect1d(self.key, earlier.key, True, return_indices=True)
        carried = np.zeros(len(self))
        carried[here] = multipliers[there]
        return carried


def _small_costs(model: Model, cutoff: int) -> tuple[Ints, int]:
    """Return each pool's cost as a whole number of a common unit, and that unit."""
    market = model.demand.market
    cost: list[int] = np.where(market.max_capacity > market.capacity, market.cost, 0).tolist()
    affordable = {units for units in cost if units < cutoff}
    unit = math.gcd(*affordable) or max(cutoff, 1)
    too_dear = -(-cutoff // unit) * unit  # one such copy rules a plan out, whatever it costs
    cost = [units if units < cutoff else too_dear for units in cost]
    unit *= max(cost, default=0) // unit // _LARGEST_COST + 1
    return np.array([*(units // unit for units in cost), 0], np.int64), unit


def _parts(model: Model) -> tuple[Ints, Ints]:
    """Return pairs of cells, where the load of the first includes the people of the second."""
    group = np.append(model.demand.market.group, NO_GROUP)
    cells = np.flatnonzero(model.takers + model.seated)
    pool, state = np.divmod(cells, STATES)
    above = group[np.minimum(pool, len(group) - 1)]
    has_group = above != NO_GROUP
    of_groups = cell_of(above, _GROUP_STATE[state])[has_group]
    return np.append(cells, of_groups), np.append(cells, cells[has_group])


def _links(model: Model) -> _Block:
    """Tie each item to its group. A row weighs as much as the people who pull on the item."""
    market = model.demand.market
    items = np.flatnonzero((market.group != NO_GROUP) & model.unsettled[market.group])
    is_linked = model.allowed[items]
    is_linked[:, CLOSED] &= market.capacity[items] > 0  # an empty item may close on its own
    place, state = np.nonzero(is_linked)
    pairs, row = np.unique(cell_of(items[place], _GROUP_STATE[state]), return_inverse=True)
    item, group_state = np.divmod(pairs, STATES)
    weight = np.bincount(market.lists.item, minlength=market.items)[item] // 2 + 1
    shares = Terms(
        np.append(row, np.arange(len(pairs))),
        np.append(cell_of(items[place], state), cell_of(market.group[item], group_state)),
        np.append(weight[row], -weight),
    )
    no_loads = Terms(*np.zeros((3, 0), np.int64))
    hard, is_equality = np.full(len(pairs), HARD), np.zeros(len(pairs), np.bool_)
    return _Block(_LINK + pairs, hard, is_equality, no_loads, shares)


def _stacked(blocks: list[_Block]) -> _Block:
    firsts = np.cumsum([0, *(len(block.cost) for block in blocks[:-1])])

    def joined(parts: list[Terms]) -> Terms:
        moved = [
            part._replace(row=part.row + first) for part, first in zip(parts, firsts, strict=True)
        ]
        return Terms(
            *(np.concatenate(column, dtype=np.int64) for column in zip(*moved, strict=True))
        )

    return _Block(
        np.concatenate([block.key for block in blocks]),
        np.concatenate([block.cost for block in blocks]),
        np.concatenate([block.is_equality for block in blocks]),
        joined([block.loads for block in blocks]),
        joined([block.shares for block in blocks]),
    )
