"""Results that may hold one matching."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from popmatch.core.lists import Flags, Ids
from popmatch.model.matching import Matching
from popmatch.results.result import Result, labelled, pool_labels


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Allocation(Result):
    """A result with a matching, where one was found. Labels are looked up only when asked for."""

    matching: Matching | None

    @property
    def seats(self) -> Ids | None:
        """Each person's item, as its position in `instance.items`; -1 for none."""
        return None if self.matching is None else self.matching.everyone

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
    def contested(self) -> Flags | None:
        """The items and groups that have a price, where there are prices."""
        if self.matching is None or self.matching.duals is None:
            return None
        market, duals = self.instance.market, self.matching.duals
        return np.append(market.item_prices(duals) > 0, duals[market.items : market.pools] > 0)

    @cached_property
    def certificate(self) -> dict[str, Any] | None:
        """The contested items and groups, which prove the matching popular."""
        if self.matching is None or self.contested is None:
            return None
        pools, items = np.flatnonzero(self.contested), len(self.instance.items)
        return {
            "contested": pool_labels(self.instance, pools[pools < items]),
            "contested_groups": pool_labels(self.instance, pools[pools >= items]),
        }
