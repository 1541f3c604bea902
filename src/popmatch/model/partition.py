"""The Gallai–Edmonds partition of the first-choice graph, by number."""

from enum import IntEnum
from typing import NamedTuple

from popmatch.core.lists import Ints, Lists


class Kind(IntEnum):
    ABSENT = -1  # a pinned person, or an item out of stock
    EVEN = 0
    ODD = 1
    UNREACHABLE = 2


class Partition(NamedTuple):
    person_kind: Ints
    item_kind: Ints
    firsts: Lists  # each person's best tier of items in stock
    seconds: Lists  # each person's best tier of even items
