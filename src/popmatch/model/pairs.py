"""A sparse set of pairs of person and item."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Ints

ABSENT = -1
_ITEM_BITS = 31


@dataclass(frozen=True, eq=False)
class Pairs:
    """Distinct pairs, in the order of person and then item. A person need not list the item."""

    key: Ints

    @classmethod
    def of(cls, people: Sequence[int], items: Sequence[int]) -> tuple[Self, Ints]:
        """Return the pairs, and where each of them stood in the arguments."""
        keys = _keys(np.array(people, np.int64), np.array(items, np.int64))
        key, place = np.unique(keys, return_index=True)
        return cls(key), place

    def __len__(self) -> int:
        return len(self.key)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.person.tolist(), self.item.tolist(), strict=True)

    @property
    def person(self) -> Ints:
        return self.key >> _ITEM_BITS

    @property
    def item(self) -> Ints:
        return self.key & ((1 << _ITEM_BITS) - 1)

    def find(self, people: NDArray[Any], items: NDArray[Any]) -> Ints:
        """Return the place of each of these pairs, or `ABSENT`."""
        if not len(self):
            return np.full(len(people), ABSENT)
        wanted = _keys(people.astype(np.int64), items)
        place = np.minimum(np.searchsorted(self.key, wanted), len(self) - 1)
        return np.where(self.key[place] == wanted, place, ABSENT)

    def items_of(self, person: int) -> list[int]:
        first, end = np.searchsorted(self.key, [person << _ITEM_BITS, (person + 1) << _ITEM_BITS])
        return [key & ((1 << _ITEM_BITS) - 1) for key in self.key[first:end].tolist()]


def _keys(people: Ints, items: NDArray[Any]) -> Ints:
    keys: Ints = people << _ITEM_BITS | items  # UNPLACED gives -1, which matches nothing
    return keys
