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
