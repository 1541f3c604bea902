"""The options that override a guess or settle an ambiguity."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Integral
from typing import Any, Self

from popmatch import words
from popmatch.errors import Finding, InputError
from popmatch.words import listing

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
ITEM_ROLES = ("name", "copies", "cost", "max_copies", "minimum", "must_run", "active", "group")
GROUP_ROLES = ("name", "limit", "cost", "max_limit", "minimum", "items")
_NUMBER = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30})?")


def _option(
    text: str, metavar: str | None = None, *, choices: tuple[str, ...] = (), least: int = -1
) -> Any:
    """Declare an option of one value: a whole number from `least` up, or else text."""
    kind = int if least >= 0 else str
    about = {"help": text, "metavar": metavar, "choices": choices, "type": kind, "least": least}
    return field(default=None, metadata=about | {"multiple": False})


def _repeatable(text: str, metavar: str) -> Any:
    about = {"help": text, "metavar": metavar, "choices": (), "type": str, "multiple": True}
    return field(default=(), metadata=about)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """One field for each reading flag. `None` and `()` leave the matter to the reader.

    Each field's metadata holds `help`, `metavar`, `choices`, `type` and `multiple`.
    """

    copies: int | None = _option("Copies of each item with no number of its own.", "N", least=0)
    cost: str | None = _option("Cost of each item with no price of its own.", "PRICE")
    values: str | None = _option(
        "Whether numbers are ranks (1 is best) or scores (highest is best).",
        choices=("rank", "score"),
    )
    tiers: int | None = _option(
        "Keep each person's best N tiers; in a .cat file, the first N categories.", "N", least=1
    )
    layout: str | None = _option(
        "A column for each choice, a column for each item, a row for each person and item, "
        "or a ranking in one cell.",
        choices=("choices", "grid", "long", "ranking"),
    )
    sheet: str | None = _option("The workbook's sheet of preferences.", "NAME")
    header_row: int | None = _option("The row of column headers; 0 for none.", "N", least=0)
    name_column: str | None = _option(
        "The column of people: a header, letter or number; or none.", "COLUMN"
    )
    choice_columns: tuple[str, ...] = _repeatable(
        "The columns of choices, best first: such as C:F, or headers between commas.", "COLUMNS"
    )
    item_column: tuple[str, ...] = _repeatable(
        f"A column of the item table, such as copies=Beds. Roles: {', '.join(ITEM_ROLES)}.",
        "ROLE=COLUMN",
    )
    group_column: tuple[str, ...] = _repeatable(
        f"A column of the group table, such as limit=Load. Roles: {', '.join(GROUP_ROLES)}.",
        "ROLE=COLUMN",
    )
    duplicates: str | None = _option(
        "A name on several rows: keep the last row, the first, or the latest by its timestamp; "
        "or take them as separate people.",
        choices=("last", "first", "latest", "separate"),
    )
    date_order: str | None = _option(
        "Whether a timestamp such as 3/5/27 starts with the day or the month.",
        choices=("day-first", "month-first"),
    )
    duplicate_items: str | None = _option(
        "An item on several rows: keep the last, keep the first, or sum their copies.",
        choices=("last", "first", "sum"),
    )
    unknown_choices: str | None = _option(
        "Drop choices that are not in the item table, or add them as items.",
        choices=("drop", "add"),
    )
    rename: tuple[str, ...] = _repeatable("Read the choice OLD as the item NEW.", "OLD=NEW")
    minimums: str | None = _option(
        "Minimum sizes in tables: warn (the default), require them, or cancel what falls short.",
        choices=("warn", "require", "cancel"),
    )
    weight_column: str | None = _option(
        "The column of weights: in the table of weights if there is one, or else in the choices.",
        "COLUMN",
    )
    weight: tuple[str, ...] = _repeatable(
        "What a word in the column of weights is worth, such as Senior=2.", "WORD=NUMBER"
    )
    exclude_marks: str | None = _option(
        "Whether the ticks or rows in a table of exclusions are banned or allowed.",
        choices=("banned", "allowed"),
    )
    encoding: str | None = _option("The encoding of files that are not Unicode.", "NAME")
    separator: str | None = _option(
        "What separates the columns of the preferences.", choices=tuple(SEPARATORS)
    )
    decimal: str | None = _option(
        "The decimal mark, where 1,250 or 1.250 could be read both ways.",
        choices=("point", "comma"),
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            value = _checked(option.name, getattr(self, option.name), option.metadata)
            object.__setattr__(self, option.name, value)
        if self.cost is not None and not _NUMBER.fullmatch(self.cost):
            raise _refusal("cost", self.cost, "a number such as 12.50, 0 or more")
        for pair in self.rename:
            if "=" not in pair[1:-1]:
                raise _refusal("rename", pair, "OLD=NEW, such as Dnue=Dune")
        for pair in self.weight:
            word, _, number = pair.rpartition("=")
            if not (word.strip() and _NUMBER.fullmatch(number.strip()) and float(number) > 0):
                raise _refusal("weight", pair, "WORD=NUMBER with a number above 0, as in Senior=2")
        for name, roles in ("item_column", ITEM_ROLES), ("group_column", GROUP_ROLES):
            for pair in getattr(self, name):
                if "=" not in pair or pair.partition("=")[0] not in roles:
                    known = listing(roles, "or", len(roles))
                    raise _refusal(name, pair, f"ROLE=COLUMN, where ROLE is {known}")
        if self.encoding is not None:
            try:
                b"text".decode(self.encoding, "replace")
            except (LookupError, ValueError):
                raise _refusal("encoding", self.encoding, "a name such as cp1252") from None

    def answered(self, settings: Mapping[str, Any]) -> Self:
        """Return these options with an answer's settings. Pairs such as OLD=NEW add up."""
        merged = dict(settings)
        for name in {"rename", "item_column", "group_column", "weight"} & merged.keys():
            earlier = [pair for pair in getattr(self, name) if pair not in merged[name]]
            merged[name] = (*earlier, *merged[name])
        return replace(self, **merged)

    def given(self) -> dict[str, Any]:
        """Return the options that are set."""
        return {name: value for name, value in vars(self).items() if value not in (None, ())}


def _checked(name: str, value: Any, about: Mapping[str, Any]) -> Any:
    if about["multiple"]:
        if isinstance(value, Mapping):
            value = [f"{left}={right}" for left, right in value.items()]
        several = isinstance(value, list | tuple | range)
        return tuple(map(str, value if several else [] if value is None else [value]))
    if value is None:
        return None
    if about["type"] is int:
        whole = isinstance(value, Integral) and not isinstance(value, bool)
        if not whole or not about["least"] <= value <= 10**18:
            raise _refusal(name, value, f"a whole number from {about['least']} to 10^18")
        return int(value)
    if about["choices"] and value not in about["choices"]:
        raise _refusal(name, value, listing(about["choices"], "or"))
    return str(value)


def _refusal(name: str, value: object, wanted: str) -> InputError:
    shown = value if isinstance(value, int | float) else words.name(value)
    return InputError.listing([Finding(f"this must be {wanted}.", settings={name: shown})])
