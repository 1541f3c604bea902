"""The result of `solve`."""

from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal, TypeAlias

from popmatch import words
from popmatch.core.obstruction import Obstruction
from popmatch.results.allocation import Allocation, pool_labels
from popmatch.results.summary import Step, Summary
from popmatch.results.table import Coded, Table

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
Objective: TypeAlias = Literal["max-size", "min-cost"]

RANK_UP_TO = 20_000  # people; beyond, the automatic tie-break is skipped
SKIPPED = f"Total rank was not minimised, as there are over {RANK_UP_TO:,} people."
WAYS_ON = (
    Step("augment", "", "To buy the cheapest extra seats after which one exists"),
    Step("closest", "", "To buy nothing, and take the matching that loses by the fewest votes"),
    Step("lottery", "--seed 1", "To buy nothing, and draw from a lottery that no matching beats"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Allocation):
    """The best popular matching, or the proof that there is none."""

    objective: Objective
    skipped_ranks: bool = False
    blocked: Obstruction | None = None
    shortfall: int | None = None

    keys = (
        "status",
        "placed",
        "cost",
        "total_rank",
        "assignment",
        "certificate",
        "obstruction",
        "shortfall",
    )

    @property
    def status(self) -> Status:
        return "infeasible" if self.seats is None else "optimal"

    @cached_property
    def cost(self) -> Decimal | None:
        """The cost of the seats used."""
        if self.seats is None:
            return None
        market = self.instance.market
        return self.instance.money(market.price(market.loads(self.seats)[: market.items]))

    @cached_property
    def obstruction(self) -> dict[str, list[Hashable]] | None:
        """People who must each hold one of the items, and outnumber the seats that those have."""
        if self.blocked is None:
            return None
        instance, pools = self.instance, self.blocked.pools
        return {
            "people": [instance.people[a] for a in self.blocked.people.tolist()],
            "items": pool_labels(instance, pools[pools < len(instance.items)]),
            "groups": pool_labels(instance, pools[pools >= len(instance.items)]),
        }

    def summary(self) -> Summary:
        if self.cost is None:
            short = f"The shortfall is {self.shortfall:,}: so many must get a seat, and cannot."
            verdict = "No popular matching exists: every matching loses a vote to another."
            return Summary("no", verdict, [self.obstruction_text(), short], steps=WAYS_ON)
        verdict = f"A popular matching: {self.placed_text()}, at cost {words.amount(self.cost)}."
        best = "places more, or as many for less" if self.objective == "max-size" else "costs less"
        facts = [f"Proven: no matching beats it in a vote, and no popular one {best}."]
        facts += [f"{SKIPPED} Ask for it with --tie-break rank."] * self.skipped_ranks
        return Summary("yes", verdict, facts, bars=self.bars(), steps=self.perfect_step())

    def obstruction_text(self) -> str:
        assert self.blocked is not None
        instance, (people, pools, seats) = self.instance, self.blocked
        items, groups = pools[pools < len(instance.items)], pools[pools >= len(instance.items)]
        who = words.joined([words.name(instance.people[a]) for a in people[:4]], len(people))
        names = [words.name(instance.items[b]) for b in items[:4]]
        what = words.joined(names, len(items), "or")
        text = (
            f"Why: these {words.people(len(people))} ({who}) must each get {what}, which "
            f"{'has' if len(items) == 1 else 'have'} {words.count(seats, 'seat')}"
        )
        if len(groups):
            limits = "limit" if len(groups) == 1 else "limits"
            text += (
                f" for them under the {limits} of {words.listing(pool_labels(instance, groups))}"
            )
        return f"{text}. Give one of them anything else, and a majority prefers some reshuffle."

    def tables(self) -> list[Table]:
        if self.blocked is None:
            return super().tables()
        people, items, groups = self.instance.texts
        pools = self.blocked.pools
        names, seats = Coded(items + groups, pools), self.instance.market.capacity[pools]
        return [
            self.summary_table(),
            Table("Too many people", {"person": Coded(people, self.blocked.people)}),
            Table("Too few seats", {"name": names, "seats": seats}),
        ]
