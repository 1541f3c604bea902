"""From the files of one run to an instance, with an account of how they were read."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids
from popmatch.errors import InputError
from popmatch.io import preflib
from popmatch.io.assignment import read_pairs
from popmatch.io.cells.files import Book, Content, Json, PrefLib, open_source
from popmatch.io.cells.sheet import Sheet
from popmatch.io.choices import Choices, match
from popmatch.io.options import ReadOptions, flag
from popmatch.io.problems import Log
from popmatch.io.roles import sheet_for, sort_sheets
from popmatch.io.sources import Source
from popmatch.io.tables import preferences
from popmatch.io.tables.groups import read_groups
from popmatch.io.tables.items import Items, read_items
from popmatch.io.tables.names import Names
from popmatch.model.instance import Instance, assemble, from_document, warn

_TABLE_OPTIONS = {"values", "layout", "sheet", "header_row", "name_column", "choice_columns"}
_TABLE_OPTIONS |= {"duplicates", "separator"}


@dataclass(frozen=True)
class Reading:
    """An instance, and how it was read."""

    instance: Instance
    headline: str
    details: list[tuple[str, str]]
    minimums: Mapping[int, int] = field(default_factory=dict)  # by item; not enforced

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.instance.warnings

    def shortfalls(self, seats: Ids) -> list[str]:
        """Return a warning that names the items that a matching leaves below their minimum."""
        if not self.minimums:
            return []
        loads = self.instance.market.loads(seats)
        short = [
            f"{words.name(self.instance.items[b])} ({loads[b]:,} of {least:,})"
            for b, least in self.minimums.items()
            if loads[b] < least
        ]
        return [f"Below the minimum size: {words.joined(short[:10], len(short))}."] * bool(short)


def read(
    path: Source,
    *,
    items: Source | None = None,
    groups: Source | None = None,
    pins: Source | None = None,
    copies: int | None = None,
    cost: float | Decimal | str | None = None,
    values: str | None = None,
    tiers: int | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    name_column: str | int | None = None,
    choice_columns: str | Sequence[str | int] = (),
    item_column: str | Sequence[str] = (),
    duplicates: str | None = None,
    duplicate_items: str | None = None,
    unknown_choices: str | None = None,
    rename: str | Sequence[str] = (),
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read a market from a table, a workbook, a data frame, instance JSON or a PrefLib file.

    `items`, `groups` and `pins` are further tables. The other keywords are the reading options of
    the command line. Anything ambiguous raises `InputError`, which names the one that settles it.
    """
    given = dict(locals())
    options = ReadOptions(**{name: given[name] for name in ReadOptions.__dataclass_fields__})
    reading = load(path, items=items, groups=groups, pins=pins, options=options)
    warn(reading.warnings)
    return reading.instance


def load(
    prefs: Source,
    *,
    items: Source | None = None,
    groups: Source | None = None,
    pins: Source | None = None,
    options: ReadOptions = ReadOptions(),  # noqa: B008  (it is frozen)
) -> Reading:
    """Read the files of one run. Raise a `ReadError` that lists all their problems."""
    log = Log()
    content = open_source(prefs, log, options.encoding, options.separator)
    beside = {
        role: open_source(source, log, options.encoding)
        for role, source in (("items", items), ("groups", groups), ("pins", pins))
        if source is not None
    }
    if not isinstance(content, Book):
        for name in sorted(_TABLE_OPTIONS & options.given().keys()):
            log.warn(f"{flag(name)} is for tables, and does nothing to {content.place}.")
    table = Items()
    if isinstance(content, Json):
        log.note("File", f"{content.place} (instance JSON)")
        instance, how = _from_json(content, beside, options, log), "instance JSON"
    else:
        choices, table = _choices_and_items(content, beside, options, log)
        instance, how = _build(choices, table, beside, options, log), choices.how
    if options.tiers is not None:
        lists = instance.market.lists
        kept = replace(instance.market, lists=lists.where(lists.rank <= options.tiers))
        instance = instance.with_market(kept)
        how += f"; the best {words.count(options.tiers, 'tier')} kept"
    minimums = {b: least for b, least in enumerate(table.columns.get("minimum", ())) if least}
    return Reading(instance, _headline(content, how, instance, beside, log), log.details, minimums)


def _choices_and_items(
    content: Book | PrefLib, beside: dict[str, Content], options: ReadOptions, log: Log
) -> tuple[Choices, Items]:
    """Read the preferences and the item table. A workbook's other sheets join `beside`."""

    def items(mentions: Sequence[str]) -> Items:
        if "items" not in beside:
            return Items()
        return read_items(sheet_for("items", beside["items"], log), Names(mentions), options, log)

    if isinstance(content, PrefLib):
        log.note("File", content.place)
        choices = preflib.read_choices(content, options.tiers, log)
        return choices, items(choices.spellings)
    sheets = sort_sheets(content, options.sheet, log)
    prefs = sheets.pop("prefs")
    log.note("File", f"{content.place} ({prefs.form})")
    for role, sheet in sheets.items():
        beside.setdefault(role, Book(sheet.place, [sheet]))
    table = items(_mentions(prefs))
    return preferences.read_choices(prefs, table.names, options, log), table


