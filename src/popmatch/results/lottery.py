"""The result of `lottery`."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import Ids, Lists
from popmatch.results.allocation import Allocation, labelled, rank_bars
from popmatch.results.summary import Step, Summary
from popmatch.results.table import Coded, Table

_MOST_NAMED = 5


@dataclass(frozen=True, eq=False, repr=False)
class Lottery(Allocation):
    """Chances that no matching beats in expectation, and with a seed, one draw by them."""

    lots: Lists  # the items that each person may get; a pin has rank 0
    chance: NDArray[np.float64]  # of each of the lots
    margin: float  # the best rival's expected net votes: 0, but for rounding
    seed: int | None
    split: Callable[[], list[tuple[float, Ids]] | None]

    keys = (
        "margin",
        "expected_placed",
        "seed",
        "placed",
        "total_rank",
        "assignment",
        "chances",
        "draws",
    )

    @cached_property
    def chances(self) -> dict[Hashable, dict[Hashable, float]]:
        """Each person's chance of each item, best first. What is left is that of no item."""
        return {person: self._chances_of(a) for a, person in enumerate(self.instance.people)}

    @cached_property
    def draws(self) -> list[dict[str, Any]] | None:
        """Matchings with weights that add up to the chances; `None` if too many to write out."""
        parts = self.split()
        if parts is None:
            return None
        return [{"weight": w, "assignment": labelled(self.instance, seats)} for w, seats in parts]

    @property
    def expected_placed(self) -> float:
        return round(float(self.chance.sum()), 9)

    @property
    def has_rows(self) -> bool:
        return True  # without a draw, the chances

    def reason(self, person: int) -> str:
        instance = self.instance
        if person in instance.pinned or not instance.tiers(person):
            return super().reason(person)
        chances = self._chances_of(person)
        odds = [f"{words.name(item)} {_percent(chance)}" for item, chance in chances.items()]
        if (rest := round(1 - sum(chances.values()), 9)) > 0:
            odds.append(f"nothing {_percent(rest)}")
        who = words.name(instance.people[person])
        text = f"The chances of {who}: {words.joined(odds[:_MOST_NAMED], len(odds))}."
        return text if self.seats is None else f"{text} In this draw, {super().reason(person)}"

    def chances_table(self) -> Table:
        """Return a row for each item that each person may get."""
        (people, items, _), lots = self.instance.texts, self.lots
        return Table(
            "Chances",
            {
                "person": Coded(people, lots.owner),
                "item": Coded(items, lots.item),
                "rank": Coded(range(1, lots.rank.max(initial=0) + 1), lots.rank - 1),
                "chance": self.chance,
            },
        )

    def tables(self) -> list[Table]:
        return [*self.matching_tables(), self.chances_table(), self.summary_table()]

    def summary(self) -> Summary:
        people = len(self.instance.people)
        expected = f"{self.expected_placed:,.2f}".removesuffix(".00")
        verdict = f"A popular lottery: on average, {expected} of {words.people(people)} placed."
        rounding = f", but for {self.margin:.0e} of a vote lost to rounding" * bool(self.margin)
        facts = [
            f"Proven: no matching beats it in expected votes{rounding}.",
            "People with the same list have the same chances.",
        ]
        if self.seats is not None:
            facts.append(
                f"The draw of seed {self.seed}: {self.placed_text()}. The chances are popular; "
                "a single draw need not be."
            )
            return Summary("yes", verdict, facts, bars=self.bars())
        counts = np.bincount(self.lots.rank, self.chance, minlength=1).astype(float)
        counts[0] = round(people - counts[1:].sum(), 6)
        bars = [(label, float(n)) for label, n in rank_bars(counts, len(self.instance.pinned))]
        step = Step("lottery", "--seed N", "To draw, with a number agreed in public")
        return Summary("yes", verdict, facts, bars=bars, steps=[step])

    def _chances_of(self, person: int) -> dict[Hashable, float]:
        span, items = self.lots.span(person), self.instance.items
        lots = zip(self.lots.item[span].tolist(), self.chance[span].tolist(), strict=True)
        return {items[b]: chance for b, chance in lots}


def _percent(chance: float) -> str:
    return f"{100 * chance:.3g}%"
