"""The result of `solve`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from popmatch.core.lists import Flags
from popmatch.model.matching import Deadlock, Obstruction
from popmatch.model.terms import Goal
from popmatch.results.allocation import Allocation
from popmatch.results.result import Status, person_labels, pool_labels

RANK_UP_TO = 20_000  # people; beyond, the automatic tie-break is skipped


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(Allocation):
    skipped_ranks: bool
    unproven: Sequence[Goal] = ()  # the goals by which some popular matching may do better
    refutation: Obstruction | Deadlock | None = None  # why none is popular
    without: Sequence[tuple[str, bool]] = ()  # each rule, and whether one is popular without it

    keys = (
        "status",
        "placed",
        "cost",
        "total_rank",
        "assignment",
        "certificate",
        "obstruction",
        "shortfall",
    )

    @property
    def status(self) -> Status:
        if self.matching is None:
            return "infeasible"
        return "feasible" if self.unproven or not self.terms.cancelled_best else "optimal"

    @cached_property
    def cost(self) -> Decimal | None:
        """The cost of the seats used."""
        return None if self.matching is None else self.instance.total_cost(self.matching.everyone)

    @property
    def contested(self) -> Flags | None:
        if not isinstance(self.refutation, Obstruction):
            return super().contested
        market, marked = self.instance.market, self.refutation.first_round.contested
        return np.append(market.reach(marked), marked[market.items :])

    @cached_property
    def obstruction(self) -> dict[str, list[Hashable]] | None:
        """People who must each hold one of the items, and outnumber the seats that those have."""
        if not isinstance(self.refutation, Obstruction):
            return None
        instance, pools = self.instance, self.refutation.pools
        return {
            "people": person_labels(instance, self.refutation.people),
            "items": pool_labels(instance, pools[pools < len(instance.items)]),
            "groups": pool_labels(instance, pools[pools >= len(instance.items)]),
        }

    @property
    def shortfall(self) -> int | None:
        """How many people a popular matching would have to seat, and cannot."""
        return self.refutation.shortfall if isinstance(self.refutation, Obstruction) else None
