"""A user's own matching, from labels to numbers."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import UNPLACED, Ids
from popmatch.errors import InputError
from popmatch.model.instance import Instance
from popmatch.model.labels import find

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
