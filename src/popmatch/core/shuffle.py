"""Renumbering people and items at random, so that their order decides nothing."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popmatch.core.lists import Flags, Ids, Ints, Lists
from popmatch.core.market import LEFT_OVER, UNPLACED, Market


class Shuffle(NamedTuple):
    people: Ints  # the old number of each person
    pools: Ints  # the old number of each pool; groups keep theirs

    @staticmethod
    def of(market: Market, random: np.random.Generator) -> "Shuffle":
        # Items too: they are often numbered in the order in which the rows first name them.
        pools = np.append(random.permutation(market.items), np.arange(market.items, market.pools))
        return Shuffle(random.permutation(market.people), pools)

    def apply(self, market: Market, options: Lists, full: Flags) -> tuple[Market, Lists, Flags]:
        """Return the market, with the options for its lists, the options, and the marks."""
        items = self.pools[: market.items]
        number = np.full(market.items + 1, market.items, np.int32)
        number[items] = np.arange(market.items)
        start, item, rank = options.take(self.people)
        options = Lists(start, number[item], rank)
        figures = {
            part: getattr(market, part)[self.pools] for part in ("capacity", "max_capacity", "cost")
        }
        shuffled = replace(market, lists=options, group=market.group[items], **figures)
        return shuffled, options, full[self.pools]

    def undo(self, seats: Ids) -> Ids:
        before = np.empty_like(seats)
        before[self.people] = np.append(self.pools, [LEFT_OVER, UNPLACED])[seats]
        return before
