"""The result of `solve`, in words and tables."""

from popmatch import words
from popmatch.present.allocation import AllocationPresenter
from popmatch.present.summary import Step, Summary
from popmatch.results.result import pool_labels
from popmatch.results.solution import RANK_UP_TO, Solution
from popmatch.results.table import Coded, Table

SKIPPED = f"Total rank was not minimised, as there are over {RANK_UP_TO:,} people."
WAYS_ON = (
    Step("augment", "", "To buy the cheapest extra seats after which one exists"),
    Step("closest", "", "To buy nothing, and take the matching that loses by the fewest votes"),
    Step("lottery", "--seed 1", "To buy nothing, and draw from a lottery that no matching beats"),
)


class SolutionPresenter(AllocationPresenter[Solution]):
    def summary(self) -> Summary:
        if self.result.cost is None:
            short = (
                f"The shortfall is {self.result.shortfall:,}: so many must get a seat, and cannot."
            )
            verdict = "No popular matching exists: every matching loses a vote to another."
            return Summary("no", verdict, [self.obstruction_text(), short], steps=WAYS_ON)
        verdict = (
            f"A popular matching: {self.placed_text()}, at cost {words.amount(self.result.cost)}."
        )
        best = "places more, or as many for less" if self.result.most_placed else "costs less"
        facts = [f"Proven: no matching beats it in a vote, and no popular one {best}."]
        facts += [f"{SKIPPED} Ask for it with --tie-break rank."] * self.result.skipped_ranks
        return Summary("yes", verdict, facts, bars=self.bars(), steps=self.perfect_step())

    def obstruction_text(self) -> str:
        assert self.result.refutation is not None
        instance, found = self.instance, self.result.refutation
        people, pools, seats = found.people, found.pools, found.seats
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
        if self.result.refutation is None:
            return super().tables()
        people, items, groups = self.instance.texts
        pools = self.result.refutation.pools
        names, seats = Coded(items + groups, pools), self.instance.market.capacity[pools]
        return [
            self.summary_table(),
            Table("Too many people", {"person": Coded(people, self.result.refutation.people)}),
            Table("Too few seats", {"name": names, "seats": seats}),
        ]
