"""A user's own matching, checked against its market."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import UNPLACED, Ids
from popmatch.errors import InputError
from popmatch.model.instance import Instance
from popmatch.model.labels import find
from popmatch.model.matching import Matching
from popmatch.model.problem import Problem
from popmatch.words import quoted

# Each person's item or None; or an array of item numbers, with -1 for the unplaced.
Assignment: TypeAlias = Mapping[Any, Any] | NDArray[np.integer[Any]]


def number_assignment(instance: Instance, assignment: Assignment) -> tuple[Ids, list[str]]:
    """Return everyone's seat by number, with any warnings."""
    if isinstance(assignment, np.ndarray):
        return _from_array(instance, assignment), []
    if not isinstance(assignment, Mapping):
        raise InputError("The assignment must map each person to an item, or to None.")
    held = dict(instance.pinned)
    people, items = instance.person_index, instance.item_index
    for person, item in assignment.items():
        a = find(person, people, "The assignment", "person")
        held[a] = UNPLACED if item is None else find(item, items, "The assignment", "item")
    seats = np.full(len(people), UNPLACED, np.int32)
    seats[list(held)] = list(held.values())
    if absent := [person for person, a in people.items() if a not in held]:
        return seats, [f"The assignment leaves out {words.listing(absent)}, taken as unplaced."]
    return seats, []


def allowed_matching(instance: Instance, problem: Problem, everyone: Ids) -> Matching:
    """Return the matching in which `everyone` has their seat, or name the rule that it breaks."""
    seats = everyone.copy()
    seats[list(instance.pinned)] = UNPLACED
    _require_pins(instance, everyone)
    _require_listed(instance, seats)
    _require_capacity(instance, everyone)
    return Matching(problem, seats)


def _from_array(instance: Instance, given: NDArray[Any]) -> Ids:
    people, items = len(instance.people), len(instance.items)
    if given.shape != (people,) or given.dtype.kind not in "iu":
        raise InputError(f"The assignment needs a whole number for each of the {people:,} people.")
    wrong = np.flatnonzero((given < UNPLACED) | (given >= items))
    if len(wrong):
        a = wrong[0]
        raise InputError(
            f"assignment[{a}] is {given[a]}.", f"Give 0 to {items - 1:,}, or -1 for none"
        )
    return given.astype(np.int32)


def _require_pins(instance: Instance, everyone: Ids) -> None:
    for a, b in instance.pinned.items():
        if everyone[a] != b:
            raise InputError(
                f"{quoted(instance.people[a])} is pinned to {quoted(instance.items[b])}, but the "
                "assignment does not give them that.",
                "Correct it, or remove the pin",
            )


def _require_listed(instance: Instance, seats: Ids) -> None:
    unlisted = np.flatnonzero((seats != UNPLACED) & (instance.market.lists.ranks_of(seats) == 0))
    if len(unlisted):
        a = unlisted[0]
        raise InputError(
            f"The assignment gives {quoted(instance.people[a])} "
            f"{quoted(instance.items[seats[a]])}, which they did not list.",
            "Give them a listed item or none, or pin them to it",
        )


def _require_capacity(instance: Instance, everyone: Ids) -> None:
    market = instance.market
    loads = market.loads(everyone)
    overfilled = np.flatnonzero(loads > market.capacity)
    if len(overfilled):
        pool = overfilled[0]
        kind, figure = ("", "copies") if pool < market.items else ("the group ", "limit")
        raise InputError(
            f"The assignment puts {words.people(loads[pool])} in {kind}"
            f"{quoted(instance.label(pool))}, which can take {market.capacity[pool]:,}.",
            f"Move someone, or raise its {figure}",
        )
