"""What a solver sees: the people who vote, their options, and the seats that are left for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED, Flags, Ids, Ints, Lists, Units
from popmatch.errors import InputError
from popmatch.model.instance import Instance
from popmatch.model.market import NO_CAP, Market
from popmatch.model.pairs import ABSENT


class Bounds(NamedTuple):
    """The least and the most that each pool may hold. A last cell is for the unplaced."""

    least: Ints
    most: Ints


@dataclass(frozen=True, eq=False)
class Problem(Market):
    """A market with its pins and exclusions taken out, and the rules of one question put in.

    People and pools keep their numbers. A pinned person lists nothing here, and their seat has
    come off the capacity and the minimum of their item and group. A matching is *allowed* if
    everyone holds one of their `options` and every load is within `bounds`.
    """

    pins: Mapping[int, int]
    edge_cost: Units | None  # for each edge, where some pair has a cost of its own
    promised: Flags  # the people who may not be left unplaced
    most_unplaced: int | None = None  # where the most must be placed: the fewest that can stay out
    previous: Ids | None = None  # the item that each person held before, or UNPLACED

    @staticmethod
    def of(instance: Instance, *, buying: bool = False) -> "Problem":
        """Pins must fit the seats that there are, or when `buying`, those that could be bought."""
        market = instance.market
        lists = Lists(*market.lists.arrays)
        edge_cost = instance.seat_costs(lists.owner, lists.item) if instance.priced_pairs else None
        if instance.excluded:
            lists = lists.where(instance.excluded.find(lists.owner, lists.item) == ABSENT)
        minimum, capacity, max_capacity = market.minimum, market.capacity, market.max_capacity
        if instance.pinned:
            pins = instance.pinned_seats
            taken = market.loads(pins)
            _require_pins_to_fit(instance, taken, buying)
            lists = lists.where(pins[lists.owner] == UNPLACED)
            minimum, capacity = np.maximum(minimum - taken, 0), np.maximum(capacity - taken, 0)
            max_capacity = np.where(max_capacity == NO_CAP, NO_CAP, max_capacity - taken)
        return Problem(
            lists=lists,
            weight=market.weight,
            group=market.group,
            minimum=minimum,
            capacity=capacity,
            max_capacity=max_capacity,
            cost=market.cost,
            pins=instance.pinned,
            edge_cost=edge_cost,
            promised=np.zeros(market.people, np.bool_),
        )

    def without_items(self, cancelled: Sequence[int]) -> "Problem":
        """Return the problem in which these items have no seats, and so no minimum."""
        minimum, capacity = self.minimum.copy(), self.capacity.copy()
        minimum[list(cancelled)] = capacity[list(cancelled)] = 0
        return replace(self, minimum=minimum, capacity=capacity)

    @property
    def options(self) -> Lists:
        """Each person's items in stock, and then staying unplaced unless they have a promise."""
        shut = self.shut
        stocked = self.lists.where(~shut[self.lists.item]) if shut.any() else self.lists
        return stocked.with_unplaced(~self.promised)

    @property
    def bounds(self) -> Bounds:
        """A vast capacity is cut to one more than there are people, which is never reached."""
        never_full = self.people + 1
        unplaced = never_full if self.most_unplaced is None else self.most_unplaced
        most = np.minimum(self.capacity, np.maximum(self.minimum, never_full))
        return Bounds(np.append(self.minimum, 0), np.append(most, unplaced))

    @property
    def must_place(self) -> bool:
        """Whether some rule forces people into seats: a minimum, a promise or placing the most.

        Where none does, one set of prices proves every popular matching.
        """
        return self.most_unplaced is not None or self.has_minimums or bool(self.promised.any())

    @property
    def is_plain(self) -> bool:
        """Whether the paper's theory applies, in which every price is 0 or 1."""
        return not (self.has_weights or self.must_place)


def _require_pins_to_fit(instance: Instance, taken: Ints, buying: bool) -> None:
    market = instance.market
    available = market.max_capacity if buying else market.capacity
    overfilled = np.flatnonzero(taken > available)
    if not len(overfilled):
        return
    pool = overfilled[0]
    inside = market.reach(np.arange(market.pools) == pool)
    names = [instance.people[a] for a, b in instance.pinned.items() if inside[b]]
    if pool < market.items:
        target, figure = "", "max_copies" if buying else "copies"
    else:
        target, figure = "the group ", "max_limit" if buying else "limit"
    raise InputError(
        f"{words.listing(names)} {'is' if len(names) == 1 else 'are'} pinned to "
        f"{target}{words.quoted(instance.label(pool))}, which can take {available[pool]:,}.",
        f"Remove a pin, or raise its {figure}",
    )
