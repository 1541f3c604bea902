"""The result of `solve`, in words and tables."""

from collections.abc import Iterator
from functools import cached_property

from popmatch import words
from popmatch.core.lists import Ints, Lists
from popmatch.model.matching import Deadlock, Obstruction
from popmatch.model.terms import Goal
from popmatch.present.allocation import AllocationPresenter
from popmatch.present.reasons import without_matching
from popmatch.present.summary import Step, Summary
from popmatch.results.result import pool_labels
from popmatch.results.solution import RANK_UP_TO, Solution
from popmatch.results.table import Coded, Table
from popmatch.solvers.popular.contested import popular_options

SKIPPED = f"Total rank was not minimised, as there are over {RANK_UP_TO:,} people."
WAYS_ON = (
    Step("augment", {}, "To buy the cheapest extra seats after which one exists"),
    Step("closest", {}, "To buy nothing, and take the matching that loses by the fewest votes"),
    Step("lottery", {"seed": 1}, "To buy nothing, and draw from a lottery that no matching beats"),
)
_TIE_BREAKS = {
    "rank-maximal": "the most first choices, then the most second choices, and so on",
    "fair": "the fewest worst choices, then the fewest next worst, and so on",
}
_RULES = {
    "weights": "the weights",
    "minimums": "the minimums",
    "place_most": "placing the most",
    "no_losers": "the rule of no losers",
}
_MOST_NAMED = 4


class SolutionPresenter(AllocationPresenter[Solution]):
    def own_summary(self) -> Summary:
        result = self.result
        if result.refutation is not None:
            verdict = f"No popular matching exists: every {self.rivals} loses a vote to another."
            if isinstance(result.refutation, Obstruction):
                facts = list(self._obstruction(result.refutation))
            else:
                facts = list(self._deadlock(result.refutation))
            return Summary("no", verdict, facts, steps=WAYS_ON)
        assert result.cost is not None
        cost = f", at cost {words.amount(result.cost)}" if self.instance.has_costs else ""
        steps = [*self.placing_steps(), *self.fill_step("solve")]
        if result.skipped_ranks:
            steps.append(Step("solve", {"tie_break": "rank"}, "To minimise the total rank too"))
        verdict = f"A popular matching: {self.placed_text()}{cost}."
        return Summary("yes", verdict, list(self._claims()), bars=self.bars(), steps=steps)

    def reason(self, person: int) -> str:
        if self.result.matching is None:
            return without_matching(self.instance, person, self._required)
        return super().reason(person)

    @cached_property
    def _required(self) -> Lists | None:
        """Behind an obstruction: what a popular matching would have to give each person."""
        found = self.result.refutation
        if not isinstance(found, Obstruction):
            return None
        return popular_options(found.problem, found.first_round.contested)

    def own_tables(self) -> list[Table]:
        found, (people, items, groups) = self.result.refutation, self.instance.texts
        if found is None:
            return super().own_tables()
        if isinstance(found, Deadlock):
            return [self.summary_table()]
        names, seats = (
            Coded(items + groups, found.pools),
            self.instance.market.capacity[found.pools],
        )
        return [
            self.summary_table(),
            Table("Too many people", {"person": Coded(people, found.people)}),
            Table("Too few seats", {"name": names, "seats": seats}),
        ]

    def _claims(self) -> Iterator[str]:
        result = self.result
        assert result.matching is not None
        ways = self._ways_to_do_better()
        proven = [way for goal, way in ways.items() if goal not in result.unproven]
        unproven = [way for goal, way in ways.items() if goal in result.unproven]
        best = f", and no popular one {', or '.join(proven)}" if proven else ""
        yield f"Proven: no {self.rivals} beats it in a vote{best}."
        if unproven:
            yield f"Not proven best: there may be a popular one that {', or '.join(unproven)}."
        if result.tie_break in _TIE_BREAKS:
            is_partial = result.matching.problem.must_place
            among = "matchings that its prices prove" if is_partial else "popular matchings"
            yield f"Of the equally good {among}, it has {_TIE_BREAKS[result.tie_break]}."
        if result.skipped_ranks:
            yield SKIPPED
        yield from self.row_order_facts()

    def _ways_to_do_better(self) -> dict[Goal, str]:
        """Say what a better popular matching would do, by each goal in its order."""
        result = self.result
        ways: dict[Goal, str] = {}
        if result.most_placed and not result.terms.place_most:
            ways["placed"] = "places more"
        if result.terms.previous is not None:
            ways["moves"] = "places as many with fewer moves" if ways else "moves fewer"
        if self.instance.has_costs or not result.most_placed:
            same = "places as many" if list(ways) == ["placed"] else "does as well"
            ways["cost"] = f"{same} for less" if ways else "costs less"
        return ways

    def _obstruction(self, found: Obstruction) -> Iterator[str]:
        instance, pools = self.instance, found.pools
        items, groups = pools[pools < len(instance.items)], pools[pools >= len(instance.items)]
        text = (
            f"Why, by one example: these {self._people(found.people)} must each get "
            f"{self._items(items, 'or')}, which {'has' if len(items) == 1 else 'have'} "
            f"{words.count(found.seats, 'seat')}"
        )
        if len(groups):
            limits = "limit" if len(groups) == 1 else "limits"
            text += (
                f" for them under the {limits} of {words.listing(pool_labels(instance, groups))}"
            )
        yield f"{text}. Give one of them anything else, and a majority prefers some reshuffle."
        yield (
            f"That example is 1 seat short. In the whole market, the shortfall is "
            f"{found.shortfall:,}: so many must get a seat, and cannot."
        )

    def _deadlock(self, found: Deadlock) -> Iterator[str]:
        text = (
            "Why: a matching is popular only if each seat can be given a price, in votes, at which "
            "everyone is content with their own. Every set of prices has been ruled out."
        )
        if len(found.people) < len(self.instance.people) // 2:
            text += (
                f" The rules leave {self._people(found.people)} to share out "
                f"{self._items(found.items, 'and')}, and however they do, a majority of them "
                "prefers another way."
            )
        yield text
        for exists, opening in ((True, "One does exist"), (False, "None exists even")):
            rules = [f"without {_RULES[rule]}" for rule, so in self.result.without if so == exists]
            if rules:
                yield f"{opening} {words.joined(rules, len(rules), 'or')}."

    def _people(self, people: Ints) -> str:
        names = [words.name(self.instance.people[a]) for a in people[:_MOST_NAMED]]
        return f"{words.people(len(people))} ({words.joined(names, len(people))})"

    def _items(self, items: Ints, joint: str) -> str:
        names = [words.name(self.instance.items[b]) for b in items[:_MOST_NAMED]]
        return words.joined(names, len(items), joint)
