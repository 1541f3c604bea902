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


def best_rival(market: Market, seats: Ids, weight: int = 1) -> Seating:
    """Return a matching with the most votes over `seats`, where a vote against counts `weight`."""
    lists, held = market.lists, standing(market.lists, seats)
    # A worse item is no better for a rival than no item.
    useful = (lists.rank <= held[lists.owner]) & ~market.shut[lists.item]
    options = with_unplaced(lists.where(useful), market.items)
    offered, now = np.where(options.rank == 0, LAST, options.rank), held[options.owner]
    cost = np.where(offered > now, 1 + weight, offered == now)
    rival = seat_best(market, options, [Goal(option=cost)])
    assert rival is not None, "anyone may stay unplaced"
    return rival


def factor(market: Market, seats: Ids, rival: Ids) -> int | None:
    """Return the highest ratio of votes for a rival to votes against it; `None` if infinite.

    The best ratio comes from one chain of promotions that evicts one person, so it is whole.
    Start from `rival`, and ask for a better ratio until there is none (Dinkelbach's method).
    """
    ratio = -1
    while True:
        wins, losses = tally(market.lists, rival, seats)
        if wins and not losses:
            return None
        reached = -(-wins // losses) if wins else 0
        if reached <= ratio:
            return ratio
        ratio = reached
        rival = best_rival(market, seats, ratio).seats
