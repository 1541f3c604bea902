"""The result of `check`."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from popmatch.core.lists import Ids
from popmatch.core.votes import standing
from popmatch.results.allocation import Allocation, labelled
from popmatch.results.summary import Step, Summary
from popmatch.results.table import Coded, Table


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Allocation):
    """Whether a matching is popular: with a certificate, or with the rival that wins by most."""

    rival_seats: Ids | None
    votes: tuple[int, int]  # for the rival, and against it
    factor: int | None  # the most votes that any rival wins for each that it loses

    keys = ("popular", "margin", "placed", "total_rank", "assignment", "certificate", "rival")

    @property
    def margin(self) -> int:
        return self.votes[0] - self.votes[1]

    @property
    def popular(self) -> bool:
        return self.margin == 0

    def __bool__(self) -> bool:
        return self.popular

    @cached_property
    def rival(self) -> dict[Hashable, Hashable | None] | None:
        return None if self.rival_seats is None else labelled(self.instance, self.rival_seats)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"factor": self.factor}  # null here means infinite

    def summary(self) -> Summary:
        placed = f"{self.placed_text()}."
        if self.factor is None:
            factor = "Unpopularity factor: infinite. Someone can do better at nobody's expense."
        else:
            factor = (
                f"Unpopularity factor: {self.factor:,}, the most who can gain for each who loses."
            )
        if self.popular:
            verdict = "This matching is popular: it is proven that no other beats it in a vote."
            return Summary("yes", verdict, [placed, factor], bars=self.bars())
        verdict = (
            f"This matching is not popular: a rival beats it by {self.votes[0]:,} to "
            f"{self.votes[1]:,}, a margin of {self.margin:,}."
        )
        step = Step("solve", "", "To look for a popular matching")
        return Summary("no", verdict, [placed, factor], self.changes(), steps=[step])

    def changes(self) -> Table:
        """Return the people whom the rival moves, and how they vote."""
        assert self.seats is not None and self.rival_seats is not None
        lists, (people, items, _) = self.instance.market.lists, self.instance.texts
        moved = np.flatnonzero(self.seats != self.rival_seats)
        vote = np.sign(standing(lists, self.seats) - standing(lists, self.rival_seats))[moved]
        items = [*items, "(nothing)"]
        return Table(
            "Rival",
            {
                "person": Coded(people, moved),
                "has": Coded(items, self.seats[moved] % len(items)),
                "would get": Coded(items, self.rival_seats[moved] % len(items)),
                "votes for": Coded(["this matching", "neither", "the rival"], vote + 1),
            },
        )

    def tables(self) -> list[Table]:
        changes = [] if self.popular else [self.changes()]
        return [*self.matching_tables(), *changes, self.summary_table()]
