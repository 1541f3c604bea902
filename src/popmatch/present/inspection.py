"""A market itself: how it was read, and sheets that read back as it."""

import numpy as np

from popmatch import words
from popmatch.core.lists import Ints
from popmatch.model.market import NO_CAP, NO_GROUP
from popmatch.present.presenter import Presenter
from popmatch.present.rules import rules_in_force
from popmatch.present.summary import Step, Summary
from popmatch.results.inspection import Inspection
from popmatch.results.table import Coded, Column, Table

_FIRST_PEOPLE = 4
_MOST_TIERS = 6
_WIDEST = 50  # choice columns


class InspectionPresenter(Presenter[Inspection]):
    def summary(self) -> Summary:
        """Nothing has been asked yet, so the rules are only listed."""
        return self.own_summary()

    def own_summary(self) -> Summary:
        instance, market = self.instance, self.instance.market
        seats = words.count(sum(market.capacity[: market.items].tolist()), "seat")
        verdict = (
            f"{words.people(market.people)} and {words.count(market.items, 'item')}, with {seats}."
        )
        details = list(self.result.details)
        for rule, text in rules_in_force(instance, self.result.terms):
            if rule.capitalize() not in dict(details):  # it came in instance JSON
                details.append((rule.capitalize(), text))
        facts = [f"{label}: {words.printable(text)}" for label, text in details]
        facts += map(self.reason, range(min(market.people, _FIRST_PEOPLE)))
        firsts = np.bincount(market.lists.item[market.lists.rank == 1], minlength=market.items)
        order = np.argsort(market.capacity[: market.items] - firsts, kind="stable")
        demand: dict[str, Column] = {
            "most in demand": Coded(instance.texts[1], order),
            "seats": market.capacity[order],
            "first choices": firsts[order],
            "listed by": np.bincount(market.lists.item, minlength=market.items)[order],
            "cost": self._costs(order),
        }
        step = Step("solve", {}, "If that is right")
        return Summary("yes", verdict, facts, Table("Demand", demand), steps=[step])

    def reason(self, person: int) -> str:
        instance = self.instance
        tiers = [[instance.items[b] for b in tier] for tier in instance.tiers(person)]
        shown = [words.listing(tier, "or", 4) for tier in tiers[:_MOST_TIERS]]
        if len(tiers) > _MOST_TIERS:
            shown.append(f"{len(tiers) - _MOST_TIERS:,} more")
        text = f"{words.name(instance.people[person])} chose {' > '.join(shown) or 'nothing'}"
        if banned := [instance.items[b] for b in instance.excluded.items_of(person)]:
            text += f", and must not get {words.listing(banned, 'or', 4)}"
        return f"{text}."

    def own_tables(self) -> list[Table]:
        """Return sheets that read back as this market."""
        instance, market = self.instance, self.instance.market
        groups = instance.texts[2]
        tables = [self._choices(), self._pools("Items", "item", "copies", np.arange(market.items))]
        if groups:
            number = np.maximum(market.group - market.items, NO_GROUP)
            tables[1].columns["group"] = Coded(groups, number)
            pools = np.arange(market.items, market.pools)
            tables.append(self._pools("Groups", "group", "limit", pools))
        if market.minimum[: market.items].any():
            tables[1].columns["must run"] = Coded(["yes", "no"], instance.optional.astype(np.int8))
        return [*tables, *filter(len, self._rules_about_people()), *self._contacts()]

    def _contacts(self) -> list[Table]:
        """Return a sheet of the names, ids and emails, if those say more than the labels."""
        people = list(self.instance.texts[0])
        columns: dict[str, Column] = {
            kind: [cells.get(person) or None for person in people]
            for kind, cells in self.result.contacts().items()
        }
        says_more = any(column != people for column in columns.values())
        return [Table("Contacts", {"person": people, **columns})] if says_more else []

    def _rules_about_people(self) -> list[Table]:
        given = self.instance.as_text().keywords()
        bans = [(a, b) for a, banned in given["exclusions"].items() for b in banned]
        costs = [(a, b, c) for a, row in given["pair_costs"].items() for b, c in row.items()]
        return [
            Table.of_rows("Pins", ("person", "item"), list(given["pins"].items())),
            Table.of_rows("Exclusions", ("person", "must not get"), bans),
            Table.of_rows("Weights", ("person", "weight"), list(given["weights"].items())),
            Table.of_rows("Pair costs", ("person", "item", "cost"), costs),
        ]

    def _choices(self) -> Table:
        """A column for each choice; or, where there are ties, a row for each person and item."""
        lists, (people, items, _) = self.instance.market.lists, self.instance.texts
        place = np.arange(len(lists.item)) - lists.start[lists.owner]
        if np.array_equal(lists.rank, place + 1) and place.max(initial=0) < _WIDEST:
            grid = np.full((place.max(initial=0) + 1, lists.people), -1, np.int32)
            grid[place, lists.owner] = lists.item
            choices = {f"choice {i}": Coded(items, column) for i, column in enumerate(grid, 1)}
            return Table("Choices", {"person": people, **choices})
        silent = np.flatnonzero(lists.lengths == 0)
        at = lists.start[silent]
        return Table(
            "Choices",
            {
                "person": Coded(people, np.insert(lists.owner, at, silent)),
                "item": Coded(items, np.insert(lists.item, at, -1)),
                "rank": Coded(range(1, lists.rank.max() + 1), np.insert(lists.rank - 1, at, -1)),
            },
        )

    def _pools(self, title: str, kind: str, figure: str, pools: Ints) -> Table:
        market, (_, items, groups) = self.instance.market, self.instance.texts
        columns: dict[str, Column] = {
            kind: Coded(items + groups, pools),
            figure: market.capacity[pools],
        }
        columns["cost"] = self._costs(pools)
        if (market.max_capacity[pools] != NO_CAP).any():
            columns[f"max_{figure}"] = [
                None if n == NO_CAP else n for n in market.max_capacity[pools].tolist()
            ]
        if market.minimum[pools].any():
            columns["minimum"] = market.minimum[pools]
        return Table(title, columns)

    def _costs(self, pools: Ints) -> Coded:
        units, codes = np.unique(self.instance.market.cost[pools], return_inverse=True)
        return Coded([self.instance.money(each) for each in units.tolist()], codes)
