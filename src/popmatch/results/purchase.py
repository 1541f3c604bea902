"""The result of `augment` and `build`."""

from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

import numpy as np

from popmatch.core.lists import Ints
from popmatch.results.allocation import Allocation
from popmatch.results.result import Status

Task: TypeAlias = Literal["augment", "perfect", "build"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Purchase(Allocation):
    """A shopping list, and the best popular matching after it. `instance` includes the purchase."""

    task: Task
    status: Status
    route: str  # how the answer was found, in words
    extra: Ints | None  # how many of each pool are bought
    bound: int | None  # in the instance's units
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
        return self._bought(0, len(self.instance.items))

    @property
    def extra_limits(self) -> dict[Hashable, int] | None:
        return self._bought(len(self.instance.items), self.instance.market.pools)

    def _bought(self, first: int, end: int) -> dict[Hashable, int] | None:
        if self.extra is None:
            return None
        pools = (first + np.flatnonzero(self.extra[first:end])).tolist()
        return {self.instance.label(pool): int(self.extra[pool]) for pool in pools}
