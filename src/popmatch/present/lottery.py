"""A lottery, in words and tables."""

from collections.abc import Iterator

import numpy as np

from popmatch import words
from popmatch.errors import Blank
from popmatch.present.allocation import AllocationPresenter, rank_bars
from popmatch.present.summary import Step, Summary
from popmatch.results.lottery import Lottery, Odds
from popmatch.results.table import Coded, Table

_MOST_NAMED = 5
_ROUNDING = 0.005  # of a person, in the number placed on average


class LotteryPresenter(AllocationPresenter[Lottery]):
    @property
    def has_rows(self) -> bool:
        return self.result.odds is not None  # without a draw, the chances

    def reason(self, person: int) -> str:
        return self._after_chances(person, super().reason(person))

    def plain_reason(self, person: int) -> str:
        if self.result.matching is None:
            return self.reason(person)
        return self._after_chances(person, super().plain_reason(person))

    def _after_chances(self, person: int, drawn: str) -> str:
        instance = self.instance
        if self.result.odds is None or person in instance.pinned or not instance.tiers(person):
            return drawn
        chances = self.result.chances_of(person)
        odds = [f"{words.name(item)} {_percent(chance)}" for item, chance in chances.items()]
        if (rest := round(1 - sum(chances.values()), 9)) > 0:
            odds.append(f"nothing {_percent(rest)}")
        who = words.name(instance.people[person])
        text = f"The chances of {who}: {words.joined(odds[:_MOST_NAMED], len(odds))}."
        return text if self.result.seats is None else f"{text} In this draw, {drawn}"

    @property
    def _odds(self) -> Odds:
        assert self.result.odds is not None, "a clash has its own summary and tables"
        return self.result.odds

    def chances_table(self) -> Table:
        """Return a row for each item that each person may get."""
        (people, items, _), lots = self.instance.texts, self._odds.lots
        return Table(
            "Chances",
            {
                "person": Coded(people, lots.owner),
                "item": Coded(items, lots.item),
                "rank": Coded(range(1, lots.rank.max(initial=0) + 1), lots.rank - 1),
                "chance": self._odds.chance,
            },
        )

    def own_tables(self) -> list[Table]:
        return [*self.matching_tables(), self.chances_table(), self.summary_table()]

    def own_summary(self) -> Summary:
        result = self.result
        expected = f"{result.expected_placed:,.2f}".removesuffix(".00")
        everyone = words.people(len(self.instance.people))
        verdict = f"A popular lottery: on average, {expected} of {everyone} placed."
        steps = []
        if result.seed is None:
            steps = [
                Step("lottery", {"seed": Blank("N")}, "To draw, with a number agreed in public")
            ]
        if not result.terms.place_most and self._can_place_more():
            settings = {"place_most": True, "seed": result.seed}
            steps.append(Step("lottery", settings, "To place as many as can be, in every draw"))
        bars = self._expected_bars() if result.seed is None else self.bars()
        return Summary("yes", verdict, list(self._facts()), bars=bars, steps=steps)

    def _facts(self) -> Iterator[str]:
        result, instance = self.result, self.instance
        lost = f", but for {result.margin:.0e} of a vote lost to rounding" if result.margin else ""
        yield f"Proven: no {self.rivals} beats it in expected votes{lost}."
        alike = ["list"]
        if instance.market.has_weights:
            alike.append("weight")
        if instance.excluded:
            alike.append("exclusions")
        yield f"People with the same {words.listing(alike)} have the same chances."
        if result.seed is not None:
            yield (
                f"The draw of seed {result.seed}: {self.placed_text()}. The chances are popular; "
                "a single draw need not be."
            )
        elif result.terms.fill:
            yield "Each draw also gives out the spare seats. The chances cover chosen seats only."

    def _can_place_more(self) -> bool:
        return bool(self._odds.chance.sum() < self._odds.most_placed - _ROUNDING)

    def _expected_bars(self) -> list[tuple[str, float]]:
        counts = np.bincount(self._odds.lots.rank, self._odds.chance, minlength=1).astype(float)
        counts[0] = round(len(self.instance.people) - counts[1:].sum(), 6)
        return [(label, float(n)) for label, n in rank_bars(counts, len(self.instance.pinned))]


def _percent(chance: float) -> str:
    return f"{100 * chance:.3g}%"
