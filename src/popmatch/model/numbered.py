"""The inside of an `Instance`: its labels, and the same market by number. None of it is public."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.core.lists import UNPLACED, Flags, Ids, Ints, Lists, Units, tidy
from popmatch.errors import InputError
from popmatch.model import figures, labels, rules
from popmatch.model.figures import PerItem
from popmatch.model.groups import membership, parse_groups
from popmatch.model.market import NO_CAP, NO_GROUP, Market
from popmatch.model.pairs import ABSENT, Pairs
from popmatch.words import quoted


@dataclass(frozen=True, eq=False, repr=False)
class Numbered:
    people: Sequence[Hashable]
    items: Sequence[Hashable]
    groups: Sequence[Hashable]
    warnings: tuple[str, ...]

    market: Market  # the lists as they were given
    pinned: Mapping[int, int]
    optional: Flags  # the items that may be cancelled
    excluded: Pairs
    priced_pairs: Pairs
    pair_cost: Units  # for each of the priced pairs
    places: int  # costs are in units of 10^-places
    weight_unit: Decimal  # what a weight of 1 in `market` is worth to the user

    @classmethod
    def of_parts(cls, parts: Mapping[str, Any]) -> Self:
        numbered = cls.__new__(cls)
        vars(numbered).update(parts)
        return numbered

    @property
    def parts(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def with_market(self, market: Market) -> Self:
        """Return the same people, items and rules over other lists or capacities."""
        return self.of_parts(self.parts | {"market": market})

    def as_text(self) -> Self:
        """Return the same market with every label as a string."""
        people, items, groups = self.texts
        return self.of_parts(self.parts | {"people": people, "items": items, "groups": groups})

    @cached_property
    def person_index(self) -> dict[Hashable, int]:
        return labels.index_of(self.people)

    @cached_property
    def item_index(self) -> dict[Hashable, int]:
        return labels.index_of(self.items)

    @cached_property
    def texts(self) -> tuple[list[str], list[str], list[str]]:
        """The people, items and groups as the strings that files hold."""
        return (
            labels.as_text(self.people, "people"),
            labels.as_text(self.items, "items"),
            labels.as_text(self.groups, "groups"),
        )

    @property
    def is_weighted(self) -> bool:
        return self.weight_unit != 1 or self.market.has_weights

    @property
    def has_costs(self) -> bool:
        """Whether any cost was given: a seat costs 1 where none was."""
        return bool(self.priced_pairs) or bool((self.market.cost != 10**self.places).any())

    @property
    def format(self) -> int:
        """The oldest format that holds this market."""
        sizes = self.market.has_minimums or self.optional.any()
        return 2 if self.is_weighted or sizes or self.excluded or self.priced_pairs else 1

    @property
    def pinned_seats(self) -> Ids:
        """The matching in which only the pinned people have seats."""
        seats = np.full(len(self.people), UNPLACED, np.int32)
        seats[list(self.pinned)] = list(self.pinned.values())
        return seats

    @property
    def silent(self) -> Flags:
        """The people who chose nothing, and are not pinned."""
        return _silent(self.market.lists, self.pinned)

    def tiers(self, person: int) -> list[list[int]]:
        """Return one person's list, as a list of items for each rank."""
        lists = self.market.lists
        span = lists.span(person)
        entries = zip(lists.rank[span].tolist(), lists.item[span].tolist(), strict=True)
        return [[b for _, b in tier] for _, tier in groupby(entries, key=lambda entry: entry[0])]

    def label(self, pool: int) -> Hashable:
        items = len(self.items)
        return self.items[pool] if pool < items else self.groups[pool - items]

    def money(self, units: int) -> Decimal:
        return figures.money(units, self.places)

    def cost_of(self, pool: int) -> Decimal:
        return self.money(int(self.market.cost[pool]))

    def votes(self, units: int) -> int | Decimal:
        """Return a number of votes in the user's weights: an `int` wherever it is whole."""
        [unit], places = figures.in_units([self.weight_unit])
        value = figures.money(units * unit, places)
        return int(value) if value == int(value) else value

    def seat_costs(self, people: NDArray[Any], items: NDArray[Any]) -> Units:
        """Return what it costs to give each of these people that item."""
        costs: Units = self.market.cost[items]
        place = self.priced_pairs.find(people, items)
        costs[place != ABSENT] = self.pair_cost[place[place != ABSENT]]
        return costs

    def total_cost(self, seats: Ids) -> Decimal:
        """Return the cost of the seats that a matching uses."""
        if self.priced_pairs:
            placed = np.flatnonzero(seats != UNPLACED)
            return self.money(sum(self.seat_costs(placed, seats[placed]).tolist()))
        return self.money(self.market.price(self.market.loads(seats)[: len(self.items)]))

    def preferences(self) -> dict[Hashable, list[Any]]:
        """Return the lists, as `Instance` takes them."""
        found = {}
        for a, person in enumerate(self.people):
            tiers = [[self.items[b] for b in tier] for tier in self.tiers(a)]
            found[person] = [tier if len(tier) > 1 else tier[0] for tier in tiers]
        return found

    def keywords(self) -> dict[str, Any]:
        """Return all but the lists, as `Instance` takes it."""
        market, people, items = self.market, self.people, self.items

        def by_item(figure: Ints, default: int | None) -> dict[Hashable, int]:
            values = zip(items, figure.tolist(), strict=False)
            return {item: value for item, value in values if value != default}

        weights = {}
        if self.is_weighted:
            worth = {units: self.votes(units) for units in np.unique(market.weight).tolist()}
            stated = zip(people, map(worth.get, market.weight.tolist()), strict=True)
            weights = {person: weight for person, weight in stated if weight != 1}
        exclusions: dict[Hashable, list[Hashable]] = {}
        for a, b in self.excluded:
            exclusions.setdefault(people[a], []).append(items[b])
        pair_costs: dict[Hashable, dict[Hashable, Decimal]] = {}
        for (a, b), units in zip(self.priced_pairs, self.pair_cost.tolist(), strict=True):
            pair_costs.setdefault(people[a], {})[items[b]] = self.money(units)
        return {
            "copies": by_item(market.capacity, None),
            "costs": {item: self.cost_of(b) for b, item in enumerate(items)},
            "max_copies": by_item(market.max_capacity, NO_CAP),
            "groups": self._group_records(),
            "pins": {people[a]: items[b] for a, b in self.pinned.items()},
            "weights": weights,
            "minimums": by_item(market.minimum, 0),
            "optional": [items[b] for b in np.flatnonzero(self.optional).tolist()],
            "exclusions": exclusions,
            "pair_costs": pair_costs,
        }

    def _group_records(self) -> dict[Hashable, dict[str, Any]]:
        market = self.market
        records: dict[Hashable, dict[str, Any]] = {}
        for pool, group in enumerate(self.groups, market.items):
            record = {"items": [], "limit": int(market.capacity[pool]), "cost": self.cost_of(pool)}
            if market.max_capacity[pool] != NO_CAP:
                record["max_limit"] = int(market.max_capacity[pool])
            if market.minimum[pool]:
                record["minimum"] = int(market.minimum[pool])
            records[group] = record
        for b in np.flatnonzero(market.group != NO_GROUP).tolist():
            records[self.label(market.group[b])]["items"].append(self.items[b])
        return records


