"""From the files of one run to an instance, with an account of how they were read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids
from popmatch.errors import Blank, Finding, Remedy
from popmatch.io.read import preflib
from popmatch.io.read.cells.files import Book, Json, PrefLib, open_source
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.choices import Choices, exclusions, match
from popmatch.io.read.companions import Companions
from popmatch.io.read.example import Example
from popmatch.io.read.instance_json import read_instance
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.preview import Preview
from popmatch.io.read.problems import Log
from popmatch.io.read.roles import sort_sheets
from popmatch.io.read.sources import Source
from popmatch.io.read.tables import preferences
from popmatch.io.read.tables.items import Items
from popmatch.io.read.tables.register import Register
from popmatch.model.instance import Instance, assemble, warn

_FOR_TABLES = (
    "values",
    "layout",
    "sheet",
    "header_row",
    "name_column",
    "choice_columns",
    "duplicates",
    "date_order",
    "separator",
)
_FOR_ITEM_TABLES = ("item_column", "duplicate_items", "unknown_choices")


@dataclass(frozen=True)
class Reading:
    """An instance, and how it was read."""

    instance: Instance
    headline: str
    details: list[tuple[str, str]]
    warnings: tuple[Finding, ...]
    minimums: Mapping[int, int]  # by item; not enforced
    example: Example | None = None  # which the headline shows too
    previews: Mapping[str, Preview] = field(default_factory=dict)  # by the table's role
    register: Register | None = None  # where the preferences came from a table
    item_groups: Sequence[str | None] = ()  # as the item table names them, with limits or without

    @cached_property
    def contacts(self) -> dict[str, dict[str, str]]:
        """Under "name", "id" and "email", if the file has them: each person's, as it came."""
        return self.register.contacts() if self.register else {}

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
    item_column: str | Sequence[str] | Mapping[str, str] = (),
    duplicates: str | None = None,
    date_order: str | None = None,
    duplicate_items: str | None = None,
    unknown_choices: str | None = None,
    rename: str | Sequence[str] | Mapping[str, str] = (),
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
    options: ReadOptions | None = None,
    log: Log | None = None,
) -> Reading:
    """Read the files of one run. Raise an `InputError` that lists all their problems.

    A caller that gives its own `log` finds the previews there even after an error.
    """
    options, log = options or ReadOptions(), log or Log()
    register = None
    content = open_source(prefs, log, options.encoding, options.separator)
    files = {
        role: open_source(source, log, options.encoding)
        for role, source in (("items", items), ("groups", groups), ("pins", pins))
        if source is not None
    }
    beside = Companions(files, options, log)
    if isinstance(content, Json):
        log.note("File", f"{content.place} (instance JSON)")
        instance, how, table = read_instance(content, beside), "instance JSON", Items()
    else:
        choices, table = _choices_and_items(content, beside)
        instance, how = _build(choices, table, beside), choices.how
        register = choices.register
    if options.tiers is not None:
        lists = instance.market.lists
        kept = replace(instance.market, lists=lists.where(lists.rank <= options.tiers))
        instance = instance.with_market(kept)
        how += f"; the best {words.count(options.tiers, 'tier')} kept"
    idle = (
        _FOR_TABLES * (not isinstance(content, Book))
        + _FOR_ITEM_TABLES * ("items" not in files)
        + ("rename",) * isinstance(content, Json)
    )
    if unused := {name: value for name, value in options.given().items() if name in idle}:
        log.warnings.append(Finding("with these files, this had no effect.", settings=unused))
    headline = _headline(content.place, how, instance, beside)
    if example := Example.of(instance):
        headline += f"\nFor example, {example}."
    return Reading(
        instance,
        headline,
        log.details,
        _warnings(log, instance),
        {b: least for b, least in enumerate(table.columns.get("minimum", ())) if least},
        example,
        log.previews,
        register,
        table.columns.get("group", ()),
    )


def _warnings(log: Log, instance: Instance) -> tuple[Finding, ...]:
    """Return the reader's warnings and the instance's own, each once."""
    found = {str(warning): warning for warning in log.warnings}
    for text in instance.warnings:
        found.setdefault(text, Finding(text))
    return tuple(found.values())


def _choices_and_items(content: Book | PrefLib, beside: Companions) -> tuple[Choices, Items]:
    """Read the preferences and the item table. A workbook's other sheets join `beside`."""
    options, log = beside.options, beside.log
    if isinstance(content, PrefLib):
        log.note("File", content.place)
        choices = preflib.read_choices(content, options.tiers, log)
        return choices, beside.items(choices.spellings)
    sheets = sort_sheets(content, options.sheet, log)
    prefs = sheets.pop("prefs")
    log.note("File", f"{content.place} ({prefs.form})")
    for role, sheet in sheets.items():
        beside.files.setdefault(role, Book(sheet.place, [sheet]))
    table = beside.items(_mentions(prefs))
    return preferences.read_choices(prefs, table.names, options, log), table


def _mentions(sheet: Sheet) -> list[str]:
    """Return the texts near the top of a sheet, and their parts, among which are item names."""
    cells = sheet.decode(np.unique(sheet.codes[:2000]))[:20_000]
    parts = [part.strip() for cell in cells for part in re.split(r"[][;,>|]| - ", cell)]
    return list(dict.fromkeys(filter(None, cells + parts)))


def _build(choices: Choices, table: Items, beside: Companions) -> Instance:
    options, log = beside.options, beside.log
    items, item = match(choices, table.names, table.place, options, log)
    size = len(items)
    groups = beside.groups(items, table.column("group", size))
    pins = beside.pins(choices.people, items)
    barred = exclusions(choices, items, log)
    log.check()
    if any(table.columns.get("minimum", ())):
        log.warn(f"{table.place} has minimum sizes, which are not enforced.")
    if groups is None and any(table.columns.get("group", ())):
        log.warn(
            f"{table.place} names groups, but no limit applies.",
            Remedy("Give their limits", {"groups": Blank("FILE")}),
        )
    return assemble(
        choices.people,
        tuple(items),
        choices.start,
        item,
        choices.tier,
        copies=table.figures("copies", size, 1 if options.copies is None else options.copies),
        costs=table.figures("cost", size, Decimal(options.cost or 1)),
        max_copies=table.figures("max_copies", size, None),
        groups=groups,
        pins=pins,
        exclusions=barred,
        notes=[str(warning) for warning in log.warnings],
    )


def _headline(place: str, how: str, instance: Instance, beside: Companions) -> str:
    seats = sum(instance.market.capacity[: len(instance.items)].tolist())
    counts = {
        "items": f"{words.count(len(instance.items), 'item')} with {words.count(seats, 'seat')}",
        "groups": words.count(len(instance.groups), "group") * bool(instance.groups),
        "pins": words.count(len(instance.pinned), "pin") * bool(instance.pinned),
    }
    parts = [
        f"{text} from {beside.files[role].place}" if role in beside.files else text
        for role, text in counts.items()
        if text
    ]
    return f"Read {words.people(len(instance.people))} from {place}: {how}.\n{'; '.join(parts)}."
