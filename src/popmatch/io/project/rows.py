"""A market as rows that a person can edit, and the market that such rows describe.

A row maps each of its fields to what would be typed there. A figure is text, and is empty where
there is none. Choices are a list of tiers, and bans a list of items.
"""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, Literal, TypeAlias

from popmatch import words
from popmatch.errors import InputError
from popmatch.model import figures, labels
from popmatch.model.instance import Instance, assemble

Kind: TypeAlias = Literal["item", "group", "person"]
Row: TypeAlias = dict[str, Any]
Rows: TypeAlias = dict[Kind, dict[str, Row]]

# The fields of each kind of row, with what a new row holds.
BLANK: dict[Kind, Row] = {
    "item": {"seats": "1", "minimum": "", "optional": "", "group": "", "price": "1", "cap": ""},
    "group": {"limit": "1", "minimum": "", "price": "1", "cap": ""},
    "person": {"choices": [], "priority": "1", "fixed": "", "bans": []},
}
_TITLES = {"fixed": "Fixed place", "optional": "Cancelling"}


def title(field: str, name: str) -> str:
    """Name one field of one row, as in "Seats of Dune"."""
    return f"{_TITLES.get(field, field.capitalize())} of {words.name(name)}"


def number(text: str) -> int | Decimal | str:
    """Return the number that was typed, or else the text, for the check that follows to refuse."""
    if not re.fullmatch(r"-?([0-9]{1,50}(\.[0-9]{0,50})?|\.[0-9]{1,50})", text):
        return text
    return Decimal(text) if "." in text else int(text)


def typed(figure: int | Decimal | None) -> str:
    """Return a figure as `number` reads it back."""
    return "" if figure is None else words.amount(figure).replace(",", "")


def rows_of(instance: Instance) -> Rows:
    """Return every item, group and person, in time linear in the lists."""
    instance = instance.as_text()
    given = instance.keywords()
    group_of = {b: name for name, group in given["groups"].items() for b in group["items"]}
    optional = set(given["optional"])
    items = {
        item: {
            "seats": typed(given["copies"][item]),
            "price": typed(given["costs"][item]),
            "cap": typed(given["max_copies"].get(item)),
            "minimum": typed(given["minimums"].get(item)),
            "optional": "yes" if item in optional else "",
            "group": group_of.get(item, ""),
        }
        for item in instance.texts[1]
    }
    groups = {
        name: {
            "limit": typed(group["limit"]),
            "price": typed(group["cost"]),
            "cap": typed(group.get("max_limit")),
            "minimum": typed(group.get("minimum")),
        }
        for name, group in given["groups"].items()
    }
    people = {
        str(person): {
            "choices": [tier if isinstance(tier, list) else [tier] for tier in choices],
            "priority": typed(given["weights"][person]) if person in given["weights"] else "1",
            "fixed": given["pins"].get(person, ""),
            "bans": given["exclusions"].get(person, []),
        }
        for person, choices in instance.preferences().items()
    }
    return {"item": items, "group": groups, "person": people}


def market_of(rows: Rows, original: Instance) -> Instance:
    """Check the rows, and build their market. Pair costs have no field: they are `original`'s."""
    items, people = rows["item"], rows["person"]
    _require_known_names(rows)
    seats, prices, caps, minimums = _pool_figures(items, "seats")
    limits, rises, most, least = _pool_figures(rows["group"], "limit")
    groups: dict[str, dict[str, Any]] = {
        name: {
            "items": [],
            "limit": limits[name],
            "cost": rises[name],
            "max_limit": most.get(name),
            "minimum": least.get(name),
        }
        for name in limits
    }
    for item, group in _filled(items, "group").items():
        groups[group]["items"].append(item)
    choices = {person: row["choices"] for person, row in people.items()}
    pair_costs = original.as_text().keywords()["pair_costs"]
    return assemble(
        tuple(people),
        tuple(items),
        *labels.number_choices(choices, labels.index_of(list(items))),
        copies=seats,
        costs=prices,
        max_copies=caps,
        minimums=minimums,
        optional=list(_filled(items, "optional")),
        groups=groups,
        pins=_filled(people, "fixed"),
        weights=_figures(_filled(people, "priority", unless="1"), "priority", figures.weight),
        exclusions=_filled(people, "bans"),
        pair_costs={person: costs for person, costs in pair_costs.items() if person in people},
    )


def _filled(rows: Mapping[str, Row], field: str, unless: str = "") -> dict[str, Any]:
    return {name: row[field] for name, row in rows.items() if row[field] and row[field] != unless}


def _figures(
    texts: Mapping[str, str], field: str, check: Callable[[object, str], Any]
) -> dict[str, Any]:
    return {name: check(number(text), title(field, name)) for name, text in texts.items()}


def _pool_figures(rows: Mapping[str, Row], size: str) -> list[dict[str, Any]]:
    """Return the capacities, prices, caps and minimums of the items, or of the groups."""
    capacities = _figures({name: row[size] for name, row in rows.items()}, size, figures.whole)
    prices = _figures({name: row["price"] for name, row in rows.items()}, "price", figures.cost)
    caps = _figures(_filled(rows, "cap"), "cap", figures.whole)
    minimums = _figures(_filled(rows, "minimum"), "minimum", figures.whole)
    for name, capacity in capacities.items():
        if caps.get(name, capacity) < capacity:
            raise InputError(
                f"{title('cap', name)} is {caps[name]:,}, below its {size} of {capacity:,}.",
                "Raise the cap, or empty it",
            )
        if minimums.get(name, 0) > capacity:
            raise InputError(
                f"{title('minimum', name)} is {minimums[name]:,}, above its {size} of "
                f"{capacity:,}.",
                f"Lower the minimum, or raise the {size}",
            )
    return [capacities, prices, caps, minimums]


def _require_known_names(rows: Rows) -> None:
    def require(names: list[str], kind: Kind, field: str, owner: str) -> None:
        for name in names:
            if name and name not in rows[kind]:
                hint = words.suggestion(name, rows[kind]).strip() or f"Change it, or add the {kind}"
                cause = f"there is no {kind} {words.quoted(name)}."
                raise InputError(cause, hint, place=title(field, owner))

    for item, row in rows["item"].items():
        require([row["group"]], "group", "group", item)
    for person, row in rows["person"].items():
        require([item for tier in row["choices"] for item in tier], "item", "choices", person)
        require([row["fixed"]], "item", "fixed", person)
        require(row["bans"], "item", "bans", person)
