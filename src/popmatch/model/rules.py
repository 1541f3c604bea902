"""The rules of a market, from labels to numbers: pins, weights, minimums and pairs."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from popmatch.core.lists import Flags, Ints
from popmatch.errors import InputError
from popmatch.model import figures, labels
from popmatch.model.pairs import ABSENT, Pairs
from popmatch.words import quoted

MOST_WEIGHT = 10**9  # in the smallest whole numbers, so that sums of prices fit 64 bits


class Numbering:
    """Finds the people and items that rules name. A market with no rules builds no index."""

    def __init__(self, people: Sequence[Hashable], items: Sequence[Hashable]) -> None:
        self.people, self.items = people, items

    @cached_property
    def _person_index(self) -> dict[Hashable, int]:
        return labels.index_of(self.people)

    @cached_property
    def _item_index(self) -> dict[Hashable, int]:
        return labels.index_of(self.items)

    def person(self, label: Any, place: str) -> int:
        return labels.find(label, self._person_index, place, "person")

    def item(self, label: Any, place: str) -> int:
        return labels.find(label, self._item_index, place, "item")


def number_pins(pins: object, names: Numbering) -> dict[int, int]:
    return {
        names.person(person, "pins"): names.item(item, f"the pin of {quoted(person)}")
        for person, item in _entries(pins, "pins must map each pinned person to an item.")
    }


def number_weights(weights: object, names: Numbering) -> tuple[Ints, Decimal]:
    """Return the weights as the smallest whole numbers, and what 1 among those is worth."""
    given = {
        names.person(person, "weights"): figures.weight(value, f"The weight of {quoted(person)}")
        for person, value in _entries(weights, "weights must map people to numbers.")
    }
    people = len(names.people)
    if not given:
        return np.ones(people, np.int64), Decimal(1)
    values = [*set(given.values())]
    if len(given) < people:
        values.append(Decimal(1))
    units, places = figures.in_units(values)
    unit = math.gcd(*units)
    if max(units) // unit > MOST_WEIGHT:
        raise InputError(
            f"The weights run from {min(values)} to {max(values)} in steps of "
            f"{figures.money(unit, places):f}, which makes over {MOST_WEIGHT:,} steps.",
            "Round them to fewer digits",
        )
    scaled = {value: whole // unit for value, whole in zip(values, units, strict=True)}
    weight = np.full(people, scaled.get(Decimal(1), 1), np.int64)
    weight[list(given)] = [scaled[value] for value in given.values()]
    return weight, figures.money(unit, places)


def number_minimums(minimums: Any, names: Numbering, capacity: Ints) -> Ints:
    """Return the minimum of each item, given like its copies."""
    if minimums is None:
        return np.zeros(len(names.items), np.int64)
    if hasattr(minimums, "keys"):
        for item, _ in minimums.items():
            names.item(item, "minimums")
    minimum = figures.counts(minimums, names.items, "minimum", 0)
    too_high = np.flatnonzero(minimum > capacity)
    if len(too_high):
        b = too_high[0]
        raise InputError(
            f"The minimum of {quoted(names.items[b])} is {minimum[b]:,}, above its "
            f"{capacity[b]:,} copies.",
            "Lower the minimum, or raise the copies",
        )
    return minimum


def number_optional(optional: object, names: Numbering) -> Flags:
    marked = np.zeros(len(names.items), np.bool_)
    if optional is not None:
        items = labels.members(optional, "optional")
        marked[[names.item(item, "optional") for item in items]] = True
    return marked


def number_exclusions(exclusions: object, names: Numbering, pins: Mapping[int, int]) -> Pairs:
    people, items = [], []
    for person, banned in _entries(exclusions, "exclusions must map people to lists of items."):
        a, place = names.person(person, "exclusions"), f"the exclusions of {quoted(person)}"
        for item in labels.members(banned, place):
            people.append(a)
            items.append(names.item(item, place))
    excluded, _ = Pairs.of(people, items)
    pinned, pinned_to = (np.array([*part], np.int64) for part in (pins, pins.values()))
    clashing = pinned[excluded.find(pinned, pinned_to) != ABSENT]
    if len(clashing):
        a = int(clashing[0])
        raise InputError(
            f"{quoted(names.people[a])} is pinned to {quoted(names.items[pins[a]])}, and also "
            "excluded from it.",
            "Remove the pin or the exclusion",
        )
    return excluded


def number_pair_costs(pair_costs: object, names: Numbering) -> tuple[Pairs, list[Decimal]]:
    shape = "pair_costs must map each person to a mapping from items to costs."
    people, items, costs = [], [], []
    for person, row in _entries(pair_costs, shape):
        a, place = names.person(person, "pair_costs"), f"the pair costs of {quoted(person)}"
        for item, value in _entries(row, shape):
            people.append(a)
            items.append(names.item(item, place))
            costs.append(figures.cost(value, f"The cost of {quoted(item)} for {quoted(person)}"))
    pairs, order = Pairs.of(people, items)
    return pairs, [costs[i] for i in order.tolist()]


def _entries(given: Any, shape: str) -> Iterable[tuple[Any, Any]]:
    if given is None:
        return ()
    if not hasattr(given, "items"):
        raise InputError(shape)
    entries: Iterable[tuple[Any, Any]] = given.items()
    return entries
