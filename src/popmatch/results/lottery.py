"""The result of `lottery`."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import UNPLACED, Lists
from popmatch.model.matching import Matching
from popmatch.results.allocation import Allocation
from popmatch.results.result import Status, labelled, person_labels


class Odds(NamedTuple):
    lots: Lists  # the items that each person may get; a pin has rank 0
    chance: NDArray[np.float64]  # of each of the lots
    most_placed: int  # by any allowed matching
    split: Callable[[], list[tuple[float, Matching]] | None]  # into draws, unless too many


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Lottery(Allocation):
    odds: Odds | None  # `None` where the rules allow no matching
    margin: float | None  # the best rival's expected net votes: 0, but for rounding
    seed: int | None

    keys = (
        "status",
        "margin",
        "expected_placed",
        "seed",
        "placed",
        "total_rank",
        "assignment",
        "chances",
        "draws",
    )

    @property
    def status(self) -> Status:
        return "infeasible" if self.odds is None else "optimal"

    @cached_property
    def chances(self) -> dict[Hashable, dict[Hashable, float]] | None:
        """Each person's chance of each item, best first. What is left is that of no item."""
        if self.odds is None:
            return None
        return {person: self.chances_of(a) for a, person in enumerate(self.instance.people)}

    @cached_property
    def draws(self) -> list[dict[str, Any]] | None:
        """Matchings with weights that add up to the chances; `None` if too many to write out."""
        parts = None if self.odds is None else self.odds.split()
        return None if parts is None else [self._record(*part) for part in parts]

    @property
    def expected_placed(self) -> float | None:
        return None if self.odds is None else round(float(self.odds.chance.sum()), 9)

    def chances_of(self, person: int) -> dict[Hashable, float]:
        if self.odds is None:
            return {}
        span, items = self.odds.lots.span(person), self.instance.items
        lots = zip(self.odds.lots.item[span].tolist(), self.odds.chance[span].tolist(), strict=True)
        return {items[b]: chance for b, chance in lots}

    def _record(self, weight: float, draw: Matching) -> dict[str, Any]:
        record = {"weight": weight, "assignment": labelled(self.instance, draw.published)}
        if draw.spare is not None:
            record["filled"] = person_labels(self.instance, np.flatnonzero(draw.spare != UNPLACED))
        return record
