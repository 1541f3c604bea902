"""Results that may hold one matching."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from popmatch.core.lists import UNPLACED, Flags, Ids
from popmatch.model.matching import Duals, Matching
from popmatch.results.result import Result, labelled, person_labels, pool_labels


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Allocation(Result):
    """A result with a matching, where one was found. Labels are looked up only when asked for."""

    matching: Matching | None
    most_placed: bool = True  # in choosing it, the number placed came before the cost
    tie_break: str = "rank"  # as it was applied, so never "auto"

    @property
    def seats(self) -> Ids | None:
        """Each person's item, as its position in `instance.items`; -1 for none."""
        return None if self.matching is None else self.matching.published

    @cached_property
    def assignment(self) -> dict[Hashable, Hashable | None] | None:
        """Every person's item, or `None` for someone unplaced."""
        return None if self.seats is None else labelled(self.instance, self.seats)

    @property
    def placed(self) -> int | None:
        return None if self.matching is None else self.matching.placed

    @property
    def total_rank(self) -> int | None:
        return None if self.matching is None else int(self.matching.ranks.sum())

    @property
    def filled(self) -> list[Hashable]:
        """The people who were given a seat that they did not choose."""
        if self.matching is None or self.matching.spare is None:
            return []
        return person_labels(self.instance, np.flatnonzero(self.matching.spare != UNPLACED))

    @property
    def moved(self) -> int | None:
        """How many people held an item in the previous assignment, and no longer hold it."""
        previous = self.terms.previous
        return None if previous is None or self.seats is None else previous.moved(self.seats)

    @cached_property
    def changes(self) -> list[dict[str, Hashable | None]] | None:
        """Each difference from the previous assignment, as `person`, `from` and `to`."""
        previous, seats = self.terms.previous, self.seats
        if previous is None or seats is None:
            return None
        people, items = self.instance.people, [*self.instance.items, None]
        return [
            {
                "person": people[a],
                "from": previous.gone.get(a, items[previous.seats[a]]),
                "to": items[seats[a]],
            }
            for a in np.flatnonzero(previous.differs(seats)).tolist()
        ]

    @property
    def keys_of_rules(self) -> list[str]:
        keys = [*super().keys_of_rules, "moved", "changes"]
        return [*keys, "filled"] if self.terms.fill and self.matching is not None else keys

    @property
    def contested(self) -> Flags | None:
        """The items and groups that have a price, where there are prices."""
        if self.matching is None or self.matching.duals is None:
            return None
        market, duals = self.instance.market, self.matching.duals
        return np.append(market.item_prices(duals) > 0, duals[market.items : market.pools] > 0)

    @cached_property
    def certificate(self) -> dict[str, Any] | None:
        """What proves the matching popular: the contested items and groups, or else prices."""
        if self.matching is None or self.matching.duals is None or self.contested is None:
            return None
        instance, items = self.instance, len(self.instance.items)
        pools = np.flatnonzero(self.contested)
        certificate: dict[str, Any] = {
            "contested": pool_labels(instance, pools[pools < items]),
            "contested_groups": pool_labels(instance, pools[pools >= items]),
        }
        has_prices = instance.is_weighted or instance.market.has_minimums
        if has_prices or self.terms.place_most or self.terms.no_losers:
            duals = self.matching.duals
            certificate["prices"] = _nonzero(instance.items, instance.market.item_prices(duals))
            certificate["group_prices"] = _nonzero(instance.groups, duals[items:-1])
            certificate["unplaced_price"] = int(duals[-1])
        return certificate


def _nonzero(labels: Sequence[Hashable], prices: Duals) -> dict[Hashable, int]:
    return {label: price for label, price in zip(labels, prices.tolist(), strict=True) if price}
