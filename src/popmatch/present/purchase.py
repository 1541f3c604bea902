"""A purchase, in words and tables."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED
from popmatch.errors import Blank
from popmatch.model.instance import Instance
from popmatch.model.pairs import ABSENT
from popmatch.present.allocation import AllocationPresenter
from popmatch.present.rules import PLACE_EVERYONE
from popmatch.present.solution import SKIPPED
from popmatch.present.summary import Step, Summary
from popmatch.results.purchase import Bought, Purchase
from popmatch.results.table import Table

SHOPPING_COLUMNS = ("item", "how many", "price", "total")
RAISE_CAPS = "Raise max_copies or max_limit somewhere, and run this again."
CLOSEST = Step(
    "closest", {}, "To buy nothing, and take the matching that loses by the fewest votes"
)
_CURVE = Step("budget-curve", {}, "To see what each budget buys")


def shopping_rows(instance: Instance, bought: Bought) -> list[tuple[str, int, Decimal, Decimal]]:
    """Return what to buy, how many, the price and the total: the largest total first."""
    rows = []
    for pool, many in zip(bought.pools.tolist(), bought.counts.tolist(), strict=True):
        name = str(instance.label(pool))
        what = name if pool < len(instance.items) else f"limit of {name}"
        total = instance.money(many * int(instance.market.cost[pool]))
        rows.append((what, many, instance.cost_of(pool), total))
    return sorted(rows, key=lambda row: row[3], reverse=True)


def barred_facts(instance: Instance) -> list[str]:
    """Name the people whom no purchase can place, as they are excluded from all that they chose."""
    if not instance.excluded:
        return []
    lists = instance.market.lists
    left = lists.where(instance.excluded.find(lists.owner, lists.item) == ABSENT)
    barred = (left.lengths == 0) & (lists.lengths > 0) & (instance.pinned_seats == UNPLACED)
    if not barred.any():
        return []
    names = words.listing([instance.people[a] for a in np.flatnonzero(barred).tolist()])
    return [f"No purchase can place {names}: they are excluded from all that they chose."]


class PurchasePresenter(AllocationPresenter[Purchase]):
    def shopping_list(self) -> Table:
        assert self.result.extra is not None
        rows = shopping_rows(self.instance, Bought.of(self.result.extra))
        return Table.of_rows("Shopping list", SHOPPING_COLUMNS, rows)

    def own_tables(self) -> list[Table]:
        shopping = [] if self.result.extra is None else [self.shopping_list()]
        return [*self.matching_tables(), *shopping, self.summary_table()]

    def own_summary(self) -> Summary:
        if self.result.extra is not None:
            summary = self._plan()
        elif self.result.status == "unknown":
            summary = self._out_of_time()
        elif self.result.lower_bound is not None:
            summary = self._over_budget()
        else:
            verdict = f"Proven: no purchase within the caps allows {self._aim}."
            summary = Summary("no", verdict, [RAISE_CAPS], steps=[CLOSEST])
        facts = [*summary.facts, *barred_facts(self.instance), f"Route: {self.result.route}."]
        return replace(summary, facts=facts)

    @property
    def _aim(self) -> str:
        if self.result.task == "augment":
            return "a popular matching"
        if barred_facts(self.instance):
            return "a popular matching that places everyone who has a choice left"
        return "a popular matching that places everyone"

    def _plan(self) -> Summary:
        result = self.result
        assert result.extra is not None and result.cost is not None
        facts = [
            *self._proof(),
            f"{self.placed_text()}. No {self.rivals} beats this one in a vote.",
        ]
        if result.skipped_ranks:
            facts.append(SKIPPED)
        facts += self.row_order_facts()
        steps = self.placing_steps()
        if result.task != "augment":
            steps = []
        elif PLACE_EVERYONE in steps:
            steps = [PLACE_EVERYONE, _CURVE]
        if result.status != "optimal":
            steps.append(self._longer())
        if not result.extra.any():
            verdict = f"Nothing to buy: {self._aim} exists."
            return Summary("yes", verdict, facts, None, self.bars(), steps)
        verdict = f"{self._order()}, at cost {words.amount(result.cost)}, and {self._aim} exists."
        return Summary("yes", verdict, facts, self.shopping_list(), self.bars(), steps)

    def _proof(self) -> list[str]:
        """Say what is proven of a plan, and what is not."""
        result, facts = self.result, []
        assert result.extra is not None and result.lower_bound is not None
        does_as_much = "does that"
        if result.budget is not None and result.task == "augment":
            does_as_much, budget = "places as many", words.amount(result.budget)
            if result.places_most:
                facts.append(f"Proven: a budget of {budget} places no more people than this.")
            else:
                facts.append(f"Not proven: a budget of {budget} may place more people than this.")
        if result.lower_bound != result.cost:
            facts.append(
                f"Not proven cheapest: none that {does_as_much} costs under "
                f"{words.amount(result.lower_bound)}, a gap of {_percent(result.gap or 0)}."
            )
        elif result.extra.any():
            facts.append(f"Proven: no cheaper purchase {does_as_much}.")
        return facts

    def _over_budget(self) -> Summary:
        result = self.result
        assert result.budget is not None
        verdict = f"Proven: a budget of {words.amount(result.budget)} is too small for {self._aim}."
        steps = [CLOSEST, _CURVE]
        if result.over_budget is not None:
            settings = {"perfect": result.task == "perfect"}
            steps.insert(0, Step("augment", settings, "To see the cheapest purchase that does"))
        return Summary("no", verdict, [self._least()], steps=steps)

    def _out_of_time(self) -> Summary:
        budget = self.result.budget
        within = "" if budget is None else f" within {words.amount(budget)}"
        verdict = f"The search ended before it found a purchase{within} that allows {self._aim}."
        return Summary("unknown", verdict, [self._least()], steps=[self._longer(), CLOSEST])

    def _least(self) -> str:
        bound, found = self.result.lower_bound, self.result.over_budget
        assert bound is not None
        if found is None:
            return f"There may be none within the caps. Any costs at least {words.amount(bound)}."
        if found == bound:
            return f"The least that does is {words.amount(bound)}."
        return f"The least that does lies from {words.amount(bound)} to {words.amount(found)}."

    def _order(self) -> str:
        assert self.result.extra is not None
        items = len(self.instance.items)
        copies, places = int(self.result.extra[:items].sum()), int(self.result.extra[items:].sum())
        more = "" if self.result.task == "build" else "extra "
        parts = []
        if copies:
            parts.append(f"buy {words.count(copies, f'{more}copy', f'{more}copies')}")
        if places:
            parts.append(f"raise limits by {words.count(places, 'place')}")
        return " and ".join(parts).capitalize()

    def _longer(self) -> Step:
        result = self.result
        settings = {
            "perfect": result.task == "perfect",
            "budget": result.budget,
            "seed": result.terms.seed,
            "time_limit": Blank("SECONDS"),
        }
        purpose = (
            "To search for longer, with no gap" if result.wanted_gap else "To search for longer"
        )
        return Step("build" if result.task == "build" else "augment", settings, purpose)


def _percent(share: float) -> str:
    return f"{share:.2%}" if share >= 0.0001 else "under 0.01%"
