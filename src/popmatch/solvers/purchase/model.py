"""The price model: the one statement of the problem, for the relaxation, the bound and HiGHS.

A *cell* is a pool in a state, and `share(cell)` is 1 if the pool is in that state. Each person
takes one *option*: a cell of an item that they list, or staying unplaced, which is one more pool.

    minimise  Σ cost(pool) · excess(cell)

    choice    Σ x(o) over a person's options = 1,  and  Σ share(c) over a pool's cells = 1
    need      x(o) <= share(cell of o)
    bar       Σ x(o) over options that pass over item b <= Σ share(c) over its cells that allow it
    stock     load(c) <= capacity · share(c) + excess(c), with equality if c is contested
    cap       load(c) <= max_capacity · share(c)
    link      Σ share(c) over an item's cells under one state of its group <= share(that state)

The bars are popularity. Item b must not be open if its person holds a worse open seat, a contested
one that is no better, or none. It must be closed if they hold a worse contested seat. A person's
options lie in this order, so that each bar is one range of them:

    open seats, best first;  unplaced;  contested seats, worst first

Only the shares need be whole, as the rest is then a flow. Giving each state its own stock row is
what makes the relaxation tight.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from popmatch.core.lists import Flags, Ids, Ints, offsets, ranges
from popmatch.model.market import NO_GROUP
from popmatch.solvers.mip.program import Values
from popmatch.solvers.purchase.plan import (
    CLOSED,
    CONTESTED,
    GROUP_CONTESTED,
    OPEN,
    STATES,
    Demand,
    Impossible,
    States,
    cell_of,
)
from popmatch.solvers.purchase.presolve import Presolved, presolve

_MOST_SWEEPS = 8  # of propagation: each is linear, and a chain of deductions may be long


class Bars(NamedTuple):
    """The options `first:end` need their item in the state of `cell`, or a later one."""

    first: Ids
    end: Ids
    cell: Ids


@dataclass(frozen=True, eq=False)
class Model:
    demand: Demand
    allowed: Flags  # for each pool and state; the last pool is the unplaced
    start: Ints  # person a has the options start[a]:start[a + 1]
    cell: Ids  # of each option
    bars: Bars  # in the order of the people
    seated: Ints  # for each cell: the people who have no choice left, and so are left out
    option_id: Ints  # rising numbers, which options and bars keep when the model is narrowed
    bar_id: Ints

    @staticmethod
    def of(demand: Demand) -> "Model":
        """Raise `Impossible` if it is plain that there is no plan."""
        presolved = presolve(demand)
        unplaced = np.arange(STATES) == OPEN
        allowed = np.vstack([presolved.allowed, unplaced])
        start, cell, bars = _options(demand, presolved)
        nobody, ids = np.zeros(allowed.size, np.int64), map(np.arange, (len(cell), len(bars.cell)))
        model = Model(demand, allowed, start, cell, bars, nobody, *ids).narrowed()
        # With like people side by side, a processor foresees the kernel's branches.
        return model.take(np.lexsort((np.diff(model.bar_start), np.diff(model.start))))

    @property
    def people(self) -> int:
        return len(self.start) - 1

    @cached_property
    def owner(self) -> Ids:
        """The person of each option."""
        return np.repeat(np.arange(self.people, dtype=np.int32), np.diff(self.start))

    @cached_property
    def bar_start(self) -> Ints:
        """Where each person's bars begin."""
        return offsets(np.bincount(self.owner[self.bars.first], minlength=self.people))

    @cached_property
    def unsettled(self) -> Flags:
        """The pools that have a choice of states."""
        return np.asarray(self.allowed.sum(axis=1) > 1)

    @cached_property
    def takers(self) -> Ints:
        """How many options each cell has."""
        return np.bincount(self.cell, minlength=self.allowed.size)

    def states(self, liking: Values) -> States:
        """Put each pool in the allowed state that is liked best, in the terms of a `Plan`."""
        market = self.demand.market
        best = np.where(self.allowed, liking, -np.inf).argmax(axis=1)
        states: States = best[:-1].astype(np.int8)
        # Where its group decides, an item needs no mark of its own.
        is_overruled = (market.group != NO_GROUP) & (states[market.group] != OPEN)
        own = states[: market.items]
        own[(own == GROUP_CONTESTED) | ((own == CONTESTED) & is_overruled)] = OPEN
        states[(states == CLOSED) & (market.capacity > 0)] = OPEN
        return states

    def narrowed(self, states: Flags | bool = True, options: Flags | bool = True) -> "Model":
        """Keep the marked states and options, and draw what follows. May raise `Impossible`."""
        model = replace(self, allowed=self.allowed & states)._without_lost(options)
        for _ in range(_MOST_SWEEPS):
            allowed = model._states_left()
            if np.array_equal(allowed, model.allowed):
                break
            model = replace(model, allowed=allowed)._without_lost(True)
        return model

    def take(self, people: Ints) -> "Model":
        """Return the model of these people, in this order."""
        lengths, bar_counts = np.diff(self.start)[people], np.diff(self.bar_start)[people]
        start, bars = offsets(lengths), ranges(self.bar_start[people], bar_counts)
        shift = np.repeat(start[:-1] - self.start[people], bar_counts).astype(np.int32)
        first, end, cell = (column[bars] for column in self.bars)
        return replace(
            self,
            start=start,
            cell=self.cell[ranges(self.start[people], lengths)],
            bars=Bars(first + shift, end + shift, cell),
            option_id=np.arange(start[-1]),
            bar_id=np.arange(len(bars)),
        )

    def _keeping(self, options: Flags, bars: Flags) -> "Model":
        """Drop all other options and bars, and the people who then have no option."""
        number = offsets(options).astype(np.int32)
        first, end = number[self.bars.first], number[self.bars.end]
        binds = (first < end) & bars
        start = number[self.start].astype(np.int64)
        return replace(
            self,
            start=start[np.append(True, np.diff(start) > 0)],
            cell=self.cell[options],
            bars=Bars(first[binds], end[binds], self.bars.cell[binds]),
            option_id=self.option_id[options],
            bar_id=self.bar_id[binds],
        )

    def over_bars(self, amounts: Ints) -> Ints:
        """Return for each option the total of an amount on each bar that covers it."""
        steps = np.zeros(len(self.cell) + 1, np.int64)
        np.add.at(steps, self.bars.first, amounts)
        np.subtract.at(steps, self.bars.end, amounts)
        return np.cumsum(steps[:-1])

    def _without_lost(self, options: Flags | bool) -> "Model":
        """Drop the options that no allowed state permits, and seat those who are left with one."""
        allowed = self.allowed
        from_here = np.cumsum(allowed[:, ::-1], axis=1)[:, ::-1]
        never_lets = (from_here == 0).ravel()
        always_lets = (from_here == from_here[:, :1]).ravel()
        is_barred = self.over_bars(never_lets[self.bars.cell].astype(np.int64)) > 0
        kept = allowed.ravel()[self.cell] & ~is_barred & options
        left = np.diff(offsets(kept)[self.start])
        if not (left.all() and allowed.any(axis=1).all()):
            raise Impossible

        binds = ~always_lets[self.bars.cell]
        is_tied = self.unsettled[self.cell // STATES] | (self.over_bars(binds.astype(np.int64)) > 0)
        sits = kept & (left == 1)[self.owner] & ~is_tied
        seated = self.seated + np.bincount(self.cell[sits], minlength=allowed.size)
        return replace(self._keeping(kept & ~sits, binds), seated=seated)

    def _states_left(self) -> Flags:
        """Rule out the states that would leave someone no option, or that a group rules out."""
        market, allowed = self.demand.market, self.allowed.copy()
        pool, state = np.divmod(self.cell[self.start[:-1][np.diff(self.start) == 1]], STATES)
        first, end, cell = self.bars
        person = self.owner[first]
        bars_all = (first == self.start[person]) & (end == self.start[person + 1])
        barred_pool, least_state = np.divmod(cell[bars_all], STATES)
        for each in range(STATES):
            allowed[pool[state != each], each] = False
            allowed[barred_pool[least_state > each], each] = False

        items = np.flatnonzero(market.group != NO_GROUP)
        of_group = allowed[market.group[items]]
        allowed[items, OPEN] &= of_group[:, OPEN]
        allowed[items, CONTESTED] &= of_group[:, OPEN]
        allowed[items, GROUP_CONTESTED] &= of_group[:, CONTESTED]
        allowed[items, CLOSED] &= of_group[:, CLOSED] | (market.capacity[items] == 0)
        return allowed


def _options(demand: Demand, presolved: Presolved) -> tuple[Ints, Ids, Bars]:
    """Lay out each person's options in order, and find the range of each bar."""
    market, (lists, allowed, may_be_first, needless) = demand.market, presolved
    item, rank = lists.item, lists.rank
    # Options sort by a key: the place of staying unplaced, less or more the height of the seat.
    # For a list of three, depth is 4, and the first person's keys are 1, 2, 3 for their open seats,
    # 4 for unplaced, and 5, 6, 7 for their contested 3rd, 2nd and 1st. Holding 3 to 6 passes over
    # their 2nd, which must then not be open; holding 5 needs it closed.
    depth = int(rank.max(initial=0)) + 1
    middle = (2 * np.arange(lists.people) + 1) * depth
    centre, height = middle[lists.owner], depth - rank

    votes = market.lists.lengths > 0
    may_stay_out = np.flatnonzero(votes & (not demand.place_all))
    is_open = allowed[item, OPEN] & ~needless
    keys = [(centre - height)[is_open], middle[may_stay_out]]
    cells = [cell_of(item[is_open], OPEN), np.full(len(may_stay_out), cell_of(market.pools, OPEN))]
    for state in (CONTESTED, GROUP_CONTESTED):
        is_contested = allowed[item, state] & may_be_first
        keys.append((centre + height)[is_contested])
        cells.append(cell_of(item[is_contested], state))
    key = np.concatenate(keys)
    order = np.argsort(key, kind="stable")
    key, cell = key[order], np.concatenate(cells, dtype=np.int32)[order]
    start = np.append(np.searchsorted(key, middle[votes] - depth), len(key))

    def bars(entries: Flags, after: Ints, until: Ints, state: int) -> Ids:
        ends = (np.searchsorted(key, limit[entries], "right") for limit in (after, until))
        return np.stack([*ends, cell_of(item[entries], state)], dtype=np.int32)

    unless_contested = bars(allowed[item, OPEN], centre - height, centre + height, CONTESTED)
    unless_closed = bars(allowed[item, CLOSED], centre, centre + height - 1, CLOSED)
    both = np.hstack([unless_contested, unless_closed])
    return start, cell, Bars(*both[:, np.argsort(both[0], kind="stable")].copy())
