"""Popular matchings on bare arrays: the paper's Algorithm 2, with group limits and a tie-break.

A matching is popular exactly when some set of *contested* items is full, held only by people who
rank nothing above it, and includes all that anyone prefers to their lot. The set is written as
`full`, a mark for each pool: a contested item is marked itself, or its group is.
"""

from dataclasses import replace

import numpy as np

from popmatch.core.greedy import NEVER, fill
from popmatch.core.lists import Flags, Ids, Lists
from popmatch.core.market import LEFT_OVER, NO_GROUP, UNPLACED, Market, Units
from popmatch.core.options import first_choices, options
from popmatch.core.seating import Goal, seat_best, seat_most


def first_round(market: Market) -> tuple[Ids, Flags]:
    """Give as many people as possible a first choice. Also return the largest contested set.

    That set proves every popular matching of the market.
    """
    firsts = first_choices(market.lists, market.shut)
    if market.has_groups:
        seats, slack = seat_most(market, firsts)
        full = ~slack & (market.capacity > 0)
        grouped = np.flatnonzero(market.group != NO_GROUP)
        full[grouped] &= slack[market.group[grouped]] & (market.capacity[market.group[grouped]] > 0)
        return seats, full
    seats, stuck_at = fill(
        firsts, market.capacity, np.arange(market.items, dtype=np.int32), market.capacity
    )
    return seats, (stuck_at == NEVER) & (market.capacity > 0)


def allowed(market: Market, full: Flags) -> Lists:
    """Return what each person may hold in a matching that `full` proves popular."""
    return options(market.lists, market.reach(full), market.shut)


def detached(market: Market, full: Flags) -> Market:
    """Take each contested item, with its seats, out of a group that is not contested."""
    leaving = np.flatnonzero(full[: market.items] & (market.group != NO_GROUP))
    group, room = market.group.copy(), market.capacity.copy()
    np.subtract.at(room, group[leaving], room[leaving])
    group[leaving] = NO_GROUP
    return replace(market, group=group, capacity=room)


def best_seating(
    market: Market, edges: Lists, full: Flags, most: bool, ranks: bool, first: Ids | None = None
) -> Ids:
    """Return the cheapest popular matching, or a largest seating with some `LEFT_OVER`.

    With `most`, the number placed comes before the cost; with `ranks`, total rank comes after it.
    `first`, the seats of the first round, saves filling the contested items again.
    """
    if market.has_groups:
        seats, _ = seat_most(detached(market, full), edges)
    else:
        seats = _greedy(market, edges, full, most, first)
    if not (market.has_groups or ranks) or LEFT_OVER in seats:
        return seats
    cost = np.where(np.arange(market.pools) < market.items, market.cost, 0)
    goals = [Goal(option=(edges.item == market.items).astype(np.int64))] * most
    goals += [Goal(seat=cost)] + [Goal(option=edges.rank)] * ranks
    best = seat_best(market, edges, goals, floor=market.capacity * full)
    assert best is not None, "a seating of everyone can always be made to fill the contested"
    return best.seats


def cheapest_first(cost: Units) -> Ids:
    """Return the order of rising cost, with equal costs as they stand."""
    if cost.max(initial=0) < 2**16:
        cost = cost.astype(np.uint16)  # NumPy sorts these by radix
    return np.argsort(cost, kind="stable").astype(np.int32)


def _greedy(market: Market, edges: Lists, full: Flags, most: bool, first: Ids | None) -> Ids:
    by_cost = cheapest_first(market.cost)
    contested, rest = np.flatnonzero(full), by_cost[~full[by_cost]]
    unplaced_at = len(rest) if most else np.count_nonzero((market.cost == 0) & ~full)
    order = np.concatenate([contested, np.insert(rest, unplaced_at, market.items)], dtype=np.int32)
    start = (
        None if first is None else np.where(np.append(full, [False] * 2)[first], first, UNPLACED)
    )
    targets = np.append(market.capacity, market.people)[order]
    return fill(edges, market.capacity, order, targets, start=start, survey=False).seats
