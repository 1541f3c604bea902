"""The result of `augment` and `build`."""

from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from popmatch.core.lists import Flags, Ints
from popmatch.model.instance import Instance
from popmatch.results.allocation import Allocation
from popmatch.results.result import Status, pool_labels

Task: TypeAlias = Literal["augment", "perfect", "build"]


class Bought(NamedTuple):
    """The pools that get more seats, and how many each."""

    pools: Ints
    counts: Ints

    @staticmethod
    def of(extra: Ints) -> "Bought":
        pools = np.flatnonzero(extra)
        return Bought(pools, extra[pools])

    def copies(self, instance: Instance) -> dict[Hashable, int]:
        return self._labelled(instance, self.pools < len(instance.items))

    def limits(self, instance: Instance) -> dict[Hashable, int]:
        return self._labelled(instance, self.pools >= len(instance.items))

    def _labelled(self, instance: Instance, wanted: Flags) -> dict[Hashable, int]:
        labels = pool_labels(instance, self.pools[wanted])
        return dict(zip(labels, self.counts[wanted].tolist(), strict=True))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Purchase(Allocation):
    """A shopping list, and the best popular matching after it. `instance` includes the purchase."""

    task: Task
    status: Status
    route: str  # how the answer was found, in words
    extra: Ints | None  # how many of each pool are bought
    bound: int | None  # in the instance's units
    budget: Decimal | None = None
    places_most: bool = True  # it is proven that the budget cannot place one more
    over_budget: Decimal | None = None  # the cost of the cheapest plan, where that is too much
    wanted_gap: Fraction = Fraction(0)
    skipped_ranks: bool = False

    keys = (
        "status",
        "cost",
        "lower_bound",
        "gap",
        "route",
        "extra_copies",
        "extra_limits",
        "placed",
        "total_rank",
        "assignment",
        "certificate",
    )

    @property
    def cost(self) -> Decimal | None:
        """The cost of the purchase."""
        market = self.instance.market
        return None if self.extra is None else self.instance.money(market.price(self.extra))

    @property
    def lower_bound(self) -> Decimal | None:
        """It is proven that no plan costs less."""
        return None if self.bound is None else self.instance.money(self.bound)

    @property
    def gap(self) -> float | None:
        """The most that a better plan could save, as a share of the cost."""
        cost, bound = self.cost, self.lower_bound
        if cost is None or bound is None:
            return None
        return float((cost - bound) / cost) if cost else 0.0

    @property
    def extra_copies(self) -> dict[Hashable, int] | None:
        return None if self.extra is None else Bought.of(self.extra).copies(self.instance)

    @property
    def extra_limits(self) -> dict[Hashable, int] | None:
        return None if self.extra is None else Bought.of(self.extra).limits(self.instance)
