"""The verdict on a matching, in words and tables."""

import numpy as np

from popmatch.present.allocation import AllocationPresenter
from popmatch.present.summary import Step, Summary
from popmatch.results.table import Coded, Column, Table
from popmatch.results.verdict import Verdict


def others(rivals: str) -> str:
    """Return "other", or a narrower phrase such as "other that places as many"."""
    return rivals.replace("matching", "other", 1)


def popular_verdict(rivals: str) -> str:
    return f"This matching is popular: it is proven that no {others(rivals)} beats it in a vote."


class VerdictPresenter(AllocationPresenter[Verdict]):
    def own_summary(self) -> Summary:
        result, facts = self.result, [f"{self.placed_text()}.", self._factor()]
        if result.popular:
            return Summary("yes", popular_verdict(self.rivals), facts, bars=self.bars())
        wins, losses = result.votes
        verdict = (
            f"This matching is not popular: a rival beats it by {wins:,} to {losses:,}, "
            f"a margin of {result.margin:,}."
        )
        if self.rivals != "matching":
            facts.insert(0, f"The rival is a {self.rivals}.")
        step = Step("solve", {}, "To look for a popular matching")
        return Summary("no", verdict, facts, self.changes(), steps=[step])

    def _factor(self) -> str:
        factor = self.result.factor
        if factor is None:
            return "Unpopularity factor: infinite. Someone can do better at nobody's expense."
        figure = f"{factor:,}" if isinstance(factor, int) else f"{float(factor):,.2f}"
        if self.instance.market.has_weights:
            return f"Unpopularity factor: {figure}, the most votes won for each that is lost."
        return f"Unpopularity factor: {figure}, the most who can gain for each who loses."

    def changes(self) -> Table:
        """Return the people whom the rival moves, and how they vote."""
        instance, rival = self.instance, self.result.rival_seats
        assert self.matching is not None and rival is not None
        lists, (people, items, _), held = (
            instance.market.lists,
            instance.texts,
            self.matching.everyone,
        )
        moved = np.flatnonzero(held != rival)
        vote = np.sign(lists.standing(held) - lists.standing(rival))[moved]
        items = [*items, "(nothing)"]
        columns: dict[str, Column] = {
            "person": Coded(people, moved),
            "has": Coded(items, held[moved] % len(items)),
            "would get": Coded(items, rival[moved] % len(items)),
            "votes for": Coded(["this matching", "neither", "the rival"], vote + 1),
        }
        if instance.is_weighted:
            columns["weight"] = [instance.votes(w) for w in instance.market.weight[moved].tolist()]
        return Table("Rival", columns)

    def own_tables(self) -> list[Table]:
        changes = [] if self.result.popular else [self.changes()]
        return [*self.matching_tables(), *changes, self.summary_table()]
