"""Checks of certificates and obstructions. They read the lists afresh, and trust no solver."""

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import Flags, Ids, Ints
from popmatch.core.market import Market
from popmatch.errors import ProofError

_OUT_OF_STOCK, _CONTESTED = 1, 2


def proves_popular(market: Market, seats: Ids, full: Flags) -> bool:
    """Say whether `seats` is a matching, and the pools marked `full` show it to be popular."""
    if seats.min(initial=0) < -1 or seats.max(initial=-1) >= market.items:
        return False
    held = np.bincount(seats + 1, minlength=market.pools + 1)[1:]
    grouped = np.flatnonzero(market.group >= 0)
    np.add.at(held, market.group[grouped], held[grouped])
    if (held > market.capacity).any() or (full & (held < market.capacity)).any():
        return False
    return bool(_nobody_objects(*market.lists, _kinds(market, full), seats))


def require_popular(market: Market, seats: Ids, full: Flags) -> None:
    if not proves_popular(market, seats, full):
        raise ProofError("popmatch found a matching that fails its certificate. Please report it.")


def require_blocked(market: Market, full: Flags, people: Ints, pools: Ints) -> None:
    """Make sure that, with `full` contested, `people` need more seats than `pools` can give."""
    named = np.zeros(market.pools, np.bool_)
    named[pools] = True
    items, group, room = named[: market.items], market.group, market.capacity
    # A contested item is full, whoever fills it, so its group has that much less for the others.
    reserved = full[: market.items] & (group >= 0)
    limited = named[group] & (group >= 0)
    supply = room[: market.items][items & (reserved | ~limited)].sum()
    supply += room[market.items :][named[market.items :]].sum()
    supply -= room[: market.items][reserved & limited].sum()
    if supply >= len(people) or not _confined(*market.lists, _kinds(market, full), people, named):
        raise ProofError("popmatch found an obstruction that does not hold. Please report it.")


def _kinds(market: Market, full: Flags) -> Ids:
    kind = np.where(market.capacity == 0, np.int8(_OUT_OF_STOCK), full * np.int8(_CONTESTED))
    grouped = np.flatnonzero(market.group >= 0)
    kind[grouped] |= kind[market.group[grouped]]
    return kind


@kernel
def _nobody_objects(start: Ints, item: Ids, rank: Ids, kind: Ids, seats: Ids) -> bool:
    for a in range(len(seats)):
        lot, own = seats[a], 2**31
        for e in range(start[a], start[a + 1]):
            if item[e] == lot:
                own = rank[e]
                break
        if lot >= 0 and own == 2**31:
            return False
        holds_contested = lot >= 0 and kind[lot] == _CONTESTED
        for e in range(start[a], start[a + 1]):
            if rank[e] > own:
                break
            if kind[item[e]] & _OUT_OF_STOCK:
                continue
            if holds_contested and rank[e] < own:
                return False
            if (holds_contested or rank[e] < own) and kind[item[e]] != _CONTESTED:
                return False
    return True


@kernel
def _confined(start: Ints, item: Ids, rank: Ids, kind: Ids, people: Ints, named: Flags) -> bool:
    """Say whether each of `people` must hold an item, and may hold only a named one."""
    for a in people:
        top = fallback = 2**31
        for e in range(start[a], start[a + 1]):
            if not kind[item[e]] & _OUT_OF_STOCK:
                top = min(top, rank[e])
            if kind[item[e]] == 0:
                fallback = rank[e]
                break
        if fallback == 2**31:
            return False
        for e in range(start[a], start[a + 1]):
            if rank[e] > fallback:
                break
            may_hold = kind[item[e]] == 0 or (kind[item[e]] == _CONTESTED and rank[e] == top)
            if may_hold and not named[item[e]] and (kind[item[e]] == 0 or top < fallback):
                return False
    return True
