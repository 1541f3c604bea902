"""Results that may hold one matching."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import Flags, Ids, Ints
from popmatch.core.market import NO_GROUP, UNPLACED
from popmatch.model.instance import Instance
from popmatch.model.labels import find
from popmatch.model.pins import without_pins
from popmatch.results.explain import Explainer
from popmatch.results.result import Result
from popmatch.results.summary import Step
from popmatch.results.table import Coded, Column, Table

_MOST_BARS = 8


@dataclass(frozen=True, eq=False, repr=False)
class Allocation(Result):
    """A result with a matching, where one was found. Labels are looked up only when asked for."""

    seats: Ids | None  # each person's item by number, -1 for none; pinned people included
    full: Flags | None  # the contested pools, where they prove the matching or its absence

    @cached_property
    def assignment(self) -> dict[Hashable, Hashable | None] | None:
        """Every person's item, or `None` for someone unplaced."""
        return None if self.seats is None else labelled(self.instance, self.seats)

    @cached_property
    def ranks(self) -> Ids | None:
        """The rank of each person's item; 0 for the unplaced and the pinned."""
        if self.seats is None:
            return None
        return self.instance.market.lists.ranks_of(without_pins(self.instance, self.seats))

    @property
    def placed(self) -> int | None:
        return None if self.seats is None else int(np.count_nonzero(self.seats != UNPLACED))

    @property
    def total_rank(self) -> int | None:
        return None if self.ranks is None else int(self.ranks.sum())

    @cached_property
    def certificate(self) -> dict[str, list[Hashable]] | None:
        """The contested items and groups, which prove the matching popular."""
        if self.seats is None or self.full is None:
            return None
        instance, market = self.instance, self.instance.market
        return {
            "contested": pool_labels(instance, np.flatnonzero(market.reach(self.full))),
            "contested_groups": [
                instance.groups[g] for g in np.flatnonzero(self.full[market.items :]).tolist()
            ],
        }

    @property
    def has_rows(self) -> bool:
        return self.seats is not None

    def explain(self, person: Hashable) -> str:
        """Say why a person has what they have, in a sentence or two."""
        return self.reason(find(person, self.instance.person_index, "explain", "person"))

    def reason(self, person: int) -> str:
        return self._explainer.reason(person)

    @cached_property
    def _explainer(self) -> Explainer:
        return Explainer(self.instance, self.seats, self.full)

    def tables(self) -> list[Table]:
        return [*self.matching_tables(), self.summary_table()]

    def matching_tables(self) -> list[Table]:
        if self.seats is None or self.ranks is None:
            return []
        instance, seats = self.instance, self.seats
        people, items, groups = instance.texts
        columns: dict[str, Column] = {
            "person": people,
            "item": Coded(items, seats),
            "rank": Coded(range(1, self.ranks.max(initial=0) + 1), self.ranks - 1),
        }
        if groups:
            number = np.maximum(instance.market.group - len(items), NO_GROUP)
            columns["group"] = Coded(groups, np.append(number, NO_GROUP)[seats])
        if instance.pinned:
            pinned = without_pins(instance, seats) != seats
            columns["pinned"] = Coded(["yes"], np.where(pinned, 0, -1))
        order = np.argsort(seats, kind="stable")[np.count_nonzero(seats == UNPLACED) :]
        by_item: dict[str, Column] = {
            "item": Coded(items, seats[order]),
            "person": Coded(people, order),
            "rank": Coded(range(1, self.ranks.max(initial=0) + 1), self.ranks[order] - 1),
        }
        return [Table("Assignment", columns), Table("People by item", by_item)]

    def placed_text(self) -> str:
        """Return "48 of 51 people placed", with the pinned and those who chose nothing."""
        instance = self.instance
        silent = len(instance.people) - instance.placeable
        asides = [f"{len(instance.pinned):,} pinned"] * bool(instance.pinned)
        asides += [f"{silent:,} chose nothing"] * bool(silent)
        aside = f" ({'; '.join(asides)})" if asides else ""
        return f"{self.placed:,} of {words.people(len(instance.people))} placed{aside}"

    def perfect_step(self) -> list[Step]:
        """Offer to place everyone, if somebody who chose is unplaced."""
        if self.placed == self.instance.placeable:
            return []
        return [Step("augment", "--perfect", "To buy the cheapest seats that place everyone")]

    def bars(self) -> list[tuple[str, float]]:
        if self.ranks is None:
            return []
        return rank_bars(np.bincount(self.ranks, minlength=1), len(self.instance.pinned))


def rank_bars(counts: NDArray[Any], pinned: int) -> list[tuple[str, float]]:
    """Label how many people hold each rank. Those with no rank, pinned or not, are at 0."""
    rankless, *ranked = counts.tolist()
    bars = [(f"{words.ordinal(rank)} choice", n) for rank, n in enumerate(ranked, 1)]
    if len(bars) > _MOST_BARS:
        rest = sum(ranked[_MOST_BARS - 1 :])
        bars[_MOST_BARS - 1 :] = [(f"{words.ordinal(_MOST_BARS)} or lower", rest)]
    others = [("Pinned", pinned), ("Unplaced", rankless - pinned)]
    return bars + [bar for bar in others if bar[1] > 1e-9]


def labelled(instance: Instance, seats: Ids) -> dict[Hashable, Hashable | None]:
    held = map([*instance.items, None].__getitem__, seats.tolist())
    return dict(zip(instance.people, held, strict=True))


def pool_labels(instance: Instance, pools: Ints) -> list[Hashable]:
    return [instance.label(pool) for pool in pools.tolist()]
