"""Lower bounds on a purchase, in whole numbers: each is a proof, whatever floating point did."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from popmatch.core.lists import Ids, Ints
from popmatch.solvers.mip.program import Values
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.purchase.model import Model
from popmatch.solvers.purchase.plan import STATES, Demand, Impossible, for_sale, overflow
from popmatch.solvers.purchase.rows import HARD, Rows

_LARGEST_SUM = 2**60  # leaves room in 64 bits for a difference, and for the error of the estimate
_LARGEST_MULTIPLIER = 2.0**60
_FINEST_BITS = 24
_WORTHWHILE = 0.05  # the share of a model that narrowing must remove


class Multipliers(NamedTuple):
    """One for each row of the price model, but for the rows of choice."""

    need: Values
    bar: Values
    row: Values  # of `Rows`


@dataclass(frozen=True, eq=False)
class Lagrangian:
    """The bound from any multipliers: each person and each pool makes its cheapest choice alone.

    A plan's cost is at least its cost plus each row's multiplier times its slack, which is 0 or
    less. That sum falls apart by person and by pool. What a choice costs beyond the cheapest is
    its *reduced cost*, and a plan that makes it costs that much more than the bound.
    """

    model: Model
    unit: int  # every plan's cost, as the rows count it, is a multiple of this
    scale: Fraction  # the figures below count this many to a `unit`
    total: int
    reduced_options: Ints
    reduced_states: Ints

    @staticmethod
    def of(model: Model, rows: Rows, multipliers: Multipliers) -> "Lagrangian":
        scale, need, bar, row = _fixed_point(model, rows, multipliers)
        cells, loads, shares = model.allowed.size, rows.loads, rows.shares
        price = _totals(loads.cell, loads.weight * row[loads.row], cells)
        options = price[model.cell] + need + model.over_bars(bar)
        cheapest_option = np.minimum.reduceat(options, model.start[:-1])

        states = _totals(shares.cell, shares.weight * row[shares.row], cells)
        states = (states - _totals(model.cell, need, cells)).reshape(-1, STATES)
        states -= _totals(model.bars.cell, bar, cells).reshape(-1, STATES).cumsum(axis=1)
        cheapest_state = states.min(axis=1, where=model.allowed, initial=_LARGEST_SUM * 2)

        total = int(cheapest_option.sum() + cheapest_state.sum() + price @ model.seated)
        reduced = options - cheapest_option[model.owner], states - cheapest_state[:, None]
        return Lagrangian(model, rows.unit, scale, total, *reduced)

    @property
    def value(self) -> Fraction:
        return self.total / self.scale * self.unit

    @property
    def bound(self) -> int:
        return math.ceil(self.total / self.scale) * self.unit

    def narrowed(self, cutoff: int) -> Model | None:
        """Return the model without what no plan under `cutoff` can use, if that is worth the time.

        Raise `Impossible` if nothing is left.
        """
        spare = math.floor((cutoff - 1) // self.unit * self.scale) - self.total
        spare = min(spare, 4 * _LARGEST_SUM)
        states, options = self.reduced_states <= spare, self.reduced_options <= spare
        lost_states = np.count_nonzero(self.model.allowed & ~states)
        lost_options = np.count_nonzero(~options)
        if (
            lost_states <= _WORTHWHILE * self.model.unsettled.sum()
            and lost_options <= _WORTHWHILE * len(options)
        ):
            return None
        return self.model.narrowed(states, options)


def counting_bound(demand: Demand) -> int:
    """Return what it costs just to have enough seats, given that something must be bought."""
    market = demand.market
    extra = for_sale(market)
    if not len(extra.pool):
        raise Impossible
    one_copy = int(market.cost[extra.pool].min())
    is_limited = market.has_groups or (market.max_capacity < market.people).any()
    if not (demand.place_all and is_limited):
        return one_copy
    lists = market.lists.take(np.flatnonzero(market.lists.lengths))
    anyhow = Network(market, lists, extra=extra).cheapest(
        [Objective(extra=market.cost[extra.pool])]
    )
    if anyhow is None:
        raise Impossible
    return max(one_copy, market.price(overflow(market, anyhow.seats)))


def _fixed_point(
    model: Model, rows: Rows, multipliers: Multipliers
) -> tuple[Fraction, Ints, Ints, Ints]:
    """Bring each multiplier into its range, and round it so finely that no sum overflows.

    Scaling by a power of two is exact, and rounding toward 0 stays within the range.
    """
    least = np.where(rows.is_equality, -_LARGEST_MULTIPLIER, 0)
    most = np.where(rows.cost == HARD, _LARGEST_MULTIPLIER, rows.cost)
    need = np.fmin(np.fmax(multipliers.need, 0), _LARGEST_MULTIPLIER)  # these also replace a NaN
    bar = np.fmin(np.fmax(multipliers.bar, 0), _LARGEST_MULTIPLIER)
    row = np.fmin(np.fmax(multipliers.row, least), most)

    loads, shares, size = rows.loads, rows.shares, np.abs(row)
    on_loads = (size[loads.row] * (model.takers + model.seated)[loads.cell]).sum()
    on_shares = (size[shares.row] * np.abs(shares.weight)).sum()
    magnitude = 2 * (need.sum() + bar.sum()) + size.sum() + on_loads + on_shares
    bits = min(math.floor(math.log2(_LARGEST_SUM / (magnitude + 1))), _FINEST_BITS)
    need, bar, row = ((values * 2.0**bits).astype(np.int64) for values in (need, bar, row))
    return Fraction(2) ** bits, need, bar, row


def _totals(cell: Ids | Ints, amounts: Ints, cells: int) -> Ints:
    totals = np.zeros(cells, np.int64)
    np.add.at(totals, cell, amounts)
    return totals
