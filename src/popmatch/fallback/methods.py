"""The methods that people use in place of popular matchings."""

import numpy as np

from popmatch.core.lists import Ids, Ints
from popmatch.core.market import NO_GROUP, UNPLACED, Market
from popmatch.core.seating import Goal, seat_best
from popmatch.core.votes import with_unplaced
from popmatch.fallback.transport import transport


def serial(market: Market, order: Ints) -> Ids:
    """Let people choose in this order. Each takes the first item on their list that has room."""
    lists, group, room = market.lists, market.group.tolist(), market.capacity.tolist()
    seats = np.full(market.people, UNPLACED, np.int32)
    for a in order.tolist():
        for b in lists.item[lists.span(a)].tolist():
            pools = (b,) if group[b] == NO_GROUP else (b, group[b])
            if room[b] and room[pools[-1]]:
                seats[a] = b
                for pool in pools:
                    room[pool] -= 1
                break
    return seats


def rank_maximal(market: Market) -> Ids:
    """Give the most first choices; of the ways to do that, the most second choices; and so on."""
    options = with_unplaced(market.lists, market.items)
    goals = (options.rank != rank for rank in np.unique(market.lists.rank))
    one_each, once = np.ones(market.people, np.int64), np.ones(len(options.item), np.int64)
    room = np.minimum(market.capacity, market.people)
    taken = transport(market, options, one_each, once, np.zeros_like(room), room, goals)
    assert taken is not None, "anyone may stay unplaced"
    seats = options.item[taken > 0]
    return np.where(seats == market.items, UNPLACED, seats)


def most_placed(market: Market) -> Ids:
    """Place as many people as possible, at the least total rank."""
    options = with_unplaced(market.lists, market.items)
    best = seat_best(market, options, [Goal(option=options.rank == 0), Goal(option=options.rank)])
    assert best is not None, "anyone may stay unplaced"
    return best.seats
