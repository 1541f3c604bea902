"""Everybody's ranked list, end to end in a few arrays."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.jit import kernel
from popmatch.core.threads import in_parts

Ids: TypeAlias = NDArray[np.int32]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
# Costs are whole numbers of one small unit: int64, or Python integers where those do not fit.
Units: TypeAlias = NDArray[Any]

# No item, in a matching and on a list alike. As an index, it picks the last cell of an array.
UNPLACED = -1
LEFT_OVER = -2  # in a failed seating: someone who needs a seat and has none
LAST = int(np.iinfo(np.int32).max)  # the rank of staying unplaced
NO_EDGE = -1  # the edge of staying unplaced

# With many items and a short list, looking back along it beats a cache miss in a table of items.
_MANY, _SHORT = 200_000, 12


@dataclass(frozen=True, eq=False)
class Lists:
    """Person `a` owns the entries `start[a]:start[a + 1]`, best first. Equal ranks are ties.

    Lists that are cut or reordered keep each entry's `edge`, its number in the original lists, so
    a column on the edges fits them all.
    """

    start: Ints
    item: Ids
    rank: Ids
    origin: Ids | None = None  # each entry's edge; `None` in the original lists

    @property
    def arrays(self) -> tuple[Ints, Ids, Ids]:
        """`start`, `item` and `rank`, as a kernel takes them."""
        return self.start, self.item, self.rank

    @property
    def people(self) -> int:
        return len(self.start) - 1

    @property
    def lengths(self) -> Ints:
        return np.diff(self.start)

    @property
    def owner(self) -> Ids:
        """The person of each entry."""
        return np.repeat(np.arange(self.people, dtype=np.int32), self.lengths)

    @property
    def edge(self) -> Ids:
        return np.arange(len(self.item), dtype=np.int32) if self.origin is None else self.origin

    def span(self, person: int) -> slice:
        return slice(self.start[person], self.start[person + 1])

    def where(self, keep: Flags) -> "Lists":
        """Keep the marked entries, with the ranks that they had."""
        return self._picked(offsets(keep)[self.start], np.flatnonzero(keep))

    def take(self, people: NDArray[np.integer[Any]]) -> "Lists":
        """Return the lists of these people, in this order."""
        lengths = self.lengths[people]
        return self._picked(offsets(lengths), ranges(self.start[people], lengths))

    def _picked(self, start: Ints, entries: Ints) -> "Lists":
        edge = entries.astype(np.int32) if self.origin is None else self.origin[entries]
        return Lists(start, self.item[entries], self.rank[entries], edge)

    def with_unplaced(self, may_stay_out: Flags) -> "Lists":
        """End the lists of the marked people with the option of staying unplaced."""
        ends = self.start[1:][may_stay_out]
        return Lists(
            offsets(self.lengths + may_stay_out),
            np.insert(self.item, ends, UNPLACED),
            np.insert(self.rank, ends, LAST),
            np.insert(self.edge, ends, NO_EDGE),
        )

    def tiers(self) -> Ints:
        """Return a number for the tier of each entry, rising along all the lists."""
        opens = (np.diff(self.owner, prepend=-1) != 0) | (np.diff(self.rank, prepend=0) != 0)
        return offsets(opens)[1:] - 1

    def pairs(self) -> tuple[Ints, Ints]:
        """Return every ordered pair of entries of one person."""
        owner = self.owner
        lengths = self.lengths[owner]
        return np.repeat(np.arange(len(owner)), lengths), ranges(self.start[owner], lengths)

    def distinct(self) -> tuple["Lists", Ints]:
        """Return each different list once, and which of those each person has."""
        tier = self.tiers()
        ordered = self._picked(self.start, np.lexsort((self.item, tier)))
        # Equal lists have equal bytes: 8 for each item, whose lowest bit marks a new tier.
        opens_tier = np.diff(tier, prepend=-1)
        text = (2 * ordered.item.astype(np.int64) + opens_tier).tobytes()
        number: dict[bytes, int] = {}
        spans = pairwise((8 * self.start).tolist())
        kind = np.array([number.setdefault(text[i:j], len(number)) for i, j in spans], np.int64)
        return ordered.take(np.unique(kind, return_index=True)[1]), kind

    def best_rank(self, marked: Flags) -> Ids:
        """Return the best rank among each person's marked entries; `LAST` if there is none."""
        best = np.full(self.people, LAST, np.int32)
        np.minimum.at(best, self.owner[marked], self.rank[marked])
        return best

    def ranks_of(self, seats: Ids) -> Ids:
        """Return the rank that each person gives their seat, or 0 where they did not list it."""
        ranks = np.zeros(self.people, np.int32)

        def work(part: slice) -> None:
            _find_ranks(starts_of(self.start, part), self.item, self.rank, seats[part], ranks[part])

        in_parts(self.people, work)
        return ranks

    def standing(self, seats: Ids) -> Ids:
        """Return the rank that each person holds, with `LAST` for no listed item."""
        ranks = self.ranks_of(seats)
        return np.where(ranks == 0, LAST, ranks)


