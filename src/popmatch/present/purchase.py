"""A purchase, in words and tables."""

from decimal import Decimal

import numpy as np

from popmatch import words
from popmatch.errors import Blank
from popmatch.present.allocation import AllocationPresenter
from popmatch.present.solution import SKIPPED
from popmatch.present.summary import Step, Summary
from popmatch.results.purchase import Purchase
from popmatch.results.table import Cell, Table


class PurchasePresenter(AllocationPresenter[Purchase]):
    def shopping_list(self) -> Table:
        """Return what to buy, dearest first."""
        assert self.result.extra is not None
        instance = self.instance
        rows: list[tuple[str, int, Decimal, Decimal]] = []
        for pool in np.flatnonzero(self.result.extra).tolist():
            name, many = str(instance.label(pool)), int(self.result.extra[pool])
            what = name if pool < len(instance.items) else f"limit of {name}"
            total = instance.money(many * int(instance.market.cost[pool]))
            rows.append((what, many, instance.cost_of(pool), total))
        cells: list[tuple[Cell, ...]] = [*sorted(rows, key=lambda row: row[3], reverse=True)]
        return Table.of_rows("Shopping list", ("item", "how many", "price", "total"), cells)

    def own_tables(self) -> list[Table]:
        shopping = [] if self.result.extra is None else [self.shopping_list()]
        return [*self.matching_tables(), *shopping, self.summary_table()]

    def own_summary(self) -> Summary:
        aim = "a popular matching" + " that places everyone" * (self.result.task != "augment")
        route = f"Route: {self.result.route}."
        if self.result.status == "infeasible":
            verdict = f"Proven: no purchase within the caps allows {aim}."
            advice = "Raise max_copies or max_limit somewhere, and run this again."
            return Summary("no", verdict, [advice, route])
        assert self.result.lower_bound is not None
        bound = words.amount(self.result.lower_bound)
        if self.result.extra is None or self.result.cost is None:
            verdict = f"The search ended before it found a purchase that allows {aim}."
            facts = [f"There may be none within the caps. Any costs at least {bound}.", route]
            return Summary("unknown", verdict, facts, steps=[self._longer()])
        facts = [f"{self.placed_text()}. No matching beats this one in a vote.", route]
        steps = self.placing_steps()
        if not self.result.extra.any():
            return Summary("yes", f"Nothing to buy: {aim} exists.", facts, None, self.bars(), steps)
        verdict = f"{self._order()}, at cost {words.amount(self.result.cost)}, and {aim} exists."
        if self.result.status == "optimal":
            facts.insert(0, "Proven: no cheaper purchase does that.")
        else:
            facts.insert(
                0, f"Not proven cheapest: none costs under {bound}, a gap of {self.result.gap:.2%}."
            )
            steps.append(self._longer())
        facts += [SKIPPED] * self.result.skipped_ranks
        return Summary("yes", verdict, facts, self.shopping_list(), self.bars(), steps)

    def _order(self) -> str:
        assert self.result.extra is not None
        copies, places = (
            int(x.sum()) for x in np.split(self.result.extra, [len(self.instance.items)])
        )
        more = "" if self.result.task == "build" else "extra "
        parts = [f"buy {words.count(copies, f'{more}copy', f'{more}copies')}"] * bool(copies)
        parts += [f"raise limits by {words.count(places, 'place')}"] * bool(places)
        return " and ".join(parts).capitalize()

    def _longer(self) -> Step:
        command = "build" if self.result.task == "build" else "augment"
        settings = {"perfect": self.result.task == "perfect", "time_limit": Blank("SECONDS")}
        return Step(command, settings, "To search for longer")
