"""The table of seats, prices and limits, and the market after the user's changes to it."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from popmatch import words
from popmatch.errors import InputError
from popmatch.model import figures
from popmatch.model.instance import Instance, assemble
from popmatch.model.market import NO_CAP
from popmatch.web.form import number

MOST_ROWS = 1_000  # of items, and of groups
_FIGURES = {"item": ("seats", "price", "cap"), "group": ("limit", "price", "cap")}


class Field(NamedTuple):
    key: str  # by name, so that a change outlives a new reading of the files
    label: str
    text: str  # as it was read


class Row(NamedTuple):
    name: str
    fields: list[Field]


class Sheet(NamedTuple):
    kind: str
    header: tuple[str, ...]
    rows: list[Row]
    total: int


def sheets(instance: Instance) -> list[Sheet]:
    """Return the figures that can be changed: those of the items, and of any groups."""
    found = []
    for kind, pools in _kinds(instance):
        rows = [_row(instance, kind, pool) for pool in pools[:MOST_ROWS]]
        found.append(Sheet(kind, _FIGURES[kind], rows, len(pools)))
    return found


def edited(instance: Instance, edits: Mapping[str, str]) -> tuple[Instance, list[str]]:
    """Return the market with the edits that concern it, and each change in words."""
    if not edits:
        return instance, []
    changes: list[str] = []
    pools: list[list[Any]] = [_figures(instance, pool) for pool in range(instance.market.pools)]
    for kind, numbers in _kinds(instance):
        for pool in numbers[:MOST_ROWS]:
            row, now = _row(instance, kind, pool), pools[pool]
            for column, field in enumerate(row.fields):
                if (text := edits.get(field.key, field.text)) != field.text:
                    check = figures.cost if column == 1 else figures.whole
                    no_cap = column == 2 and not text
                    now[column] = None if no_cap else check(number(text), field.label)
                    changes.append(f"{field.label}: {field.text or 'none'} → {text or 'none'}")
            room, _, cap = now
            if cap is not None and cap < room:
                raise InputError(
                    f"{row.fields[2].label} is {cap:,}, below its {_FIGURES[kind][0]} of {room:,}. "
                    "Raise the cap, or empty it."
                )
    return (_rebuilt(instance, pools) if changes else instance), changes


def _kinds(instance: Instance) -> Iterator[tuple[str, range]]:
    market = instance.market
    yield "item", range(market.items)
    if market.has_groups:
        yield "group", range(market.items, market.pools)


def _figures(instance: Instance, pool: int) -> list[Any]:
    room, cap = int(instance.market.capacity[pool]), int(instance.market.max_capacity[pool])
    return [room, instance.cost_of(pool), None if cap == NO_CAP else cap]


def _row(instance: Instance, kind: str, pool: int) -> Row:
    name = str(instance.label(pool))
    fields = [
        Field(
            json.dumps([kind, name, figure]),
            f"{figure.capitalize()} of {words.name(name)}",
            "" if value is None else words.amount(value).replace(",", ""),
        )
        for figure, value in zip(_FIGURES[kind], _figures(instance, pool), strict=True)
    ]
    return Row(words.name(name), fields)


def _rebuilt(instance: Instance, pools: list[list[Any]]) -> Instance:
    market, items = instance.market, instance.items
    groups = {
        label: {"items": [], "limit": limit, "cost": cost, "max_limit": cap}
        for label, (limit, cost, cap) in zip(instance.groups, pools[len(items) :], strict=True)
    }
    for item, pool in zip(items, market.group.tolist(), strict=True):
        if pool >= len(items):
            groups[instance.label(pool)]["items"].append(item)
    copies, costs, caps = ([row[column] for row in pools[: len(items)]] for column in range(3))
    return assemble(
        instance.people,
        items,
        *market.lists.arrays,
        copies=copies,
        costs=costs,
        max_copies=caps,
        groups=groups,
        pins={instance.people[a]: items[b] for a, b in instance.pinned.items()},
    )
