"""What a solver returns: a matching with its certificate, or the evidence that there is none."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import UNPLACED, Flags, Ids, Ints
from popmatch.model.problem import Problem

# For each pool, and last for the unplaced: by how much its price exceeds that of its parent.
Duals: TypeAlias = NDArray[np.signedinteger[Any]]


def contested_duals(contested: Flags) -> Duals:
    """Return the prices of a plain problem: a contested pool costs 1, and all else is free."""
    return np.append(contested, False).view(np.int8)


@dataclass(frozen=True, eq=False)
class Matching:
    problem: Problem
    seats: Ids  # of the people who vote; a pinned person is UNPLACED here
    duals: Duals | None = None  # where they prove it popular
    spare: Ids | None = None  # the seats that were given last, to people who did not choose them

    @cached_property
    def everyone(self) -> Ids:
        """The seats with the pinned people put back."""
        pins = self.problem.pins
        if not pins:
            return self.seats
        seats = self.seats.copy()
        seats[list(pins)] = list(pins.values())
        return seats

    @cached_property
    def published(self) -> Ids:
        """The seats with the pinned people and the spare seats put back."""
        if self.spare is None:
            return self.everyone
        return np.where(self.spare == UNPLACED, self.everyone, self.spare)

    @cached_property
    def ranks(self) -> Ids:
        """The rank of each person's item; 0 for the unplaced and the pinned."""
        return self.problem.lists.ranks_of(self.seats)

    @property
    def placed(self) -> int:
        return int(np.count_nonzero(self.seats != UNPLACED)) + len(self.problem.pins)


class FirstRound(NamedTuple):
    """A maximum matching of first choices, and the pools that cover it (Kőnig's theorem).

    A contested item is marked itself, or else its group is.
    """

    seats: Ids
    contested: Flags  # for each pool


@dataclass(frozen=True, eq=False)
class Obstruction:
    """People who outnumber by one the seats that a popular matching could give them."""

    problem: Problem
    first_round: FirstRound
    people: Ints
    pools: Ints  # the items that they may hold, and the groups whose limits stand in the way
    shortfall: int  # in the whole market: how many must get a seat, and cannot

    @property
    def seats(self) -> int:
        return len(self.people) - 1


@dataclass(frozen=True, eq=False)
class Deadlock:
    """Under weights or rules: people among whom every allowed matching loses a vote."""

    problem: Problem
    people: Ints
    items: Ints  # all that the rules let them hold


@dataclass(frozen=True, eq=False)
class Clash:
    """Rules that no matching keeps: a cut of the network that breaks Hoffman's condition.

    If it is `crowded`, `people` must be seated in the pools `inside`, and are too many for them.
    Otherwise those pools have minimums to meet, and `people` are all who could go there.
    """

    problem: Problem
    inside: Flags  # for each pool
    crowded: bool
    people: Ints
    loads: Ints  # of each pool, in a matching that oversteps the bounds by the least in all

    @property
    def at_most(self) -> Ints:
        """The pools whose capacity is part of the clash."""
        return np.flatnonzero(self._outermost if self.crowded else self._cut_off)

    @property
    def at_least(self) -> Ints:
        """The pools whose minimum is part of the clash."""
        pools = self._cut_off if self.crowded else self._outermost
        return np.flatnonzero(pools & (self.problem.minimum > 0))

    @property
    def _parent_is_inside(self) -> Flags:
        marked: Flags = np.append(self.inside, [False, False])[self.problem.parent[:-1]]
        return marked

    @property
    def _outermost(self) -> Flags:
        return self.inside & ~self._parent_is_inside

    @property
    def _cut_off(self) -> Flags:
        """The items that are outside, though their group is inside."""
        return ~self.inside & self._parent_is_inside
