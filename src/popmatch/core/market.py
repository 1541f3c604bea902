"""A market as bare arrays."""

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Flags, Ids, Ints, Lists

# Costs are whole numbers of one small unit: int64, or Python integers where those do not fit.
Units: TypeAlias = NDArray[Any]

UNPLACED = -1
LEFT_OVER = -2  # in a failed seating: someone who needs a seat and has none
NO_GROUP = -1
NO_CAP = int(np.iinfo(np.int64).max)


@dataclass(frozen=True, eq=False)
class Market:
    """Lists over items, and the *pools* of seats that limit them: first items, then groups.

    A matching is an array `seats` that gives each person an item or `UNPLACED`.
    """

    lists: Lists
    group: Ids  # for each item, the pool of its group, or NO_GROUP
    capacity: Ints  # for each pool: an item's copies, or a group's limit
    max_capacity: Ints  # for each pool: the most that may be bought up to, or NO_CAP
    cost: Units  # for each pool: the price of one more

    @property
    def people(self) -> int:
        return self.lists.people

    @property
    def items(self) -> int:
        return len(self.group)

    @property
    def pools(self) -> int:
        return len(self.capacity)

    @property
    def has_groups(self) -> bool:
        return self.pools > self.items

    @property
    def shut(self) -> Flags:
        """The items that nobody can hold, which count as unlisted."""
        return self.reach(self.capacity == 0)

    @property
    def parent(self) -> Ids:
        """Where each pool passes its people in a flow: to its group, or to the sink, `pools`."""
        parent = np.full(self.pools, self.pools, np.int32)
        np.copyto(parent[: self.items], self.group, where=self.group != NO_GROUP)
        return parent

    def with_capacity(self, capacity: Ints) -> "Market":
        return replace(self, capacity=capacity)

    def loads(self, seats: Ids) -> Ints:
        """Return how many people each pool holds."""
        return self.totals(np.bincount(seats + 2, minlength=self.items + 2)[2:])

    def totals(self, amounts: NDArray[Any]) -> NDArray[Any]:
        """Return an amount for each pool, given one for each item."""
        if not self.has_groups:
            return amounts
        totals = np.append(amounts, np.zeros(self.pools - self.items, amounts.dtype))
        grouped = np.flatnonzero(self.group != NO_GROUP)
        np.add.at(totals, self.group[grouped], amounts[grouped])
        return totals

    def reach(self, marked: Flags) -> Flags:
        """Return the items that are marked, or whose group is, given a mark for each pool."""
        own = marked[: self.items]
        return own | (marked[self.group] & (self.group != NO_GROUP)) if self.has_groups else own

    def price(self, counts: Ints) -> int:
        """Return the exact cost of so many of each pool; a shorter array leaves groups out."""
        cost = self.cost[: len(counts)]
        if int(cost.max(initial=0)) * int(counts.sum()) >= 2**63:
            cost = cost.astype(object)
        return int(cost @ counts)
