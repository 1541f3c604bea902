"""A user's own matching, checked against its market."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import Ids
from popmatch.core.market import UNPLACED
from popmatch.errors import InputError
from popmatch.model.instance import Instance
from popmatch.model.labels import find
from popmatch.model.pins import without_pins
from popmatch.words import quoted

# Each person's item or None; or an array of item numbers, with -1 for the unplaced.
Assignment: TypeAlias = Mapping[Any, Any] | NDArray[np.integer[Any]]


def number_assignment(instance: Instance, assignment: Assignment) -> tuple[Ids, list[str]]:
    """Return the matching by number, with any warnings. Refuse one that the market cannot hold."""
    notes: list[str] = []
    if isinstance(assignment, np.ndarray):
        seats = _from_array(instance, assignment)
    else:
        seats, notes = _from_mapping(instance, assignment)
    people, items, market = instance.people, instance.items, instance.market
    for a, b in instance.pinned.items():
        if seats[a] != b:
            raise InputError(
                f"{quoted(people[a])} is pinned to {quoted(items[b])}, but the assignment does "
                "not give them that. Correct it, or remove the pin."
            )
    unlisted = (without_pins(instance, seats) != UNPLACED) & (market.lists.ranks_of(seats) == 0)
    for a in np.flatnonzero(unlisted)[:1]:
        raise InputError(
            f"The assignment gives {quoted(people[a])} {quoted(items[seats[a]])}, which they did "
            "not list. Give them a listed item or none, or pin them to it."
        )
    loads = market.loads(seats)
    for pool in np.flatnonzero(loads > market.capacity)[:1]:
        kind, figure = ("", "copies") if pool < market.items else ("the group ", "limit")
        raise InputError(
            f"The assignment puts {words.people(loads[pool])} in {kind}"
            f"{quoted(instance.label(pool))}, which can take {market.capacity[pool]:,}. "
            f"Move someone, or raise its {figure}."
        )
    return seats, notes


def _from_array(instance: Instance, given: NDArray[Any]) -> Ids:
    people, items = len(instance.people), len(instance.items)
    if given.shape != (people,) or given.dtype.kind not in "iu":
        raise InputError(f"The assignment needs a whole number for each of the {people:,} people.")
    for a in np.flatnonzero((given < UNPLACED) | (given >= items))[:1]:
        raise InputError(f"assignment[{a}] is {given[a]}. Give 0 to {items - 1:,}, or -1 for none.")
    return given.astype(np.int32)


def _from_mapping(instance: Instance, given: Mapping[Any, Any]) -> tuple[Ids, list[str]]:
    if not isinstance(given, Mapping):
        raise InputError("The assignment must map each person to an item, or to None.")
    held = dict(instance.pinned)
    people, items = instance.person_index, instance.item_index
    for person, item in given.items():
        held[find(person, people, "The assignment", "person")] = (
            UNPLACED if item is None else find(item, items, "The assignment", "item")
        )
    seats = np.full(len(people), UNPLACED, np.int32)
    seats[list(held)] = list(held.values())
    absent = [person for person, a in people.items() if a not in held]
    note = f"The assignment leaves out {words.listing(absent)}, taken as unplaced."
    return seats, [note] * bool(absent)
