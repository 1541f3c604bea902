"""Cutting lists where no good matching goes further."""

from dataclasses import replace

import numpy as np

from popmatch.core.lists import Flags
from popmatch.core.market import Market

_MOST_ROUNDS = 12  # a cut that has not settled by then is given up


def scarce(market: Market) -> Flags:
    """Mark the pools that could not take all who list them."""
    return market.loads(market.lists.item) > market.capacity


def trimmed(market: Market) -> Market:
    """Drop items out of stock, and end each list at a tier where a seat is sure to be free.

    Anyone who holds less could move there at nobody's expense. So the cut keeps every Pareto
    optimal matching, and a best rival to each.
    """
    lists = market.lists.where(~market.shut[market.lists.item])
    market = replace(market, lists=lists, capacity=np.minimum(market.capacity, market.people))
    owner, short = lists.owner, np.zeros(market.pools, np.bool_)
    for _ in range(_MOST_ROUNDS):
        sure = lists.best_rank(~market.reach(short)[lists.item])
        cut = replace(market, lists=lists.where(lists.rank <= sure[owner]))
        before, short = short, scarce(cut)
        if np.array_equal(before, short):
            return cut
    return market
