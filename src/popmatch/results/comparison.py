"""The result of `compare`."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from popmatch.model.figures import plain
from popmatch.model.matching import Matching
from popmatch.results.result import Result, Status, labelled


class Score(NamedTuple):
    """How the matching of one method does. Ranks are of those placed, pinned people aside."""

    method: str
    placed: int
    first_choices: int
    mean_rank: float | None
    worst_rank: int | None
    cost: Decimal
    margin: int | Decimal
    prefer_it: int | Decimal  # the weight of those who do, in a vote against ours
    prefer_ours: int | Decimal


# Each figure on which a method may be better, and whether more of it is.
_MORE_IS_BETTER = {
    "placed": True,
    "first_choices": True,
    "mean_rank": False,
    "worst_rank": False,
    "cost": False,
    "margin": False,
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Result):
    """Our matching beside those of the usual methods. Ours comes first."""

    scores: tuple[Score, ...]
    matchings: tuple[Matching, ...]
    left_out: Mapping[str, str]  # the methods whose matching breaks a rule, and that rule

    keys = ("status", "ours", "methods", "better", "assignments")

    @property
    def keys_of_rules(self) -> list[str]:
        return [*super().keys_of_rules, "left_out"] if self.left_out else super().keys_of_rules

    @property
    def status(self) -> Status:
        if not self.scores:
            return "infeasible"
        return "feasible" if self.scores[0].margin else "optimal"

    @property
    def ours(self) -> str | None:
        """The name of our method: "popular", or "closest" where no popular matching exists."""
        return self.scores[0].method if self.scores else None

    @property
    def methods(self) -> list[dict[str, Any]]:
        """The figures of each method, as plain numbers."""
        return [
            {key: plain(x) if isinstance(x, Decimal) else x for key, x in score._asdict().items()}
            for score in self.scores
        ]

    @property
    def better(self) -> dict[str, list[str]]:
        """For each method that does better than ours on some figure, those figures."""
        found = {score.method: list(self._merits(score)) for score in self.scores[1:]}
        return {method: merits for method, merits in found.items() if merits}

    @cached_property
    def assignments(self) -> dict[str, dict[Hashable, Hashable | None]]:
        """The matching of each method."""
        pairs = zip(self.scores, self.matchings, strict=True)
        return {score.method: labelled(self.instance, found.everyone) for score, found in pairs}

    def _merits(self, score: Score) -> Iterator[str]:
        for figure, more in _MORE_IS_BETTER.items():
            theirs, ours = getattr(score, figure), getattr(self.scores[0], figure)
            if None not in (theirs, ours) and (theirs > ours if more else theirs < ours):
                yield figure
        if score.prefer_it > score.prefer_ours:
            yield "vote"
