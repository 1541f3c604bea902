"""Pinned people take their seats first, and leave the vote."""

from dataclasses import replace
from typing import Literal

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids
from popmatch.core.market import NO_CAP, UNPLACED, Market
from popmatch.errors import InputError
from popmatch.model.instance import Instance


def voters(instance: Instance, within: Literal["room", "cap"] = "room") -> Market:
    """Return the market that is left: pinned people list nothing, and their seats are gone.

    Pins must fit `within` the seats that there are, or those that could be bought.
    """
    market = instance.market
    if not instance.pinned:
        return market
    seats = with_pins(instance, np.full(market.people, UNPLACED, np.int32))
    taken = market.loads(seats)
    bound = market.capacity if within == "room" else market.max_capacity
    for pool in np.flatnonzero(taken > bound)[:1]:
        raise InputError(_overfilled(instance, seats, pool, int(bound[pool]), within))
    return replace(
        market,
        lists=market.lists.where(seats[market.lists.owner] == UNPLACED),
        capacity=np.maximum(market.capacity - taken, 0),
        max_capacity=np.where(market.max_capacity == NO_CAP, NO_CAP, market.max_capacity - taken),
    )


def with_pins(instance: Instance, seats: Ids) -> Ids:
    """Return the voters' matching with the pinned people in their seats."""
    return _set_pinned(instance, seats, list(instance.pinned.values()))


def without_pins(instance: Instance, seats: Ids) -> Ids:
    return _set_pinned(instance, seats, [UNPLACED])


def _set_pinned(instance: Instance, seats: Ids, to: list[int]) -> Ids:
    if instance.pinned:
        seats = seats.copy()
        seats[list(instance.pinned)] = to
    return seats


def _overfilled(instance: Instance, seats: Ids, pool: int, bound: int, within: str) -> str:
    market = instance.market
    inside = market.reach(np.arange(market.pools) == pool)
    names = [instance.people[a] for a in instance.pinned if inside[seats[a]]]
    if pool < market.items:
        target, figure = "", "copies" if within == "room" else "max_copies"
    else:
        target, figure = "the group ", "limit" if within == "room" else "max_limit"
    return (
        f"{words.listing(names)} {'is' if len(names) == 1 else 'are'} pinned to "
        f"{target}{words.quoted(instance.label(pool))}, which can take {bound:,}. "
        f"Remove a pin, or raise its {figure}."
    )
