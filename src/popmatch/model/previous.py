"""An allocation that was published, set against the market as it is now."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED, Flags, Ids
from popmatch.errors import InputError
from popmatch.model.assignment import Assignment, number_assignment
from popmatch.model.instance import Instance


@dataclass(frozen=True, eq=False)
class Previous:
    seats: Ids  # what each person held, where that is still an item; otherwise UNPLACED
    gone: Mapping[int, Hashable]  # the people whose item is no longer in the market, and its label
    left: Mapping[Hashable, Hashable | None]  # the people who are no longer in it, and their item
    is_new: Flags  # the people who were not in it

    @staticmethod
    def of(instance: Instance, assignment: Assignment) -> "Previous":
        if not isinstance(assignment, Mapping):
            seats, _ = number_assignment(instance, assignment)
            return Previous(seats, {}, {}, np.zeros(len(seats), np.bool_))
        seats = np.full(len(instance.people), UNPLACED, np.int32)
        is_new = np.ones(len(seats), np.bool_)
        gone, left = {}, {}
        for person, item in assignment.items():
            if not isinstance(item, Hashable):
                raise InputError(
                    f"{words.quoted(person)} has {words.name(repr(item))}, which is not an item.",
                    "Give each person one item, or None",
                    place="The previous assignment",
                )
            a = instance.person_index.get(person)
            if a is None:
                left[person] = item
                continue
            is_new[a] = False
            if item in instance.item_index:
                seats[a] = instance.item_index[item]
            elif item is not None:
                gone[a] = item
        previous = Previous(seats, gone, left, is_new)
        previous._require_same_market()
        return previous

    def differs(self, seats: Ids) -> Flags:
        """Mark the people for whom `seats` is a change."""
        differs: Flags = seats != self.seats
        differs[list(self.gone)] = True
        return differs

    def moved(self, seats: Ids) -> int:
        """Count those who held an item, and no longer hold it."""
        lost = (self.seats != UNPLACED) & (seats != self.seats)
        return int(np.count_nonzero(lost)) + len(self.gone)

    def _require_same_market(self) -> None:
        if self.left and self.is_new.all():
            kind, strangers = "people", list(self.left)
        elif len(set(self.gone.values())) > 1 and (self.seats == UNPLACED).all():
            kind, strangers = "items", list(dict.fromkeys(self.gone.values()))
        else:
            return
        raise InputError(
            f"none of its {kind} ({words.listing(strangers)}) is in this market, so it seems to "
            "be from another.",
            "Give the allocation that was published for these people and items",
            place="The previous assignment",
        )
