"""The market that users build, read and solve."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import FrozenInstanceError
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from popmatch import words
from popmatch.core.lists import Flags, Ids, Ints, Lists, tidy
from popmatch.core.market import NO_CAP, NO_GROUP, Market
from popmatch.errors import InputError, InputWarning
from popmatch.model import document, figures, labels
from popmatch.model.arrays import flatten_choices
from popmatch.model.figures import PerItem
from popmatch.model.groups import Group, parse_groups
from popmatch.words import quoted


class Instance:
    """An immutable market: people's ranked lists, and the seats and costs of the items.

    A nested list or set is a tie. `copies`, `costs` and `max_copies` are each a mapping or one
    number for all. `groups` maps a name to `{"items": [...], "limit": n}`, with `"cost"` and
    `"max_limit"` optional. `pins` fixes people to items.

    >>> Instance({"Ann": ["Dune", "Emma"], "Bo": [["Dune", "Emma"]]}, copies={"Dune": 2})
    <Instance: 2 people, 2 items>
    """

    people: Sequence[Hashable]
    items: Sequence[Hashable]
    groups: Sequence[Hashable]
    warnings: tuple[str, ...]

    # Internal: the same market by number, with costs in units of 10^-places.
    market: Market
    pinned: Mapping[int, int]
    places: int

    def __init__(
        self,
        preferences: Mapping[Any, Iterable[Any]],
        *,
        copies: PerItem = 1,
        costs: PerItem = 1,
        max_copies: PerItem = None,
        groups: Mapping[Any, Mapping[str, Any]] | None = None,
        pins: Mapping[Any, Any] | None = None,
    ) -> None:
        index: dict[Hashable, int] = {}
        raw = labels.number_choices(preferences, index)
        notes = labels.add_unlisted(index, copies=copies, costs=costs, max_copies=max_copies)
        built = assemble(
            tuple(preferences),
            tuple(index),
            *raw,
            copies=copies,
            costs=costs,
            max_copies=max_copies,
            groups=groups,
            pins=pins,
            notes=notes,
        )
        vars(self).update(vars(built))
        warn(self.warnings)

    @staticmethod
    def from_arrays(
        choices: ArrayLike,
        *,
        ranks: ArrayLike | None = None,
        copies: PerItem = 1,
        costs: PerItem = 1,
    ) -> "Instance":
        """Build a market whose people and items are numbered from 0.

        `choices` has a row for each person, best first and padded with -1. Equal `ranks` in a row
        are ties. `copies` and `costs` are each an array over the items, or one number for all.
        """
        sizes = [len(x) for x in (copies, costs) if isinstance(x, Sequence | np.ndarray)]
        start, item, tier, items = flatten_choices(choices, ranks, sizes[0] if sizes else None)
        people = range(len(start) - 1)
        instance = assemble(people, range(items), start, item, tier, copies=copies, costs=costs)
        warn(instance.warnings)
        return instance

    @staticmethod
    def from_dict(doc: Mapping[str, Any]) -> "Instance":
        """Build a market from the JSON form that `to_dict` writes."""
        instance = from_document(doc)
        warn(instance.warnings)
        return instance

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON form, with labels as strings."""
        people, items, groups = self.texts
        market, pools = self.market, items + groups

        def entry(pool: int, room: str, cap: str) -> dict[str, Any]:
            found = {room: int(market.capacity[pool]), "cost": figures.plain(self.cost_of(pool))}
            if market.max_capacity[pool] != NO_CAP:
                found[cap] = int(market.max_capacity[pool])
            if pool < market.items and market.group[pool] != NO_GROUP:
                found["group"] = pools[market.group[pool]]
            return found

        doc: dict[str, Any] = {"format": document.FORMAT, "people": {}}
        for a, person in enumerate(people):
            tiers = [[items[b] for b in tier] for tier in self.tiers(a)]
            doc["people"][person] = [tier if len(tier) > 1 else tier[0] for tier in tiers]
        doc["items"] = {item: entry(b, "copies", "max_copies") for b, item in enumerate(items)}
        if groups:
            numbered = enumerate(groups, market.items)
            doc["groups"] = {group: entry(g, "limit", "max_limit") for g, group in numbered}
        if self.pinned:
            doc["pins"] = {people[a]: items[b] for a, b in self.pinned.items()}
        return doc

    def __repr__(self) -> str:
        parts = [words.people(len(self.people)), words.count(len(self.items), "item")]
        parts += [words.count(len(self.groups), "group")] * bool(self.groups)
        return f"<Instance: {', '.join(parts)}>"

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError("An Instance cannot be changed. Build a new one.")

    # What follows is internal.

    @classmethod
    def _of(cls, **parts: Any) -> Self:
        instance = cls.__new__(cls)
        vars(instance).update(parts)
        return instance

    def with_market(self, market: Market) -> "Instance":
        """Return the same people and items over other lists, rooms or caps."""
        kept = ("people", "items", "groups", "warnings", "pinned", "places")
        return self._of(market=market, **{part: getattr(self, part) for part in kept})

    @cached_property
    def person_index(self) -> dict[Hashable, int]:
        return _index(self.people)

    @cached_property
    def item_index(self) -> dict[Hashable, int]:
        return _index(self.items)

    @cached_property
    def texts(self) -> tuple[list[str], list[str], list[str]]:
        """The people, items and groups as the strings that files hold."""
        return (
            labels.as_text(self.people, "people"),
            labels.as_text(self.items, "items"),
            labels.as_text(self.groups, "groups"),
        )

    @property
    def placeable(self) -> int:
        """How many people chose something or are pinned."""
        return int(np.count_nonzero(~_silent(self.market.lists, self.pinned)))

    def as_text(self) -> "Instance":
        """Return the same market with every label as a string."""
        twin = self.with_market(self.market)
        vars(twin).update(zip(("people", "items", "groups"), self.texts, strict=True))
        return twin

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


