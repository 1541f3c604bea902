"""Margins through seat prices, and a local search over those prices.

Give each pool a price of 0, 1 or 2 votes. A person's *temptation* is the most by which their vote
for another option exceeds its price. All temptations, plus the price of all seats, bound a
matching's margin from above, and the best prices meet it. So given the matching, the best prices
come from one flow; and given the prices, so does the best matching.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from popmatch.core import votes
from popmatch.core.lists import Flags, Ids, Ints, Lists
from popmatch.core.market import Market
from popmatch.core.seating import Goal, seat_best
from popmatch.fallback.transport import item_prices
from popmatch.fallback.trim import LAST, best_rank, scarce

TOP_PRICE = 2


class Priced(NamedTuple):
    """Prices at which some matching has a margin of `bound` or less."""

    price: Ints
    bound: int


def margin(market: Market, seats: Ids) -> Priced:
    """Return the exact margin of a matching, with the prices that prove it."""
    rival = votes.best_rival(market, seats)
    wins, losses = votes.tally(market.lists, rival.seats, seats)
    return Priced(np.minimum(rival.rent, TOP_PRICE), wins - losses)


def descend(market: Market, price: Ints) -> Priced:
    """Fit the matching to the prices and the prices to the matching, for as long as that helps."""
    best = margin(market, _seat_at(market, price)[0])
    while (found := margin(market, _seat_at(market, best.price)[0])).bound < best.bound:
        best = found
    return best


def search(market: Market, full: Flags) -> Iterator[Priced]:
    """Yield the best prices so far after each trial, without end. The contested start at 1."""
    best = descend(market, full.astype(np.int64))
    random, pools = np.random.default_rng(0), np.flatnonzero(scarce(market))
    while True:
        yield best
        price = best.price.copy()
        price[random.choice(pools)] = random.integers(3)
        if (found := margin(market, _seat_at(market, price)[0])).bound <= best.bound:
            best = found


def settle(market: Market, price: Ints) -> Ids:
    """Return a Pareto optimal matching among the best at these prices.

    A promotion never adds to temptation, so placing more and ranking better come for free.
    """
    options = votes.with_unplaced(market.lists, market.items)
    goals = [_temptation(market, options, price) + 1, options.rank == 0, options.rank]
    best = seat_best(market, options, [Goal(option=goal) for goal in goals])
    assert best is not None, "anyone may stay unplaced"
    return best.seats


def _seat_at(market: Market, price: Ints) -> tuple[Ids, int]:
    options = votes.with_unplaced(market.lists, market.items)
    temptation = _temptation(market, options, price)
    best = seat_best(market, options, [Goal(option=temptation + 1)])
    assert best is not None
    return best.seats, 0


def _temptation(market: Market, options: Lists, price: Ints) -> Ints:
    """Return the temptation of whoever holds each option: -1, 0 or 1."""
    charge, owner = item_prices(market, price)[options.item], options.owner
    options = options._replace(rank=np.where(options.rank == 0, LAST, options.rank))
    free, cheap = (best_rank(options, charge <= most)[owner] for most in (0, 1))
    content = (options.rank < free) & (options.rank <= cheap)
    return (options.rank > free).astype(np.int64) - content
