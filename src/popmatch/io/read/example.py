"""One person's list as it was understood, which shows a misreading that no rule can catch."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from popmatch import words
from popmatch.model.instance import Instance

_CONSIDERED = 100  # people, from the top of the file, where the user will look for them
_MOST_TIERS = 8


@dataclass(frozen=True)
class Example:
    person: str
    tiers: Sequence[Sequence[str]]  # best first; the items of one tier are tied

    @staticmethod
    def of(instance: Instance) -> "Example | None":
        """Take the first of the longest lists near the top; `None` if nobody chose anything."""
        lists = instance.market.lists
        lengths = np.diff(lists.start)
        if not lengths.any():
            return None
        first = int(np.argmax(lengths > 0))
        person = first + int(lengths[first : first + _CONSIDERED].argmax())
        entries = range(lists.start[person], lists.start[person + 1])
        tiers = [
            [str(instance.items[lists.item[entry]]) for entry in tier]
            for _, tier in groupby(entries, key=lists.rank.__getitem__)
        ]
        return Example(str(instance.people[person]), tiers)

    def __str__(self) -> str:
        shown = [
            f"{words.ordinal(rank)} {words.listing(tier, 'or', 4)}"
            for rank, tier in enumerate(self.tiers[:_MOST_TIERS], 1)
        ]
        if more := sum(map(len, self.tiers[_MOST_TIERS:])):
            shown.append(f"and {more:,} more")
        return f"{words.name(self.person)} chose: {'; '.join(shown)}"