def number_market(
    people: Sequence[Hashable],
    items: Sequence[Hashable],
    start: Ints,
    item: Ids,
    tier: Ids | None,
    *,
    copies: PerItem = 1,
    costs: PerItem = 1,
    max_copies: PerItem = None,
    groups: Mapping[Any, Mapping[str, Any]] | None = None,
    pins: Mapping[Any, Any] | None = None,
    weights: Mapping[Any, Any] | None = None,
    minimums: PerItem = None,
    optional: Iterable[Any] | None = None,
    exclusions: Mapping[Any, Iterable[Any]] | None = None,
    pair_costs: Mapping[Any, Mapping[Any, Any]] | None = None,
    notes: Sequence[str] = (),
) -> Numbered:
    """Check and number a market, given distinct labels and raw lists as `lists.tidy` takes them.

    Every way of making an instance ends here.
    """
    names = rules.Numbering(people, items)
    lists, repeaters = tidy(start, item, tier, len(items))
    limits = parse_groups(groups)
    capacity = figures.counts(copies, items, "copies", 1)
    max_capacity = figures.caps(max_copies, items)
    too_low = np.flatnonzero(max_capacity < capacity)
    if len(too_low):
        b = too_low[0]
        raise InputError(
            f"max_copies of {quoted(items[b])} is {max_capacity[b]}, below its "
            f"{capacity[b]} copies.",
            "Raise max_copies, or lower copies",
        )
    minimum = rules.number_minimums(minimums, names, capacity)
    if limits:
        minimum = np.append(minimum, [group.minimum for group in limits])
        capacity = np.append(capacity, [group.limit for group in limits])
        max_capacity = np.append(max_capacity, [group.max_limit for group in limits])
    priced_pairs, pair_prices = rules.number_pair_costs(pair_costs, names)
    units, places = figures.costs(costs, items, [group.cost for group in limits] + pair_prices)
    cost, pair_cost = np.split(units, [len(capacity)])
    weight, weight_unit = rules.number_weights(weights, names)
    pinned = rules.number_pins(pins, names)
    return Numbered(
        people=people,
        items=items,
        groups=tuple(group.label for group in limits),
        warnings=(*notes, *_warnings(people, repeaters, _silent(lists, pinned))),
        market=Market(
            lists, weight, membership(limits, names), minimum, capacity, max_capacity, cost
        ),
        pinned=pinned,
        optional=rules.number_optional(optional, names),
        excluded=rules.number_exclusions(exclusions, names, pinned),
        priced_pairs=priced_pairs,
        pair_cost=pair_cost,
        places=places,
        weight_unit=weight_unit,
    )


def _silent(lists: Lists, pinned: Mapping[int, int]) -> Flags:
    silent: Flags = lists.start[1:] == lists.start[:-1]
    silent[list(pinned)] = False
    return silent


def _warnings(people: Sequence[Hashable], repeaters: Ints, silent: Flags) -> list[str]:
    def named(who: Ints) -> str:
        return words.joined([words.name(people[a]) for a in who[:10]], len(who))

    found = []
    if len(repeaters):
        found.append(
            f"{words.people(len(repeaters))} repeated a choice, which keeps its first place: "
            f"{named(repeaters)}."
        )
    if len(who := np.flatnonzero(silent)):
        found.append(f"{words.people(len(who))} chose nothing and cannot be placed: {named(who)}.")
    return found
