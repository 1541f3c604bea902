"""The result of `compare`."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from popmatch import words
from popmatch.core.lists import Ids
from popmatch.model.figures import plain
from popmatch.results.allocation import labelled
from popmatch.results.result import Result
from popmatch.results.summary import Summary
from popmatch.results.table import Cell, Coded, Column, Table


class Score(NamedTuple):
    """How the matching of one method does. Ranks are of those placed, pinned people aside."""

    method: str
    placed: int
    first_choices: int
    mean_rank: float | None
    worst_rank: int | None
    cost: Decimal
    margin: int
    prefer_it: int  # people, in a vote against ours
    prefer_ours: int


# Each figure on which a method may be better: which way is up, and how to say so.
_MERITS = {
    "placed": (1, "more placed"),
    "first_choices": (1, "more first choices"),
    "mean_rank": (-1, "a better mean rank"),
    "worst_rank": (-1, "a better worst rank"),
    "cost": (-1, "a lower cost"),
    "margin": (-1, "a smaller margin"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Our matching beside those of the usual methods. Ours comes first."""

    scores: tuple[Score, ...]
    matchings: tuple[Ids, ...]

    keys = ("ours", "methods", "better", "assignments")

    @property
    def ours(self) -> str:
        """The name of our method: "popular", or "closest" where no popular matching exists."""
        return self.scores[0].method

    @property
    def methods(self) -> list[dict[str, Any]]:
        """The figures of each method, as plain numbers."""
        return [score._asdict() | {"cost": plain(score.cost)} for score in self.scores]

    @property
    def better(self) -> dict[str, list[str]]:
        """For each method that does better than ours on some figure, those figures."""
        found = {score.method: list(self._merits(score)) for score in self.scores[1:]}
        return {method: merits for method, merits in found.items() if merits}

    @cached_property
    def assignments(self) -> dict[str, dict[Hashable, Hashable | None]]:
        """The matching of each method."""
        pairs = zip(self.scores, self.matchings, strict=True)
        return {score.method: labelled(self.instance, seats) for score, seats in pairs}

    def reason(self, person: int) -> str:
        lots = [
            f"{words.name(self.instance.items[b]) if (b := seats[person]) >= 0 else 'nothing'} "
            f"({score.method})"
            for score, seats in zip(self.scores, self.matchings, strict=True)
        ]
        return f"{words.name(self.instance.people[person])} gets {words.joined(lots, len(lots))}."

    def table(self) -> Table:
        """Return a row of figures for each method."""
        header = [field.replace("_", " ") for field in Score._fields]
        return Table.of_rows("Comparison", header, self.scores)

    def tables(self) -> list[Table]:
        people, items, _ = self.instance.texts
        columns: dict[str, Column] = {"person": people}
        for score, seats in zip(self.scores, self.matchings, strict=True):
            columns[score.method] = Coded(items, seats)
        return [self.table(), Table("Assignments", columns), self.summary_table()]

    def summary(self) -> Summary:
        if margin := self.scores[0].margin:
            verdict = (
                "No popular matching exists. Ours is the closest that a short search found: "
                f"it loses its worst vote by a margin of {margin:,}."
            )
        else:
            verdict = "Ours is the popular matching: no other beats it in a vote."
        facts = [self._praise(score) for score in self.scores if score.method in self.better]
        facts = facts or ["No other method does better than ours on any figure."]
        facts.append(
            "Mean and worst are ranks of those placed. Margin is the most votes by which any "
            "matching beats that row. Vote counts those who prefer that row, then ours."
        )
        rows: list[tuple[Cell, ...]] = [
            (*score[:-2], f"{score.prefer_it:,}–{score.prefer_ours:,}" if row else "ours")
            for row, score in enumerate(self.scores)
        ]
        header = ("method", "placed", "first", "mean", "worst", "cost", "margin", "vote")
        return Summary("yes", verdict, facts, Table.of_rows("Comparison", header, rows))

    def _merits(self, score: Score) -> Iterator[str]:
        for figure, (up, _) in _MERITS.items():
            theirs, ours = getattr(score, figure), getattr(self.scores[0], figure)
            if None not in (theirs, ours) and (theirs > ours if up > 0 else theirs < ours):
                yield figure
        if score.prefer_it > score.prefer_ours:
            yield "vote"

    def _praise(self, score: Score) -> str:
        merits = [
            _MERITS[x][1] if x in _MERITS else "a win in their vote" for x in self._merits(score)
        ]
        return f"{score.method.capitalize()} beats ours with {words.joined(merits, len(merits))}."