def offsets(lengths: NDArray[Any]) -> Ints:
    """Return where each run begins when runs of these lengths lie end to end, then the total."""
    start = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=start[1:])
    return start


def ranges(first: Ints, lengths: Ints) -> Ints:
    """Return the ranges `first[i]:first[i] + lengths[i]`, end to end."""
    start = offsets(lengths)
    return np.repeat(first - start[:-1], lengths) + np.arange(start[-1])


def rising_order(values: NDArray[Any]) -> Ids:
    """Return the order that sorts whole numbers from 0 up, with equal ones as they stand."""
    if values.max(initial=0) < 2**16:
        values = values.astype(np.uint16)  # NumPy sorts these by radix
    return np.argsort(values, kind="stable").astype(np.int32)


def starts_of(start: Ints, part: slice) -> Ints:
    """Return where the lists of a run of people begin, and then where the last one ends."""
    return start[part.start : part.stop + 1]


class Written(NamedTuple):
    """The cells `begin:end` that one thread has filled with the lists of a run of people."""

    people: slice
    begin: int
    end: int


def close_gaps(parts: list[Written], start: Ints, *columns: Ids) -> int:
    """Move what each thread wrote up against the part before it, and return the total length."""
    size = 0
    for people, begin, end in parts:
        if begin > size:
            start[people] -= begin - size
            for column in columns:
                column[size : size + end - begin] = column[begin:end]
        size += end - begin
    start[-1] = size
    return size


def tidy(start: Ints, item: Ids, tier: Ids | None, items: int) -> tuple[Lists, Ints]:
    """Drop padding (-1) and repeats from raw lists, and number the tiers that remain from 1.

    Neighbours with equal `tier` are tied; `None` means no ties. Also return who repeated a choice.
    """
    people = len(start) - 1
    new_start, new_item, rank = np.empty_like(start), np.empty_like(item), np.empty_like(item)
    repeated = np.zeros(people, np.bool_)
    tiers = np.empty(0, np.int32) if tier is None else tier

    def work(part: slice) -> Written:
        raw = starts_of(start, part), item, tiers
        last_lister = np.zeros(items, np.int32)
        end = _tidy(*raw, last_lister, new_start[part], new_item, rank, repeated[part])
        return Written(part, int(start[part.start]), end)

    size = close_gaps(in_parts(people, work), new_start, new_item, rank)
    return Lists(new_start, new_item[:size], rank[:size]), np.flatnonzero(repeated)


@kernel
def _tidy(
    start: Ints,
    item: Ids,
    tier: Ids,
    last_lister: Ids,
    new_start: Ints,
    new_item: Ids,
    rank: Ids,
    repeated: Flags,
) -> int:
    """Copy the entries that stay, from the cell `start[0]` on, and return where they end.

    A repeat shows in `last_lister`, which numbers people from 1. Where that table is too large
    for the cache, a short list is searched instead, if a one-word Bloom filter says that it may be.
    """
    is_strict = len(tier) == 0
    size = start[0]
    for a in range(len(new_start)):
        new_start[a] = begin = size
        uses_filter = len(last_lister) > _MANY and start[a + 1] - start[a] <= _SHORT
        tiers = last_tier = bloom = 0
        for e in range(start[a], start[a + 1]):
            b = item[e]
            if b < 0:
                continue
            is_repeat = False
            if uses_filter:
                bit = 1 << (b & 63)
                if bloom & bit:
                    for earlier in range(begin, size):
                        is_repeat |= new_item[earlier] == b
                bloom |= bit
            else:
                is_repeat = last_lister[b] == a + 1
                last_lister[b] = a + 1
            if is_repeat:
                repeated[a] = True
                continue
            if is_strict:
                tiers += 1
            else:
                tiers += 1 if tier[e] != last_tier or size == begin else 0
                last_tier = tier[e]
            new_item[size], rank[size] = b, tiers
            size += 1
    return int(size)


@kernel
def _find_ranks(start: Ints, item: Ids, rank: Ids, seats: Ids, ranks: Ids) -> None:
    for a in range(len(seats)):
        for e in range(start[a], start[a + 1]):
            if item[e] == seats[a]:
                ranks[a] = rank[e]
                break
