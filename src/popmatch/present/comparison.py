"""A comparison of methods, in words and tables."""

from collections.abc import Iterator

from popmatch import words
from popmatch.present.presenter import Presenter
from popmatch.present.summary import Summary
from popmatch.present.verdict import others
from popmatch.results.comparison import Comparison, Score
from popmatch.results.table import Coded, Column, Table

_MERITS = {
    "placed": "more placed",
    "first_choices": "more first choices",
    "mean_rank": "a better mean rank",
    "worst_rank": "a better worst rank",
    "cost": "a lower cost",
    "margin": "a smaller margin",
}
_HEADINGS = {
    "method": "method",
    "placed": "placed",
    "first_choices": "first",
    "mean_rank": "mean",
    "worst_rank": "worst",
    "cost": "cost",
    "margin": "margin",
}
_BREACHES = {
    "minimums": "leaves an item or group below its minimum",
    "place_most": "places fewer than can be placed",
}


class ComparisonPresenter(Presenter[Comparison]):
    def reason(self, person: int) -> str:
        if not self.result.scores:
            return super().reason(person)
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
            verdict = f"Ours is the popular matching: no {others(self.rivals)} beats it in a vote."
        return Summary("yes", verdict, list(self._facts()), self._figures())

    def _facts(self) -> Iterator[str]:
        remarks = [remark for score in self.result.scores[1:] if (remark := self._remark(score))]
        yield from remarks or ["No other method does better than ours on any figure."]
        for method, rule in self.result.left_out.items():
            yield f"{method.capitalize()} is left out, as it {_BREACHES[rule]}."
        voters = "adds the weights of" if self.instance.is_weighted else "counts"
        yield (
            "Mean and worst are ranks of those placed. Margin is the most votes by which any "
            f"{self.rivals} beats that row. Vote {voters} those who prefer that row, then ours."
        )

    def _remark(self, score: Score) -> str | None:
        """Say where a method does better than ours. Only a vote is a way to beat it."""
        better = self.result.better.get(score.method, [])
        merits = [_MERITS[figure] for figure in better if figure in _MERITS and self._shows(figure)]
        name, has = score.method.capitalize(), f"has {words.joined(merits, len(merits))}"
        vote = f"{score.prefer_it:,} to {score.prefer_ours:,}"
        if score.prefer_it > score.prefer_ours:
            beats = f"{name} beats ours in a vote, by {vote}"
            return f"{beats}, and {has}." if merits else f"{beats}."
        if not merits:
            return None
        outcome = "ties with" if score.prefer_it == score.prefer_ours else "loses to"
        return f"{name} {has}, and {outcome} ours in a vote, {vote}."

    def _shows(self, figure: str) -> bool:
        return figure != "cost" or self.instance.has_costs

    def _figures(self) -> Table:
        scores = self.result.scores
        columns: dict[str, Column] = {
            heading: [getattr(score, figure) for score in scores]
            for figure, heading in _HEADINGS.items()
            if self._shows(figure)
        }
        columns["vote"] = ["ours", *(f"{s.prefer_it:,}–{s.prefer_ours:,}" for s in scores[1:])]
        return Table("Comparison", columns)
