"""Head-to-head votes between matchings, and the rival that does best."""

import numpy as np

from popmatch.core.lists import LAST, Ids, Lists, offsets
from popmatch.core.market import Market
from popmatch.core.seating import Goal, Seating, seat_best


def standing(lists: Lists, seats: Ids) -> Ids:
    """Return the rank that each person holds, with staying unplaced below every rank."""
    ranks = lists.ranks_of(seats)
    return np.where(ranks == 0, LAST, ranks)


def tally(lists: Lists, one: Ids, other: Ids) -> tuple[int, int]:
    """Return how many people prefer `one`, and how many prefer `other`."""
    first, second = standing(lists, one), standing(lists, other)
    return int(np.count_nonzero(first < second)), int(np.count_nonzero(second < first))


def with_unplaced(lists: Lists, items: int) -> Lists:
    """End every list with the option of staying unplaced: the item after the last, of rank 0."""
    ends = lists.start[1:]
    start = offsets(lists.lengths + 1)
    return Lists(start, np.insert(lists.item, ends, items), np.insert(lists.rank, ends, 0))


def no_worse(market: Market, held: Ids) -> Lists:
    """Return the items in stock that each person likes at least as well as the rank `held`."""
    lists = market.lists
    return lists.where((lists.rank <= held[lists.owner]) & ~market.shut[lists.item])


def best_rival(market: Market, seats: Ids) -> Seating:
    """Return a matching with the most votes over `seats`."""
    held = standing(market.lists, seats)
    # A worse item is no better for a rival than no item.
    options = with_unplaced(no_worse(market, held), market.items)
    offered, now = np.where(options.rank == 0, LAST, options.rank), held[options.owner]
    cost = np.where(offered > now, 2, offered == now)
    rival = seat_best(market, options, [Goal(option=cost)])
    assert rival is not None, "anyone may stay unplaced"
    return rival
