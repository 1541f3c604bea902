"""From the files of one run to an instance, with an account of how they were read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

from popmatch import words
from popmatch.core.lists import Ids
from popmatch.errors import Finding
from popmatch.io.project.document import Project, is_project
from popmatch.io.read.cells.files import Book, Content, Json, open_source
from popmatch.io.read.companions import Companions
from popmatch.io.read.draft import Draft, table_draft
from popmatch.io.read.example import Example
from popmatch.io.read.further import TABLES
from popmatch.io.read.instance_json import HOW, json_draft, read_instance
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.preview import Preview
from popmatch.io.read.problems import Log
from popmatch.io.read.rules.answers import Answers
from popmatch.io.read.rules.applying import with_rules
from popmatch.io.read.sources import Source
from popmatch.model.instance import Instance, warn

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
_AMENDING = {"copies", "cost", "minimums", "weight", "weight_column"}  # instance JSON
_FOR_ITEM_TABLES = ("item_column", "duplicate_items", "unknown_choices")


@dataclass(frozen=True)
class Reading:
    """An instance, and how it was read."""

    instance: Instance
    headline: str
    details: list[tuple[str, str]]
    warnings: tuple[Finding, ...]
    minimums: Mapping[int, int]  # by item: those that are not enforced
    example: Example | None = None  # which the headline shows too
    previews: Mapping[str, Preview] = field(default_factory=dict)  # by the table's role
    answers: Answers | None = None
    item_groups: Sequence[str | None] = ()  # as the item table names them, with limits or without
    project: Project | None = None  # where the files came from one
    edits: Sequence[str] = ()  # what it changed after they were read

    @cached_property
    def contacts(self) -> dict[str, dict[str, str]]:
        """Under "name", "id" and "email", if a file has them: each person's, as it came."""
        return self.answers.contacts() if self.answers else {}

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
        if not short:
            return []
        return [f"Below the minimum size: {words.joined(short[:10], len(short))}."]


