"""The result of `augment` and `build`."""

from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

import numpy as np

from popmatch import words
from popmatch.core.lists import Ints
from popmatch.results.allocation import Allocation
from popmatch.results.solution import SKIPPED, Status
from popmatch.results.summary import Step, Summary
from popmatch.results.table import Cell, Table

Task: TypeAlias = Literal["augment", "perfect", "build"]


@dataclass(frozen=True, eq=False, repr=False)
class Purchase(Allocation):
    """A shopping list, and the best popular matching after it. `instance` includes the purchase."""

    task: Task
    status: Status
    route: str  # how the answer was found, in words
    extra: Ints | None  # how many of each pool are bought
    bound: int | None  # in the instance's units
    skipped_ranks: bool = False

    keys = (
        "status",
        "cost",
        "lower_bound",
        "gap",
        "route",
        "extra_copies",
        "extra_limits",
        "placed",
        "total_rank",
        "assignment",
        "certificate",
    )

    @property
    def cost(self) -> Decimal | None:
        """The cost of the purchase."""
        market = self.instance.market
        return None if self.extra is None else self.instance.money(market.price(self.extra))

    @property
    def lower_bound(self) -> Decimal | None:
        """It is proven that no plan costs less."""
        return None if self.bound is None else self.instance.money(self.bound)

    @property
    def gap(self) -> float | None:
        """The most that a better plan could save, as a share of the cost."""
        cost, bound = self.cost, self.lower_bound
        if cost is None or bound is None:
            return None
        return float((cost - bound) / cost) if cost else 0.0

    @property
    def extra_copies(self) -> dict[Hashable, int] | None:
        return self._bought(0, len(self.instance.items))

    @property
    def extra_limits(self) -> dict[Hashable, int] | None:
        return self._bought(len(self.instance.items), self.instance.market.pools)

    def shopping_list(self) -> Table:
        """Return what to buy, dearest first."""
        assert self.extra is not None
        instance = self.instance
        rows: list[tuple[str, int, Decimal, Decimal]] = []
        for pool in np.flatnonzero(self.extra).tolist():
            name, many = str(instance.label(pool)), int(self.extra[pool])
            what = name if pool < len(instance.items) else f"limit of {name}"
            total = instance.money(many * int(instance.market.cost[pool]))
            rows.append((what, many, instance.cost_of(pool), total))
        cells: list[tuple[Cell, ...]] = [*sorted(rows, key=lambda row: row[3], reverse=True)]
        return Table.of_rows("Shopping list", ("item", "how many", "price", "total"), cells)

    def tables(self) -> list[Table]:
        shopping = [] if self.extra is None else [self.shopping_list()]
        return [*self.matching_tables(), *shopping, self.summary_table()]

    def summary(self) -> Summary:
        aim = "a popular matching" + " that places everyone" * (self.task != "augment")
        route = f"Route: {self.route}."
        if self.status == "infeasible":
            verdict = f"Proven: no purchase within the caps allows {aim}."
            advice = "Raise max_copies or max_limit somewhere, and run this again."
            return Summary("no", verdict, [advice, route])
        assert self.lower_bound is not None
        bound = words.amount(self.lower_bound)
        if self.extra is None or self.cost is None:
            verdict = f"The search ended before it found a purchase that allows {aim}."
            facts = [f"There may be none within the caps. Any costs at least {bound}.", route]
            return Summary("unknown", verdict, facts, steps=[self._longer()])
        facts = [f"{self.placed_text()}. No matching beats this one in a vote.", route]
        steps = self.perfect_step()
        if not self.extra.any():
            return Summary("yes", f"Nothing to buy: {aim} exists.", facts, None, self.bars(), steps)
        verdict = f"{self._order()}, at cost {words.amount(self.cost)}, and {aim} exists."
        if self.status == "optimal":
            facts.insert(0, "Proven: no cheaper purchase does that.")
        else:
            facts.insert(
                0, f"Not proven cheapest: none costs under {bound}, a gap of {self.gap:.2%}."
            )
            steps.append(self._longer())
        facts += [SKIPPED] * self.skipped_ranks
        return Summary("yes", verdict, facts, self.shopping_list(), self.bars(), steps)

    def _order(self) -> str:
        assert self.extra is not None
        copies, places = (int(x.sum()) for x in np.split(self.extra, [len(self.instance.items)]))
        more = "" if self.task == "build" else "extra "
        parts = [f"buy {words.count(copies, f'{more}copy', f'{more}copies')}"] * bool(copies)
        parts += [f"raise limits by {words.count(places, 'place')}"] * bool(places)
        return " and ".join(parts).capitalize()

    def _longer(self) -> Step:
        command = "build" if self.task == "build" else "augment"
        flags = "--perfect " * (self.task == "perfect") + "--time-limit SECONDS"
        return Step(command, flags, "To search for longer")

    def _bought(self, first: int, end: int) -> dict[Hashable, int] | None:
        if self.extra is None:
            return None
        pools = (first + np.flatnonzero(self.extra[first:end])).tolist()
        return {self.instance.label(pool): int(self.extra[pool]) for pool in pools}
