"""A budget curve, in words and tables."""

import numpy as np

from popmatch import words
from popmatch.errors import Blank
from popmatch.present.presenter import Presenter
from popmatch.present.purchase import (
    CLOSEST,
    RAISE_CAPS,
    SHOPPING_COLUMNS,
    barred_facts,
    shopping_rows,
)
from popmatch.present.summary import Step, Summary
from popmatch.results.budget import BudgetCurve, Offer
from popmatch.results.table import Table

_LONGER = Step("budget-curve", {"time_limit": Blank("SECONDS")}, "To search for longer")
_BUY = Step("augment", {"budget": Blank("AMOUNT")}, "To get the allocation that one budget buys")
_MOST_POINTS = 7  # in the summary, which a terminal shows whole
_MOST_NAMED = 3
_MOST_SHOPPING_ROWS = 1_000_000  # a sheet holds few more


class BudgetCurvePresenter(Presenter[BudgetCurve]):
    @property
    def has_rows(self) -> bool:
        return bool(self.result.offers)

    def own_tables(self) -> list[Table]:
        if not self.result.offers:
            return [self.summary_table()]
        curve = self._curve("Budget curve", len(self.result.offers))
        return [curve, self.shopping_lists(), self.summary_table()]

    def shopping_lists(self) -> Table:
        """Return the whole shopping list of each point, or of as many as a sheet holds."""
        rows = [
            (self.instance.money(offer.cost), offer.placed, *row)
            for offer in self._spread(self._listed_points)
            for row in shopping_rows(self.instance, offer.bought)
        ]
        return Table.of_rows("Shopping lists", ("cost", "placed", *SHOPPING_COLUMNS), rows)

    def own_summary(self) -> Summary:
        offers, status = self.result.offers, self.result.status
        if status == "infeasible":
            verdict = "Proven: no purchase within the caps allows a popular matching."
            return Summary("no", verdict, [RAISE_CAPS], steps=[CLOSEST])
        if status == "unknown":
            verdict = "The search ended before it found a purchase that allows a popular matching."
            return Summary("unknown", verdict, steps=[_LONGER, CLOSEST])

        people = words.people(len(self.instance.people))
        verdict = (
            f"A popular matching places {offers[0].placed:,} of {people} {self._at(offers[0])}"
        )
        if len(offers) > 1:
            verdict += f", and {offers[-1].placed:,} {self._at(offers[-1])}"
        facts = [self._proof(), *barred_facts(self.instance)]
        if len(offers) > _MOST_POINTS:
            facts.append(
                f"Here are {_MOST_POINTS} of the {len(offers):,} points. A saved result has all."
            )
        if self._listed_points < len(offers):
            facts.append(
                f"A sheet holds the shopping lists of {self._listed_points:,} points; JSON has all."
            )
        title = "Budget curve" if len(offers) <= _MOST_POINTS else "Outline of the curve"
        steps = [_BUY] if status == "optimal" else [_BUY, _LONGER]
        return Summary("yes", f"{verdict}.", facts, self._curve(title, _MOST_POINTS), steps=steps)

    def _at(self, offer: Offer) -> str:
        if not len(offer.bought.pools):
            return "with nothing bought"
        return f"at cost {words.amount(self.instance.money(offer.cost))}"

    def _proof(self) -> str:
        offers = self.result.offers
        if self.result.status == "optimal":
            return (
                "Proven: each cost is the least that places so many, and no purchase places more."
            )
        proven = sum(offer.is_proven for offer in offers)
        return (
            f"The search ended with {proven:,} of {words.count(len(offers), 'point')} proven. Each "
            "purchase works, but others may cost less, or lie between these."
        )

    def _curve(self, title: str, most: int) -> Table:
        rows = [
            (
                self.instance.money(offer.cost),
                offer.placed,
                "yes" if offer.is_proven else "no",
                self._in_brief(offer),
            )
            for offer in self._spread(most)
        ]
        return Table.of_rows(title, ("cost", "placed", "proven", "buy"), rows)

    def _in_brief(self, offer: Offer) -> str:
        pools, counts = offer.bought
        if len(pools) > _MOST_NAMED:
            return f"{int(counts.sum()):,} seats, in {len(pools):,} places"
        rows = shopping_rows(self.instance, offer.bought)
        return ", ".join(f"{what} +{many:,}" for what, many, *_ in rows) or "nothing"

    @property
    def _listed_points(self) -> int:
        longest = max(len(offer.bought.pools) for offer in self.result.offers)
        return max(_MOST_SHOPPING_ROWS // max(longest, 1), 1)

    def _spread(self, most: int) -> list[Offer]:
        """Return up to so many points, evenly from the first to the last."""
        offers = self.result.offers
        places = np.linspace(0, len(offers) - 1, min(most, len(offers))).round().astype(int)
        return [offers[i] for i in places]
