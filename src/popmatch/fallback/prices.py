"""Margins through the prices of seats.

Give each pool a price of 0, 1 or 2 votes. A person's *temptation* is the most by which their vote
for any option exceeds its price. All temptations, plus the price of all seats, bound a matching's
margin from above, and by duality the best prices meet it. So given the matching, the best prices
come from one flow; and given the prices, so does the best matching.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core import votes
from popmatch.core.lists import Flags, Ids, Ints
from popmatch.core.market import Market
from popmatch.core.seating import Goal, seat_best
from popmatch.fallback.kinds import Kinds
from popmatch.fallback.transport import item_prices, transport

TOP_PRICE = 2  # the step from a vote against to a vote for


class Priced(NamedTuple):
    """Prices, at which some matching has this margin or less."""

    price: Ints
    margin: int


class Judged(NamedTuple):
    """A matching, its exact margin, and the prices that prove it."""

    seats: Ids
    price: Ints
    margin: int

    @property
    def priced(self) -> Priced:
        return Priced(self.price, self.margin)


def judge(market: Market, seats: Ids) -> Judged:
    rival = votes.best_rival(market, seats)
    wins, losses = votes.tally(market.lists, rival.seats, seats)
    return Judged(seats, np.minimum(rival.rent, TOP_PRICE), wins - losses)


def appraise(market: Market, kinds: Kinds, price: Ints) -> Priced:
    """Return the least bound that these prices give to any matching."""
    temptation = _temptation(market, kinds, price)
    # A seat with a temptation of 1 does no more for its holder than staying unplaced.
    most = kinds.count[kinds.owner] * ((temptation < 1) | (kinds.options.item == market.items))
    floor, goals = np.zeros_like(market.capacity), [temptation + 1]
    taken = transport(market, kinds.options, kinds.count, most, floor, market.capacity, goals)
    assert taken is not None, "anyone may stay unplaced"
    return Priced(price, int(taken @ temptation + price @ market.capacity))


def realise(market: Market, price: Ints | Flags) -> Judged:
    """Return a Pareto optimal matching among the best at these prices.

    A promotion never adds to temptation, so placing more and then ranking better leave none undone.
    """
    options = votes.with_unplaced(market.lists, market.items)
    temptation = _temptation(market, Kinds.singles(options), price.astype(np.int64))
    goals = [temptation + 1, options.rank == 0, options.rank]
    best = seat_best(market, options, [Goal(option=goal) for goal in goals])
    assert best is not None, "anyone may stay unplaced"
    return judge(market, best.seats)


def _temptation(market: Market, kinds: Kinds, price: Ints) -> Ints:
    """Return the temptation of whoever holds each entry: -1, 0 or 1."""
    charge, tier = item_prices(market, price)[kinds.options.item], kinds.tier
    free, cheap = (kinds.least(np.where(charge <= most, tier, len(tier))) for most in (0, 1))
    temptation: Ints = (tier > free).astype(np.int64) - ((tier < free) & (tier <= cheap))
    return temptation
