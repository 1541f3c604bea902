"""A market as bare arrays."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import UNPLACED, Flags, Ids, Ints, Lists, Units

NO_GROUP = -1
NO_CAP = int(np.iinfo(np.int64).max)


@dataclass(frozen=True, eq=False)
class Market:
    """Lists over items, and the *pools* of seats that limit them: first items, then groups.

    An array `seats` gives each person an item or `UNPLACED`.
    """

    lists: Lists
    weight: Ints  # for each person: how many times their vote counts
    group: Ids  # for each item: the pool of its group, or NO_GROUP
    minimum: Ints  # for each pool: the fewest that it may hold
    capacity: Ints  # for each pool: an item's copies, or a group's limit
    max_capacity: Ints  # for each pool: the most that a purchase may raise that to, or NO_CAP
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
    def has_weights(self) -> bool:
        return bool(self.weight.max(initial=1) > 1)

    @property
    def has_minimums(self) -> bool:
        return bool(self.minimum.any())

    @property
    def shut(self) -> Flags:
        """The items that nobody can hold, which count as unlisted."""
        return self.reach(self.capacity == 0)

    @property
    def sink(self) -> int:
        """The node where a flow ends. It follows the pools, and the node of the unplaced."""
        return self.pools + 1

    @property
    def parent(self) -> Ids:
        """Where each pool, and last the unplaced, passes its people: to a group or the sink."""
        parent = np.full(self.pools + 1, self.sink, np.int32)
        np.copyto(parent[: self.items], self.group, where=self.group != NO_GROUP)
        return parent

    def node(self, item: Ids) -> Ids:
        """Return the node of each of these items, or of the unplaced."""
        return np.where(item == UNPLACED, np.int32(self.pools), item)

    def with_capacity(self, capacity: Ints) -> Self:
        return replace(self, capacity=capacity)

    def loads(self, seats: Ids) -> Ints:
        """Return how many people each pool holds."""
        return self.totals(np.bincount(seats + 2, minlength=self.items + 2)[2:])

    def spread_loads(self, options: Lists, amount: NDArray[Any]) -> NDArray[Any]:
        """Return what each pool holds, given the amount on each option."""
        loads = np.zeros(self.items + 1, amount.dtype)
        np.add.at(loads, options.item, amount)
        return self.totals(loads[: self.items])

    def totals(self, amounts: NDArray[Any]) -> NDArray[Any]:
        """Return an amount for each pool, given one for each item."""
        if not self.has_groups:
            return amounts
        totals = np.append(amounts, np.zeros(self.pools - self.items, amounts.dtype))
        grouped = np.flatnonzero(self.group != NO_GROUP)
        np.add.at(totals, self.group[grouped], amounts[grouped])
        return totals

    def item_prices(self, dual: NDArray[Any]) -> NDArray[Any]:
        """Return the price of each item, which is its own dual plus that of its group."""
        of_group = np.where(self.group == NO_GROUP, 0, dual[self.group])
        price: NDArray[Any] = dual[: self.items] + of_group
        return price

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
