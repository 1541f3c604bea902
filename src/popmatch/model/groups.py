"""Group limits, from the mapping that users write."""

from collections.abc import Hashable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from popmatch.core.market import NO_CAP
from popmatch.errors import InputError
from popmatch.model import figures
from popmatch.model.labels import fields, members
from popmatch.words import quoted


class Group(NamedTuple):
    label: Hashable
    items: list[Hashable]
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
    entry = fields(given, place, ("items", "limit", "cost", "max_limit"))
    if entry.get("limit") is None:
        raise InputError(f'{place} has no "limit". Give the most people that it can take.')
    limit = figures.whole(entry["limit"], f"limit of {place}")
    cap, cost = entry.get("max_limit"), entry.get("cost")
    cap = NO_CAP if cap is None else figures.whole(cap, f"max_limit of {place}")
    if cap < limit:
        raise InputError(f"max_limit of {place} is {cap}, below its limit of {limit}. Raise it.")
    items = members(entry.get("items", []), f'"items" of {place}')
    price = figures.cost(1 if cost is None else cost, f"cost of {place}")
    return Group(label, items, limit, cap, price)