def _mentions(sheet: Sheet) -> list[str]:
    """Return the texts near the top of a sheet, and their parts, among which are item names."""
    cells = sheet.decode(np.unique(sheet.codes[:2000]))[:20_000]
    parts = [part.strip() for cell in cells for part in re.split(r"[][;,>|]| - ", cell)]
    return list(dict.fromkeys(filter(None, cells + parts)))


def _build(
    choices: Choices, table: Items, beside: dict[str, Content], options: ReadOptions, log: Log
) -> Instance:
    items, item = match(choices, table.names, table.place, options, log)
    size = len(items)
    groups = _groups(items, table.column("group", size), beside, options, log)
    pins = _pins(choices.people, items, beside, log)
    log.check()
    if any(table.columns.get("minimum", ())):
        log.warn(f"{table.place} has minimum sizes, which are not enforced.")
    if groups is None and any(table.columns.get("group", ())):
        log.warn(f"{table.place} names groups, but no limit applies. Give --groups for limits.")
    copies = 1 if options.copies is None else options.copies
    cost = Decimal(options.cost or 1)
    return assemble(
        choices.people,
        tuple(items),
        choices.start,
        item,
        choices.tier,
        copies=table.column("copies", size, copies) if "copies" in table.columns else copies,
        costs=table.column("cost", size, cost) if "cost" in table.columns else cost,
        max_copies=table.column("max_copies", size) if "max_copies" in table.columns else None,
        groups=groups,
        pins=pins,
        notes=log.warnings,
    )


def _groups(
    items: list[str],
    member_of: list[str | None],
    beside: dict[str, Content],
    options: ReadOptions,
    log: Log,
) -> dict[str, dict[str, Any]] | None:
    if "groups" not in beside:
        return None
    sheet = sheet_for("groups", beside["groups"], log)
    return read_groups(sheet, Names(items), member_of, options.decimal, log)


def _pins(
    people: Sequence[Hashable], items: Sequence[Hashable], beside: dict[str, Content], log: Log
) -> dict[Hashable, Hashable]:
    if (content := beside.get("pins")) is None:
        return {}
    if isinstance(content, Book):
        content = Book(content.place, [sheet_for("pins", content, log)])
    pairs = read_pairs(content, people, items, log)
    pins = {person: item for person, item in pairs.items() if item is not None}
    log.note("Pins", f"{content.place}: {words.people(len(pins))}")
    return pins


def _from_json(file: Json, beside: dict[str, Content], options: ReadOptions, log: Log) -> Instance:
    if "items" in beside:
        raise log.fatal(
            f"{file.place} is instance JSON, which holds its own items.",
            'Leave out --items, and put the figures under "items".',
        )
    if isinstance(file.doc, dict) and {"assignment", "status"} & file.doc.keys():
        raise log.fatal(f"{file.place} is a result, not an instance.", "Give the preferences.")
    try:
        instance = from_document(file.doc)
    except InputError as error:
        raise log.fatal(f"{file.place}: {error}") from None
    if not (beside or log.warnings or options.copies is not None or options.cost):
        return instance
    return _amended(instance, file.doc, beside, options, log)


def _amended(
    instance: Instance,
    doc: dict[str, Any],
    beside: dict[str, Content],
    options: ReadOptions,
    log: Log,
) -> Instance:
    """Build a JSON instance again, with the defaults, groups and pins given beside it."""
    names = list(map(str, instance.items))
    records = [(doc.get("items") or {}).get(item, {}) for item in instance.items]

    def figure(key: str, default: object) -> list[Any]:
        return [default if record.get(key) is None else record[key] for record in records]

    member_of = figure("group", None)
    groups = _groups(names, [g if g is None else str(g) for g in member_of], beside, options, log)
    if groups is None:
        groups = {name: {**entry, "items": []} for name, entry in (doc.get("groups") or {}).items()}
        for name, group in zip(names, member_of, strict=True):
            if groups and group is not None:
                groups[group]["items"].append(name)
    pins = {instance.people[a]: names[b] for a, b in instance.pinned.items()}
    pins |= _pins(instance.people, names, beside, log)  # type: ignore[arg-type]
    log.check()
    lists = instance.market.lists
    return assemble(
        instance.people,
        names,
        *lists,
        copies=figure("copies", options.copies),
        costs=figure("cost", options.cost and Decimal(options.cost)),
        max_copies=figure("max_copies", None),
        groups=groups,
        pins=pins,
        notes=log.warnings,
    )


def _headline(
    content: Content, how: str, instance: Instance, beside: dict[str, Content], log: Log
) -> str:
    seats = sum(instance.market.room[: len(instance.items)].tolist())
    counts = {
        "items": f"{words.count(len(instance.items), 'item')} with {words.count(seats, 'seat')}",
        "groups": words.count(len(instance.groups), "group") * bool(instance.groups),
        "pins": words.count(len(instance.pinned), "pin") * bool(instance.pinned),
    }
    parts = [
        f"{text} from {beside[role].place}" if role in beside else text
        for role, text in counts.items()
        if text
    ]
    people = words.people(len(instance.people))
    return f"Read {people} from {content.place}: {how}.\n{'; '.join(parts)}."