def warn(messages: Iterable[str]) -> None:
    """Pass warnings to the caller of the public function that calls this."""
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=3)


def from_document(doc: Mapping[str, Any]) -> Instance:
    """Build a market from its JSON form. Warnings are kept on it, not raised."""
    preferences, declared, keywords = document.unpack(doc)
    index = _index(declared or ())
    start, item, tier = labels.number_choices(preferences, index)
    people, items = tuple(preferences), tuple(index)
    if declared and len(items) > len(declared):
        entry = int(np.argmax(item >= len(declared)))
        person, unknown = people[np.searchsorted(start, entry, "right") - 1], items[item[entry]]
        hint = words.suggestion(unknown, declared) or " Add it there, or correct the name."
        raise InputError(
            f'{quoted(person)} lists {quoted(unknown)}, which is not in "items".{hint}'
        )
    return assemble(people, items, start, item, tier, notes=document.notes(doc), **keywords)


def assemble(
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
    notes: Sequence[str] = (),
) -> Instance:
    """Build a market from distinct labels and raw lists, as `core.lists.tidy` takes them.

    Every way of making an instance ends here. Warnings are kept on it, not raised.
    """
    lists, repeaters = tidy(start, item, tier, len(items))
    limits = parse_groups(groups)
    room, cap = figures.counts(copies, items, "copies", 1), figures.caps(max_copies, items)
    for b in np.flatnonzero(cap < room)[:1]:
        raise InputError(
            f"max_copies of {quoted(items[b])} is {cap[b]}, below its {room[b]} copies. "
            "Raise max_copies, or lower copies."
        )
    cost, places = figures.costs(costs, items, [group.cost for group in limits])
    if limits:
        room = np.append(room, [group.limit for group in limits])
        cap = np.append(cap, [group.max_limit for group in limits])
    pinned = _number_pins(pins, people, items)
    return Instance._of(
        people=people,
        items=items,
        groups=tuple(group.label for group in limits),
        market=Market(lists, _membership(limits, items), room, cap, cost),
        pinned=pinned,
        places=places,
        warnings=(*notes, *_warnings(people, lists, repeaters, pinned)),
    )


def _index(names: Sequence[Hashable]) -> dict[Hashable, int]:
    return {label: number for number, label in enumerate(names)}


def _membership(groups: list[Group], items: Sequence[Hashable]) -> Ids:
    pool = np.full(len(items), NO_GROUP, np.int32)
    index = _index(items) if groups else {}
    for g, group in enumerate(groups, len(items)):
        for item in group.items:
            b = labels.find(item, index, f"group {quoted(group.label)}", "item")
            if pool[b] not in (NO_GROUP, g):
                raise InputError(
                    f"{quoted(item)} is in two groups, {quoted(groups[pool[b] - len(items)].label)}"
                    f" and {quoted(group.label)}. Keep it in one."
                )
            pool[b] = g
    return pool


def _number_pins(
    pins: Mapping[Any, Any] | None, people: Sequence[Hashable], items: Sequence[Hashable]
) -> dict[int, int]:
    if pins is not None and not isinstance(pins, Mapping):
        raise InputError("pins must map each pinned person to an item.")
    if not pins:
        return {}
    person_index, item_index = _index(people), _index(items)
    return {
        labels.find(person, person_index, "pins", "person"): labels.find(
            item, item_index, f"the pin of {quoted(person)}", "item"
        )
        for person, item in pins.items()
    }


def _silent(lists: Lists, pinned: Mapping[int, int]) -> Flags:
    silent: Flags = lists.start[1:] == lists.start[:-1]
    silent[list(pinned)] = False
    return silent


def _warnings(
    people: Sequence[Hashable], lists: Lists, repeaters: Ints, pinned: Mapping[int, int]
) -> list[str]:
    def named(who: Ints) -> str:
        return words.joined([words.name(people[a]) for a in who[:10]], len(who))

    found = []
    if len(repeaters):
        found.append(
            f"{words.people(len(repeaters))} repeated a choice, which keeps its first place: "
            f"{named(repeaters)}."
        )
    if len(who := np.flatnonzero(_silent(lists, pinned))):
        found.append(f"{words.people(len(who))} chose nothing and cannot be placed: {named(who)}.")
    return found
