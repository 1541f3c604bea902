"""What is said of every result that may hold a matching."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import UNPLACED, rising_order
from popmatch.model.market import NO_GROUP
from popmatch.model.matching import Matching
from popmatch.present.presenter import Presenter
from popmatch.present.reasons import Explainer, without_matching
from popmatch.present.rules import PLACE_EVERYONE
from popmatch.present.summary import Step
from popmatch.present.voice import PLAIN, TECHNICAL, YOU, Voice
from popmatch.results.allocation import Allocation
from popmatch.results.reasons import Reasons
from popmatch.results.solution import RANK_UP_TO
from popmatch.results.table import Coded, Column, Table
from popmatch.solvers.popular.obstruction import can_place_more

A = TypeVar("A", bound=Allocation, covariant=True)

_MOST_BARS = 8


class AllocationPresenter(Presenter[A]):
    def __init__(self, result: A, analyse: Callable[[Matching], Reasons]) -> None:
        """`analyse` takes several flows, so it is called only once a reason is wanted."""
        super().__init__(result)
        self._analyse = analyse

    @property
    def has_rows(self) -> bool:
        return self.result.matching is not None

    @property
    def matching(self) -> Matching | None:
        return self.result.matching

    def reason(self, person: int) -> str:
        if self.result.matching is None:
            return without_matching(self.instance, person, None)
        return self._explainer.reason(person, Voice.about(self.instance.people[person], TECHNICAL))

    def plain_reason(self, person: int) -> str:
        """Say the same to a reader who has never heard of a popular matching."""
        if self.result.matching is None:
            return self.reason(person)
        return self._explainer.reason(person, Voice.about(self.instance.people[person], PLAIN))

    def letter(self, person: int) -> str:
        """Say the same to the person. There must be a matching."""
        return self._explainer.reason(person, YOU)

    @cached_property
    def _explainer(self) -> Explainer:
        assert self.result.matching is not None
        return Explainer(self.result, self.result.matching, self._reasons)

    @cached_property
    def _reasons(self) -> Reasons:
        assert self.result.matching is not None
        return self._analyse(self.result.matching)

    def row_order_facts(self) -> list[str]:
        """Say what the order of the rows decided. A large market is not searched for it."""
        if self.result.matching is None or self.result.terms.seed is not None:
            return []
        if len(self.instance.people) > RANK_UP_TO:
            return ["The order of the rows decided any ties. With a seed, they go by lot."]
        if not (undecided := self._reasons.undecided):
            return []
        return [
            f"The order of the rows decided between equally good answers for "
            f"{words.people(undecided)}. With a seed, that goes by lot."
        ]

    def own_tables(self) -> list[Table]:
        return [*self.matching_tables(), self.summary_table()]

    def matching_tables(self) -> list[Table]:
        instance, matching = self.instance, self.result.matching
        if matching is None:
            return []
        (people, items, groups), seats, ranks = instance.texts, matching.published, matching.ranks
        every_rank = range(1, ranks.max(initial=0) + 1)
        columns: dict[str, Column] = {
            "person": people,
            "item": Coded(items, seats),
            "rank": Coded(every_rank, ranks - 1),
        }
        if groups:
            number = np.maximum(instance.market.group - len(items), NO_GROUP)
            columns["group"] = Coded(groups, np.append(number, NO_GROUP)[seats])
        if instance.pinned:
            columns["pinned"] = Coded(["yes"], np.where(instance.pinned_seats == UNPLACED, -1, 0))
        if matching.spare is not None:
            is_filled = np.where(matching.spare == UNPLACED, -1, 0)
            columns["filled"] = Coded(["yes"], is_filled)
        order = rising_order(seats - UNPLACED)[np.count_nonzero(seats == UNPLACED) :]
        by_item: dict[str, Column] = {
            "item": Coded(items, seats[order]),
            "person": Coded(people, order),
            "rank": Coded(every_rank, ranks[order] - 1),
        }
        if matching.spare is not None:
            by_item["filled"] = Coded(["yes"], is_filled[order])
        return [Table("Assignment", columns), Table("People by item", by_item)]

    def placed_text(self) -> str:
        """Return "48 of 51 people placed", with the pinned and those who chose nothing."""
        instance, asides = self.instance, []
        if instance.pinned:
            asides.append(f"{len(instance.pinned):,} pinned")
        if silent := np.count_nonzero(instance.silent):
            asides.append(f"{silent:,} chose nothing")
        text = f"{self.result.placed:,} of {words.people(len(instance.people))} placed"
        return f"{text} ({'; '.join(asides)})" if asides else text

    def placing_steps(self, command: str = "solve") -> list[Step]:
        """Offer the ways to seat those who are left out. `command` is the one that places most."""
        matching, steps = self.result.matching, []
        if matching is None:
            return []
        if matching.placed < np.count_nonzero(~self.instance.silent):
            if not self.result.terms.place_most and can_place_more(matching):
                steps.append(Step(command, {"place_most": True}, "To place as many as can be"))
            steps.append(PLACE_EVERYONE)
        return steps

    def fill_step(self, command: str) -> list[Step]:
        """Offer the spare seats, if someone has no seat and there are some."""
        matching = self.result.matching
        if matching is None or self.result.terms.fill or matching.placed == len(matching.seats):
            return []
        problem = matching.problem
        if problem.reach(problem.loads(matching.seats) >= problem.capacity).all():
            return []
        return [Step(command, {"fill": True}, "To give spare seats to whoever has none")]

    def bars(self) -> list[tuple[str, float]]:
        matching = self.result.matching
        if matching is None:
            return []
        counts = np.bincount(matching.ranks, minlength=1)
        return rank_bars(counts, len(self.instance.pinned), len(self.result.filled))


def rank_bars(counts: NDArray[Any], pinned: int, filled: int = 0) -> list[tuple[str, float]]:
    """Label how many people hold each rank. Those with no rank, pinned or not, are at 0."""
    rankless, *ranked = counts.tolist()
    bars = [(f"{words.ordinal(rank)} choice", n) for rank, n in enumerate(ranked, 1)]
    if len(bars) > _MOST_BARS:
        rest = sum(ranked[_MOST_BARS - 1 :])
        bars[_MOST_BARS - 1 :] = [(f"{words.ordinal(_MOST_BARS)} or lower", rest)]
    others = [("Pinned", pinned), ("Spare seat", filled), ("Unplaced", rankless - pinned - filled)]
    return bars + [bar for bar in others if bar[1] > 1e-9]
