"""What a result means for each item and group: its demand, its seats and its people."""

from collections.abc import Hashable, Iterator, Set
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import Flags, Ids, Ints
from popmatch.model.instance import Instance
from popmatch.model.market import NO_GROUP
from popmatch.model.pairs import ABSENT
from popmatch.present.report.excerpt import MOST_ROWS, Excerpt
from popmatch.results.allocation import Allocation
from popmatch.results.purchase import Purchase
from popmatch.results.result import Result
from popmatch.results.table import Cell

_FEW_NAMES = 12  # for each pool, where there are too many people to name them all


class Demand(NamedTuple):
    name: str
    wanted: float
    seats: int  # those that no pin takes, the bought included
    bought: int
    contested: bool
    by_group: bool  # its group is contested
    cancelled: bool


@dataclass(frozen=True, eq=False)
class Pools:
    """Arrays over the items and then the groups."""

    instance: Instance
    seats: Ids | None
    bought: Ints
    contested: Flags
    cancelled: Set[int]
    filled: Set[Hashable]  # the people with a spare seat

    @staticmethod
    def of(result: Result) -> "Pools":
        market = result.instance.market
        seats = contested = None
        if isinstance(result, Allocation):
            seats, contested = result.seats, result.contested
        extra = result.extra if isinstance(result, Purchase) else None
        contested = np.zeros(market.pools, np.bool_) if contested is None else contested.copy()
        contested[list(result.terms.cancelled)] = False  # nobody competes for what does not run
        bought = np.zeros(market.pools, np.int64) if extra is None else extra
        filled = set(result.filled if isinstance(result, Allocation) else ())
        return Pools(result.instance, seats, bought, contested, set(result.terms.cancelled), filled)

    def demand(self, most: int) -> list[Demand]:
        """Return `most` items, the most wanted first. The bought are the last to be left out."""
        market, wanted = self.instance.market, self._first_choices()
        open_seats = np.maximum(market.capacity - market.loads(self.instance.pinned_seats), 0)
        chosen = np.lexsort((-wanted, self.bought[: market.items] == 0))[:most]
        return [
            Demand(
                words.name(self.instance.items[b]),
                float(wanted[b]),
                int(open_seats[b]),
                int(min(self.bought[b], open_seats[b])),
                bool(self.contested[b]),
                bool(market.group[b] != NO_GROUP and self.contested[market.group[b]]),
                b in self.cancelled,
            )
            for b in sorted(chosen.tolist(), key=lambda b: (-wanted[b], b))
        ]

    def tables(self) -> list[Excerpt]:
        """Return the people of each item, and of each group."""
        if self.seats is None:
            return []
        market = self.instance.market
        items, groups = range(market.items), range(market.items, market.pools)
        rows = self._rows(items, self.seats)
        tables = [Excerpt.of_rows("Items", _header("item", "seats"), rows, len(items), 700_000)]
        if groups:
            group = np.append(market.group, NO_GROUP)[self.seats]  # the unplaced take the last
            header, rows = _header("group", "limit"), self._rows(groups, group)
            tables.append(Excerpt.of_rows("Groups", header, rows, len(groups), 400_000))
        return tables

    def _rows(self, pools: range, held: Ids) -> Iterator[tuple[Cell, ...]]:
        instance, order = self.instance, np.argsort(held, kind="stable")
        pools = pools[:MOST_ROWS]
        starts = np.searchsorted(held[order], np.arange(pools.start, pools.stop + 1))
        most = None if len(held) <= MOST_ROWS else _FEW_NAMES
        for pool, first, end in zip(pools, starts, starts[1:], strict=False):
            members = order[first:end]
            names = [self._name(a) for a in members[:most].tolist()]
            yield (
                str(instance.label(pool)),
                len(members),
                int(instance.market.capacity[pool]),
                ", ".join(self._notes(pool, len(members))),
                words.joined(names, len(members)),
            )

    def _name(self, person: int) -> str:
        label = self.instance.people[person]
        return f"{words.name(label)} (spare seat)" if label in self.filled else words.name(label)

    def _notes(self, pool: int, placed: int) -> Iterator[str]:
        if pool in self.cancelled:
            yield "cancelled"
        elif self.contested[pool]:  # with a seat to spare, that is only through its group
            is_full = placed >= self.instance.market.capacity[pool]
            yield "contested" if is_full else "contested (group full)"
        if self.bought[pool]:
            yield f"{self.bought[pool]:,} bought"

    def _first_choices(self) -> NDArray[np.float64]:
        """Count who wants each item most and may have it, pins aside. A tie is split evenly."""
        market, pinned = self.instance.market, self.instance.pinned
        lists = market.lists
        is_allowed = self.instance.excluded.find(lists.owner, lists.item) == ABSENT
        firsts = lists.where((lists.rank == 1) & is_allowed)
        share = 1 / np.maximum(firsts.lengths, 1)
        share[list(pinned)] = 0
        return np.bincount(firsts.item, share[firsts.owner], market.items).astype(np.float64)


def _header(kind: str, size: str) -> tuple[str, ...]:
    return kind, "placed", size, "note", "people"
