"""A comparison of methods, in words and tables."""

from popmatch import words
from popmatch.present.presenter import Presenter
from popmatch.present.summary import Summary
from popmatch.results.comparison import Comparison, Score
from popmatch.results.table import Cell, Coded, Column, Table

_MERITS = {
    "placed": "more placed",
    "first_choices": "more first choices",
    "mean_rank": "a better mean rank",
    "worst_rank": "a better worst rank",
    "cost": "a lower cost",
    "margin": "a smaller margin",
    "vote": "a win in their vote",
}


class ComparisonPresenter(Presenter[Comparison]):
    def reason(self, person: int) -> str:
        items = [*self.instance.items, "nothing"]
        lots = [
            f"{words.name(items[found.everyone[person]])} ({score.method})"
            for score, found in zip(self.result.scores, self.result.matchings, strict=True)
        ]
        return f"{words.name(self.instance.people[person])} gets {words.joined(lots, len(lots))}."

    def table(self) -> Table:
        """Return a row of figures for each method."""
        header = [field.replace("_", " ") for field in Score._fields]
        return Table.of_rows("Comparison", header, self.result.scores)

    def own_tables(self) -> list[Table]:
        people, items, _ = self.instance.texts
        columns: dict[str, Column] = {"person": people}
        for score, found in zip(self.result.scores, self.result.matchings, strict=True):
            columns[score.method] = Coded(items, found.everyone)
        return [self.table(), Table("Assignments", columns), self.summary_table()]

    def own_summary(self) -> Summary:
        if margin := self.result.scores[0].margin:
            verdict = (
                "No popular matching exists. Ours is the closest that a short search found: "
                f"it loses its worst vote by a margin of {margin:,}."
            )
        else:
            verdict = "Ours is the popular matching: no other beats it in a vote."
        facts = [
            self._praise(score)
            for score in self.result.scores
            if score.method in self.result.better
        ]
        facts = facts or ["No other method does better than ours on any figure."]
        facts.append(
            "Mean and worst are ranks of those placed. Margin is the most votes by which any "
            "matching beats that row. Vote counts those who prefer that row, then ours."
        )
        rows: list[tuple[Cell, ...]] = [
            (*score[:-2], f"{score.prefer_it:,}–{score.prefer_ours:,}" if row else "ours")
            for row, score in enumerate(self.result.scores)
        ]
        header = ("method", "placed", "first", "mean", "worst", "cost", "margin", "vote")
        return Summary("yes", verdict, facts, Table.of_rows("Comparison", header, rows))

    def _praise(self, score: Score) -> str:
        merits = [_MERITS[figure] for figure in self.result.better[score.method]]
        return f"{score.method.capitalize()} beats ours with {words.joined(merits, len(merits))}."
