"""The result of `decompose`."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from popmatch.core.lists import UNPLACED, Lists
from popmatch.model.partition import Kind, Partition
from popmatch.results.result import Result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Decomposition(Result):
    partition: Partition

    keys = ("even", "odd", "unreachable", "f", "s")

    @property
    def even(self) -> dict[str, list[Hashable]]:
        return self._members(Kind.EVEN)

    @property
    def odd(self) -> dict[str, list[Hashable]]:
        return self._members(Kind.ODD)

    @property
    def unreachable(self) -> dict[str, list[Hashable]]:
        return self._members(Kind.UNREACHABLE)

    @property
    def f(self) -> dict[Hashable, list[Hashable]]:
        """Each person's best tier of items in stock."""
        return self._labelled(self.partition.firsts)

    @property
    def s(self) -> dict[Hashable, list[Hashable]]:
        """Each person's best tier of even items."""
        return self._labelled(self.partition.seconds)

    def _members(self, kind: Kind) -> dict[str, list[Any]]:
        people, items = self.instance.people, self.instance.items
        return {
            "people": [
                people[a] for a in np.flatnonzero(self.partition.person_kind == kind).tolist()
            ],
            "items": [items[b] for b in np.flatnonzero(self.partition.item_kind == kind).tolist()],
        }

    def _labelled(self, lists: Lists) -> dict[Hashable, list[Hashable]]:
        items = self.instance.items
        return {
            person: [items[b] for b in lists.item[lists.span(a)].tolist() if b != UNPLACED]
            for a, person in enumerate(self.instance.people)
        }
