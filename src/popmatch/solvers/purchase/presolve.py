"""What can be settled before any search. None of it applies where there are groups."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from popmatch.core.lists import Flags, Ints, Lists
from popmatch.model.market import NO_CAP
from popmatch.solvers.purchase.plan import FULL, OPEN, Demand, States


class Impossible(Exception):
    """It is proven that no plan exists."""


@dataclass(frozen=True, eq=False)
class Reduced(Demand):
    """A smaller problem with the same pools and the same least cost. No list in it is empty."""

    start: States  # today's states
    settled: Flags  # the pools that keep theirs
    sold_out: Flags  # the items that sole fans fill: anyone else in them takes a bought copy

    @property
    def all_open(self) -> States:
        """The states under which everyone may have a first choice."""
        return np.where(self.settled, self.start, OPEN).astype(np.int8)

    @cached_property
    def sole_fans(self) -> Flags:
        """The entries that are the whole of someone's first tier."""
        return _alone_on_top(self.market.lists)

    @cached_property
    def below_stock(self) -> Flags:
        """The entries below an item in stock, which can never be a first choice."""
        lists = self.market.lists
        return lists.rank > lists.best_rank(~self.market.shut[lists.item])[lists.owner]

    @cached_property
    def dearness(self) -> tuple[Ints, Ints]:
        """Two figures for each entry: its copy is needless below any entry whose second is no more.

        A copy that must be bought is needless if it costs as much as every item that could be
        the person's first choice, since they could take that instead. The first figure is the
        entry's place in the order of costs; the second, the highest place down to its tier.
        """
        market, lists = self.market, self.market.lists
        _, place = np.unique(market.cost, return_inverse=True)
        owner = lists.owner.astype(np.int64)
        lift = owner * (market.pools + 1)  # keeps each person's running maximum apart
        buyable = np.where(market.max_capacity == NO_CAP, place, market.pools)[lists.item]
        tier = lists.tiers()
        tier_end = np.searchsorted(tier, tier, "right") - 1
        dearest = (np.maximum.accumulate(buyable + lift) - lift)[tier_end]
        return np.where(self.sold_out, place[: market.items], -1)[lists.item], dearest

    @cached_property
    def needless(self) -> Flags:
        """The entries that some cheapest plan never uses."""
        lists, (place, dearest) = self.market.lists, self.dearness
        ceiling = np.zeros(lists.people, np.int64)
        np.maximum.at(ceiling, lists.owner[~self.below_stock], dearest[~self.below_stock])
        return np.asarray(self.below_stock & (place >= ceiling[lists.owner]))

    def keeping_contested(self, items: Flags) -> "Reduced":
        """Settle that these items stay contested, and drop them where they are passed over."""
        lists, settled = self.market.lists, self.settled.copy()
        settled[: len(items)] |= items
        market = replace(self.market, lists=lists.where(~(items[lists.item] & self.below_stock)))
        return replace(self, market=market, settled=settled)


def presolve(problem: Demand) -> Reduced:
    """Cut the lists to what can matter, seat the people who have no choice, and settle items.

    Buying only takes demand off the items in stock, so one that is uncontested today stays so,
    and nobody goes below it.
    """
    market, today = problem.market, problem.today
    lists = market.lists
    safe = (today[: market.items] == OPEN) & (not market.has_groups)
    possible = ~market.reach(market.max_capacity == 0)
    fallback = lists.best_rank(safe[lists.item])
    cut = lists.where((lists.rank <= fallback[lists.owner]) & possible[lists.item])
    hopeless = int(np.count_nonzero((cut.lengths == 0) & (lists.lengths > 0)))
    if hopeless > problem.most_unplaced:
        raise Impossible

    seated = _alone_on_top(cut) & safe[cut.item]
    staying = cut.lengths > 0
    staying[cut.owner[seated]] = False
    taken = np.bincount(cut.item[seated], minlength=market.pools)
    cut = cut.take(np.flatnonzero(staying))
    cap = np.where(market.max_capacity == NO_CAP, NO_CAP, market.max_capacity - taken)
    settled = market.max_capacity == 0
    settled[: market.items] |= safe | (np.bincount(cut.item, minlength=market.items) == 0)
    smaller = replace(market, lists=cut, capacity=market.capacity - taken, max_capacity=cap)
    fans = np.bincount(cut.item[_alone_on_top(cut)], minlength=market.items)
    sold_out = (fans >= smaller.capacity[: market.items]) & (not market.has_groups)
    reduced = Reduced(smaller, problem.most_unplaced - hopeless, today, settled, sold_out)

    # Opening an item helps only if someone other than its sole fans might then take it.
    takers = np.bincount(cut.item[~reduced.needless & ~reduced.sole_fans], minlength=market.items)
    return reduced.keeping_contested(sold_out & (today[: market.items] == FULL) & (takers == 0))


def _alone_on_top(lists: Lists) -> Flags:
    owner = lists.owner
    on_top = lists.rank == lists.rank[lists.start[owner]]
    return np.asarray(on_top & (np.bincount(owner[on_top], minlength=lists.people) == 1)[owner])