def read(
    path: Source,
    *,
    items: Source | None = None,
    groups: Source | None = None,
    pins: Source | None = None,
    exclude: Source | Sequence[Source] | None = None,
    weights: Source | None = None,
    pair_costs: Source | None = None,
    roster: Source | None = None,
    late: Source | Sequence[Source] | None = None,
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
    group_column: str | Sequence[str] | Mapping[str, str] = (),
    duplicates: str | None = None,
    date_order: str | None = None,
    duplicate_items: str | None = None,
    unknown_choices: str | None = None,
    rename: str | Sequence[str] | Mapping[str, str] = (),
    minimums: Literal["warn", "require", "cancel"] | None = None,
    weight_column: str | int | None = None,
    weight: str | Sequence[str] | Mapping[str, float | Decimal] = (),
    exclude_marks: Literal["banned", "allowed"] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read a market from a table, a workbook, a data frame, instance JSON or a PrefLib file.

    It takes time linear in the files. Each keyword is the command line's option of that name.

    Parameters
    ----------
    path : path or data frame
        People's choices, or a `.popmatch` project that the page saved.
    items, groups, pins : path or data frame, optional
        Tables of items, of group limits, and of people who are fixed to an item.
    exclude : path or data frame, or several, optional
        What people must not get: rows, a grid of eligibility, or an earlier result.
    weights, pair_costs : path or data frame, optional
        How many times each vote counts, and what an item costs for one person.
    roster : path or data frame, optional
        Everyone who should have answered. Those who did not join with an empty list.
    late : path or data frame, or several, optional
        More answers, each replacing that person's earlier one.
    minimums : {"warn", "require", "cancel"}, optional
        What to make of minimum sizes. Those in tables only give a warning by default.
    weight_column, weight : optional
        The column of weights, and what each word in it is worth, such as `{"Senior": 2}`.
    exclude_marks : {"banned", "allowed"}, optional
        What a tick or a row in `exclude` means, where the table does not say.
    copies, cost : number, optional
        The figures of each item that has none of its own.
    values, tiers, layout, sheet, header_row, name_column, choice_columns, item_column, group_column
        What to read, in place of the reader's own finding.
    duplicates, date_order, duplicate_items, unknown_choices, rename : optional
        How to settle repeated rows and unknown names.
    encoding, separator, decimal : str, optional
        How the text is stored.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If anything is wrong or ambiguous. It names the place, and the keyword that settles it.

    Examples
    --------
    >>> import polars as pl
    >>> form = pl.DataFrame({"Name": ["Ann", "Bo"], "1st choice": "Dune", "Year": ["U", "L"]})
    >>> read(form, weight_column="Year", weight={"U": 2, "L": 1}).to_dict()["weights"]
    {'Ann': 2}
    """
    given = dict(locals())
    options = ReadOptions(**{name: given[name] for name in ReadOptions.__dataclass_fields__})
    reading = load(path, options=options, **{name: given[name] for name in TABLES})
    warn(reading.warnings)
    return reading.instance


def load(
    prefs: Source, *, options: ReadOptions | None = None, log: Log | None = None, **tables: Any
) -> Reading:
    """Read the files of one run. Raise an `InputError` that lists all their problems.

    `tables` are those of `further.TABLES`. A caller that gives its own `log` finds the previews
    there even after an error.
    """
    options, log = options or ReadOptions(), log or Log()
    if is_project(prefs):
        from popmatch.io.project.opening import load_project  # which loads its files in turn

        return load_project(prefs, options, log, tables)
    content = open_source(prefs, log, options.encoding, options.separator)
    beside = Companions.open(tables, options, log)
    instance, draft = _market(content, beside)
    how = draft.answers.choices.how if draft else HOW
    if options.tiers is not None:
        lists = instance.market.lists
        kept = replace(instance.market, lists=lists.where(lists.rank <= options.tiers))
        instance = instance.with_market(kept)
        how += f"; the best {words.count(options.tiers, 'tier')} kept"
    _warn_of_idle_options(content, beside)
    headline = _headline(content.place, how, instance, beside)
    if example := Example.of(instance):
        headline += f"\nFor example, {example}."
    return Reading(
        instance,
        headline,
        log.details,
        _warnings(log, instance),
        draft.unenforced if draft else {},
        example,
        log.previews,
        draft.answers if draft else None,
        draft.item_groups if draft else (),
    )


def _market(content: Content, beside: Companions) -> tuple[Instance, Draft | None]:
    """Return the market, and its draft. Instance JSON with nothing beside it needs none."""
    log = beside.log
    if isinstance(content, Json):
        log.note("File", f"{content.place} ({HOW})")
        stated = read_instance(content, beside)
        if not beside.files and not beside.options.given().keys() & _AMENDING:
            return stated, None
        draft = json_draft(content, stated, beside)
    else:
        draft = table_draft(content, beside)
    draft = with_rules(draft, beside)
    log.check()
    return draft.instance([str(warning) for warning in log.warnings]), draft


def _warn_of_idle_options(content: Content, beside: Companions) -> None:
    options, files = beside.options, beside.files
    has_tables = isinstance(content, Book) or "late" in files
    idle: list[str] = []
    if not has_tables:
        idle += _FOR_TABLES
    if "items" not in files and "late" not in files:
        idle += _FOR_ITEM_TABLES
    if isinstance(content, Json) and not has_tables:
        idle.append("rename")
    if "groups" not in files:
        idle.append("group_column")
    if "exclude" not in files:
        idle.append("exclude_marks")
    if unused := {name: value for name, value in options.given().items() if name in idle}:
        beside.log.warnings.append(
            Finding("with these files, this had no effect.", settings=unused)
        )


def _warnings(log: Log, instance: Instance) -> tuple[Finding, ...]:
    """Return the reader's warnings and the instance's own, each once."""
    found = {str(warning): warning for warning in log.warnings}
    for text in instance.warnings:
        found.setdefault(text, Finding(text))
    return tuple(found.values())


def _headline(place: str, how: str, instance: Instance, beside: Companions) -> str:
    seats = sum(instance.market.capacity[: len(instance.items)].tolist())
    counts = {
        "items": f"{words.count(len(instance.items), 'item')} with {words.count(seats, 'seat')}",
        "groups": words.count(len(instance.groups), "group") if instance.groups else "",
        "pins": words.count(len(instance.pinned), "pin") if instance.pinned else "",
        "exclude": words.count(len(instance.excluded), "exclusion") if instance.excluded else "",
        "weights": "weights" if instance.is_weighted else "",
        "pair_costs": "pair costs" if instance.priced_pairs else "",
        "late": "late answers" if "late" in beside.files else "",
        "roster": "the roster" if "roster" in beside.files else "",
    }
    parts = [
        f"{text} from {beside.place(role)}" if role in beside.files else text
        for role, text in counts.items()
        if text
    ]
    return f"Read {words.people(len(instance.people))} from {place}: {how}.\n{'; '.join(parts)}."
