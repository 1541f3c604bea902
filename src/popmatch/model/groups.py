"""Group limits, from the mapping that users write."""

from collections.abc import Hashable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from popmatch.core.lists import Ids
from popmatch.errors import InputError
from popmatch.model import figures
from popmatch.model.labels import fields, members
from popmatch.model.market import NO_CAP, NO_GROUP
from popmatch.model.rules import Numbering
from popmatch.words import quoted


class Group(NamedTuple):
    label: Hashable
    items: list[Hashable]
    minimum: int
    limit: int
    max_limit: int
    cost: Decimal


def parse_groups(groups: Mapping[Any, Mapping[str, Any]] | None) -> list[Group]:
    if groups is None:
        return []
    if not isinstance(groups, Mapping):
        raise InputError('groups must map each name to {"items": [...], "limit": n}.')
    return [_parse(label, given) for label, given in groups.items()]


def _parse(label: Hashable, given: object) -> Group:
    place = f"group {quoted(label)}"
    entry = fields(given, place, ("items", "limit", "cost", "max_limit", "minimum"))
    if entry.get("limit") is None:
        raise InputError(f'{place} has no "limit". Give the most people that it can take.')
    limit = figures.whole(entry["limit"], f"limit of {place}")
    most, least, cost = entry.get("max_limit"), entry.get("minimum"), entry.get("cost")
    most = NO_CAP if most is None else figures.whole(most, f"max_limit of {place}")
    if most < limit:
        raise InputError(f"max_limit of {place} is {most}, below its limit of {limit}.", "Raise it")
    least = 0 if least is None else figures.whole(least, f"minimum of {place}")
    if least > limit:
        raise InputError(
            f"The minimum of {place} is {least:,}, above its limit of {limit:,}.",
            "Lower the minimum, or raise the limit",
        )
    items = members(entry.get("items", []), f'"items" of {place}')
    price = figures.cost(1 if cost is None else cost, f"cost of {place}")
    return Group(label, items, least, limit, most, price)


def membership(groups: list[Group], names: Numbering) -> Ids:
    """Return the pool of each item's group, or `NO_GROUP`."""
    items = len(names.items)
    pool = np.full(items, NO_GROUP, np.int32)
    for g, group in enumerate(groups, items):
        for item in group.items:
            b = names.item(item, f"group {quoted(group.label)}")
            if pool[b] not in (NO_GROUP, g):
                raise InputError(
                    f"{quoted(item)} is in two groups, {quoted(groups[pool[b] - items].label)} "
                    f"and {quoted(group.label)}.",
                    "Keep it in one",
                )
            pool[b] = g
    return pool
