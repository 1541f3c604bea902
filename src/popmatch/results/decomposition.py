"""The result of `decompose`."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Lists
from popmatch.results.result import Result
from popmatch.results.summary import Summary
from popmatch.results.table import Coded, Table

EVEN, ODD, UNREACHABLE, ABSENT = 0, 1, 2, -1
_CLASSES = ("even", "odd", "unreachable")


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition(Result):
    """The paper's partition of the first-choice graph, and each person's `f` and `s`.

    `even`, `odd` and `unreachable` each hold "people" and "items". Pinned people and items out of
    stock are in none. An empty `s` is the paper's last resort.
    """

    person_class: NDArray[np.int8]
    item_class: NDArray[np.int8]
    firsts: Lists
    seconds: Lists

    keys = (*_CLASSES, "f", "s")

    @property
    def even(self) -> dict[str, list[Hashable]]:
        return self._members(EVEN)

    @property
    def odd(self) -> dict[str, list[Hashable]]:
        return self._members(ODD)

    @property
    def unreachable(self) -> dict[str, list[Hashable]]:
        return self._members(UNREACHABLE)

    @property
    def f(self) -> dict[Hashable, list[Hashable]]:
        """Each person's best tier of items in stock."""
        return self._labelled(self.firsts)

    @property
    def s(self) -> dict[Hashable, list[Hashable]]:
        """Each person's best tier of even items."""
        return self._labelled(self.seconds)

    def summary(self) -> Summary:
        rows = [
            (name, int((self.person_class == kind).sum()), int((self.item_class == kind).sum()))
            for kind, name in enumerate(_CLASSES)
        ]
        table = Table.of_rows("Classes", ("class", "people", "items"), rows)
        return Summary("yes", "The partition of the first-choice graph.", table=table)

    def tables(self) -> list[Table]:
        people, items, _ = self.instance.texts
        return [
            Table("People", {"person": people, "class": Coded(_CLASSES, self.person_class)}),
            Table("Items", {"item": items, "class": Coded(_CLASSES, self.item_class)}),
        ]

    def _members(self, kind: int) -> dict[str, list[Any]]:
        people, items = self.instance.people, self.instance.items
        return {
            "people": [people[a] for a in np.flatnonzero(self.person_class == kind).tolist()],
            "items": [items[b] for b in np.flatnonzero(self.item_class == kind).tolist()],
        }

    def _labelled(self, lists: Lists) -> dict[Hashable, list[Hashable]]:
        items = self.instance.items
        return {
            person: [items[b] for b in lists.item[lists.span(a)].tolist() if b < len(items)]
            for a, person in enumerate(self.instance.people)
        }
