"""The result of `lottery`."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Lists
from popmatch.model.matching import Matching
from popmatch.results.allocation import Allocation
from popmatch.results.result import labelled


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Lottery(Allocation):
    """Chances that no matching beats in expectation, and with a seed, one draw by them."""

    lots: Lists  # the items that each person may get; a pin has rank 0
    chance: NDArray[np.float64]  # of each of the lots
    margin: float  # the best rival's expected net votes: 0, but for rounding
    seed: int | None
    split: Callable[[], list[tuple[float, Matching]] | None]

    keys = (
        "margin",
        "expected_placed",
        "seed",
        "placed",
        "total_rank",
        "assignment",
        "chances",
        "draws",
    )

    @cached_property
    def chances(self) -> dict[Hashable, dict[Hashable, float]]:
        """Each person's chance of each item, best first. What is left is that of no item."""
        return {person: self.chances_of(a) for a, person in enumerate(self.instance.people)}

    @cached_property
    def draws(self) -> list[dict[str, Any]] | None:
        """Matchings with weights that add up to the chances; `None` if too many to write out."""
        parts = self.split()
        if parts is None:
            return None
        return [{"weight": w, "assignment": labelled(self.instance, m.everyone)} for w, m in parts]

    @property
    def expected_placed(self) -> float:
        return round(float(self.chance.sum()), 9)

    def chances_of(self, person: int) -> dict[Hashable, float]:
        span, items = self.lots.span(person), self.instance.items
        lots = zip(self.lots.item[span].tolist(), self.chance[span].tolist(), strict=True)
        return {items[b]: chance for b, chance in lots}
