"""Why people did not get what they liked better, as data."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Ids, Ints, Lists


class Obstacle(IntEnum):
    """What stands between a person and an item, if nobody else moves."""

    EXCLUDED = auto()
    CANCELLED = auto()
    NO_SEATS = auto()  # in the item or its group
    PINNED = auto()  # every seat of the item or its group
    FULL = auto()  # the item or its group
    NEEDED = auto()  # the person's own item or group is at its minimum
    NOTHING = auto()


class Prospect(IntEnum):
    """Whether another matching gives a person an item.

    Beside a closest matching, read "at least as close to popular" for "popular".
    """

    UNSAID = auto()  # the obstacle is absolute, or the result is not meant to be popular

    # No allowed matching does, but one would without this rule; or else without several.
    MINIMUMS = auto()
    PROMISES = auto()
    PLACING_MOST = auto()
    RULES = auto()

    NONE_POPULAR = auto()  # there is no popular matching at all
    NEVER = auto()  # proven: no popular matching does
    UNKNOWN = auto()  # none of those that were found does

    # A popular matching does, and the best of those that were found first falls behind in this.
    PLACED = auto()
    MOVES = auto()
    COST = auto()
    TIE_BREAK = auto()

    EQUAL = auto()  # a popular matching that is as good does
    BETTER = auto()  # a better one does
    POPULAR = auto()  # some popular matching does


class Miss(NamedTuple):
    """An item that someone likes better than what they have."""

    item: int
    rank: int
    obstacle: Obstacle
    pool: int  # where the obstacle is
    outweighed_by: int  # how many people in that pool have more weight
    prospect: Prospect


@dataclass(frozen=True, eq=False)
class Reasons:
    missed: Lists  # what each person listed above what they have

    # For each of those entries, as in `Miss`.
    obstacle: NDArray[np.int8]
    pool: Ids
    outweighed_by: Ints
    prospect: NDArray[np.int8]

    # For each pool, with the pinned people left out.
    fans: Ints  # how many put it, or an item of it, first
    worst_rank: Ids  # among those who hold it
    kept: Ints  # how many hold the very seat that they were promised

    is_closest: bool  # none is popular, so the others are those that lose by no more
    found_all: bool  # the popular matchings that were found are all that there are
    undecided: int  # the people to whom an equally good popular matching gives something else

    def misses(self, person: int) -> Iterator[Miss]:
        span, missed = self.missed.span(person), self.missed
        columns = missed.item, missed.rank, self.obstacle, self.pool, self.outweighed_by
        rows = zip(*(column[span].tolist() for column in (*columns, self.prospect)), strict=True)
        for item, rank, obstacle, pool, heavier, prospect in rows:
            yield Miss(item, rank, Obstacle(obstacle), pool, heavier, Prospect(prospect))
