"""What a result means for each item and group: its demand, its seats and its people."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import Flags, Ids, Ints
from popmatch.model.instance import Instance
from popmatch.model.market import NO_GROUP
from popmatch.present.report.excerpt import MOST_ROWS, Excerpt
from popmatch.results.allocation import Allocation
from popmatch.results.purchase import Purchase
from popmatch.results.result import Result
from popmatch.results.table import Cell

_FEW_NAMES = 12  # for each pool, where there are too many people to name them all


class Demand(NamedTuple):
    name: str
    wanted: float
    seats: int  # the bought included
    bought: int
    contested: bool
    by_group: bool  # its group is contested


@dataclass(frozen=True, eq=False)
class Pools:
    """Arrays over the items and then the groups."""

    instance: Instance
    seats: Ids | None
    bought: Ints
    contested: Flags

    @staticmethod
    def of(result: Result) -> "Pools":
        market = result.instance.market
        seats = contested = None
        if isinstance(result, Allocation):
            seats, contested = result.seats, result.contested
        extra = result.extra if isinstance(result, Purchase) else None
        if contested is None:
            contested = np.zeros(market.pools, np.bool_)
        bought = np.zeros(market.pools, np.int64) if extra is None else extra
        return Pools(result.instance, seats, bought, contested)

    def demand(self, most: int) -> list[Demand]:
        """Return `most` items, the most wanted first. The bought are the last to be left out."""
        market, wanted = self.instance.market, self._first_choices()
        chosen = np.lexsort((-wanted, self.bought[: market.items] == 0))[:most]
        return [
            Demand(
                words.name(self.instance.items[b]),
                float(wanted[b]),
                int(market.capacity[b]),
                int(self.bought[b]),
                bool(self.contested[b]),
                bool(market.group[b] != NO_GROUP and self.contested[market.group[b]]),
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
            names = [words.name(instance.people[a]) for a in members[:most].tolist()]
            # An item with a seat to spare is contested only through its group.
            spare = self.seats is not None and len(members) < instance.market.capacity[pool]
            notes = ["contested" + " (group full)" * bool(spare)] * bool(self.contested[pool])
            notes += [f"{self.bought[pool]:,} bought"] * bool(self.bought[pool])
            yield (
                str(instance.label(pool)),
                len(members),
                int(instance.market.capacity[pool]),
                ", ".join(notes),
                words.joined(names, len(members)),
            )

    def _first_choices(self) -> NDArray[np.float64]:
        """Count who wants each item most. A tie is split evenly, and a pin counts as a wish."""
        market, pinned = self.instance.market, self.instance.pinned
        firsts = market.lists.where(market.lists.rank == 1)
        share = 1 / np.maximum(firsts.lengths, 1)
        share[list(pinned)] = 0
        wanted = np.bincount(firsts.item, share[firsts.owner], market.items).astype(np.float64)
        np.add.at(wanted, list(pinned.values()), 1)
        return wanted


def _header(kind: str, room: str) -> tuple[str, ...]:
    return kind, "placed", room, "note", "people"
