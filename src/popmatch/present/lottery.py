"""A lottery, in words and tables."""

import numpy as np

from popmatch import words
from popmatch.errors import Blank
from popmatch.present.allocation import AllocationPresenter, rank_bars
from popmatch.present.summary import Step, Summary
from popmatch.results.lottery import Lottery
from popmatch.results.table import Coded, Table

_MOST_NAMED = 5


class LotteryPresenter(AllocationPresenter[Lottery]):
    @property
    def has_rows(self) -> bool:
        return True  # without a draw, the chances

    def reason(self, person: int) -> str:
        instance = self.instance
        if person in instance.pinned or not instance.tiers(person):
            return super().reason(person)
        chances = self.result.chances_of(person)
        odds = [f"{words.name(item)} {_percent(chance)}" for item, chance in chances.items()]
        if (rest := round(1 - sum(chances.values()), 9)) > 0:
            odds.append(f"nothing {_percent(rest)}")
        who = words.name(instance.people[person])
        text = f"The chances of {who}: {words.joined(odds[:_MOST_NAMED], len(odds))}."
        return (
            text if self.result.seats is None else f"{text} In this draw, {super().reason(person)}"
        )

    def chances_table(self) -> Table:
        """Return a row for each item that each person may get."""
        (people, items, _), lots = self.instance.texts, self.result.lots
        return Table(
            "Chances",
            {
                "person": Coded(people, lots.owner),
                "item": Coded(items, lots.item),
                "rank": Coded(range(1, lots.rank.max(initial=0) + 1), lots.rank - 1),
                "chance": self.result.chance,
            },
        )

    def own_tables(self) -> list[Table]:
        return [*self.matching_tables(), self.chances_table(), self.summary_table()]

    def own_summary(self) -> Summary:
        people = len(self.instance.people)
        expected = f"{self.result.expected_placed:,.2f}".removesuffix(".00")
        verdict = f"A popular lottery: on average, {expected} of {words.people(people)} placed."
        rounding = f", but for {self.result.margin:.0e} of a vote lost to rounding" * bool(
            self.result.margin
        )
        facts = [
            f"Proven: no matching beats it in expected votes{rounding}.",
            "People with the same list have the same chances.",
        ]
        if self.result.seats is not None:
            facts.append(
                f"The draw of seed {self.result.seed}: {self.placed_text()}. "
                "The chances are popular; "
                "a single draw need not be."
            )
            return Summary("yes", verdict, facts, bars=self.bars())
        counts = np.bincount(self.result.lots.rank, self.result.chance, minlength=1).astype(float)
        counts[0] = round(people - counts[1:].sum(), 6)
        bars = [(label, float(n)) for label, n in rank_bars(counts, len(self.instance.pinned))]
        step = Step("lottery", {"seed": Blank("N")}, "To draw, with a number agreed in public")
        return Summary("yes", verdict, facts, bars=bars, steps=[step])


def _percent(chance: float) -> str:
    return f"{100 * chance:.3g}%"
