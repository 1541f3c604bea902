"""The verdict on a matching, in words and tables."""

import numpy as np

from popmatch.present.allocation import AllocationPresenter
from popmatch.present.summary import Step, Summary
from popmatch.results.table import Coded, Table
from popmatch.results.verdict import Verdict


class VerdictPresenter(AllocationPresenter[Verdict]):
    def own_summary(self) -> Summary:
        placed = f"{self.placed_text()}."
        if self.result.factor is None:
            factor = "Unpopularity factor: infinite. Someone can do better at nobody's expense."
        else:
            factor = (
                f"Unpopularity factor: {self.result.factor:,}, the most "
                "who can gain for each who loses."
            )
        if self.result.popular:
            verdict = "This matching is popular: it is proven that no other beats it in a vote."
            return Summary("yes", verdict, [placed, factor], bars=self.bars())
        verdict = (
            f"This matching is not popular: a rival beats it by {self.result.votes[0]:,} to "
            f"{self.result.votes[1]:,}, a margin of {self.result.margin:,}."
        )
        step = Step("solve", {}, "To look for a popular matching")
        return Summary("no", verdict, [placed, factor], self.changes(), steps=[step])

    def changes(self) -> Table:
        """Return the people whom the rival moves, and how they vote."""
        assert self.result.seats is not None and self.result.rival_seats is not None
        lists, (people, items, _) = self.instance.market.lists, self.instance.texts
        moved = np.flatnonzero(self.result.seats != self.result.rival_seats)
        vote = np.sign(lists.standing(self.result.seats) - lists.standing(self.result.rival_seats))[
            moved
        ]
        items = [*items, "(nothing)"]
        return Table(
            "Rival",
            {
                "person": Coded(people, moved),
                "has": Coded(items, self.result.seats[moved] % len(items)),
                "would get": Coded(items, self.result.rival_seats[moved] % len(items)),
                "votes for": Coded(["this matching", "neither", "the rival"], vote + 1),
            },
        )

    def own_tables(self) -> list[Table]:
        changes = [] if self.result.popular else [self.changes()]
        return [*self.matching_tables(), *changes, self.summary_table()]
