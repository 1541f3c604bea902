"""Recognising how a table of preferences is laid out.

Each finder looks for one layout and returns its columns, or nothing. They are tried from the
strongest evidence to the weakest.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from popmatch.io.cells.sheet import Sheet, letter
from popmatch.io.options import ReadOptions
from popmatch.io.problems import Answer, Log
from popmatch.io.tables import vocabulary as v
from popmatch.io.tables.columns import Column, headings, locate, profile
from popmatch.io.tables.grid import grid_by_cells, grid_by_items, reads_as_choices
from popmatch.io.tables.identity import name_columns
from popmatch.io.tables.names import Names, keys
from popmatch.io.tables.rankings import split

LAYOUTS = {
    "choices": "a column for each choice",
    "grid": "a column for each item",
    "long": "a row for each person and item",
    "ranking": "a ranking in one cell",
}


class Plan(NamedTuple):
    layout: str
    names: list[Column]
    choices: list[Column]  # in the long layout: the item, then any rank or score
    ignored: list[Column]


@dataclass(frozen=True)
class _Search:
    sheet: Sheet
    names: list[Column]
    free: list[Column]  # the columns that may hold choices
    known: Names | None
    log: Log

    @property
    def open(self) -> list[Column]:
        return [c for c in self.free if c.cells and not c.aside]

    def holds_items(self, column: Column) -> bool:
        return self.known is not None and self.known.share(column.cells) >= 0.5


def plan(sheet: Sheet, known: Names | None, options: ReadOptions, log: Log) -> Plan:
    columns = profile(sheet)
    by_number = {column.number: column for column in columns}

    def named(wanted: tuple[str, ...], option: str) -> list[Column]:
        numbers = [c for text in wanted for c in locate(sheet, text, option, log)]
        return [by_number[c] for c in dict.fromkeys(numbers) if c in by_number]

    picked = named(options.choice_columns, "--choice-columns")
    if options.name_column is not None:
        names = named((options.name_column,), "--name-column")
    else:
        names = name_columns([c for c in columns if c not in picked], len(sheet), known)
    free = [c for c in picked or columns if c not in names]
    search = _Search(sheet, names, free, known, log)
    layout, chosen = _recognise(search, options.layout, bool(picked))
    if picked and layout in ("choices", "grid", "ranking"):
        chosen = free
    if options.layout is None and layout == "grid" and reads_as_choices(sheet, chosen, known):
        raise log.fatal(
            f"{sheet.place}: the numbers under {headings(sheet, [c.number for c in chosen], 3)} "
            "could be the items chosen, or grades of the items in the header.",
            "Give --layout choices or --layout grid.",
            Answer("They are the items chosen, best first", {"layout": "choices"}),
            Answer("Each column is an item", {"layout": "grid"}),
        )
    ignored = [c for c in columns if c not in names and c not in chosen]
    if not picked:
        _warn_of_ignored(search, ignored)
    return Plan(layout, names, chosen, ignored)


def _recognise(search: _Search, wanted: str | None, picked: bool) -> tuple[str, list[Column]]:
    for layout, finder in _FINDERS:
        if wanted in (None, layout) and (chosen := finder(search)):
            return layout, chosen
    rest = search.free if picked else [c for c in search.free if not c.aside and not c.times]
    if wanted == "long" and not picked:
        rest = _item_and_value(search) or rest[:1]
    if rest and (wanted or picked):
        layout = wanted or "choices"
        return layout, rest[: {"long": 2, "ranking": 1}.get(layout)]
    sheet, log = search.sheet, search.log
    if any(v.COPIES.are(c.header) or v.COST.are(c.header) for c in search.free):
        raise log.fatal(
            f"{sheet.place} looks like a table of items, not of people's choices.",
            "Give the choices first, and this file after --items.",
        )
    if sheet.width == 1:
        raise log.fatal(
            f"{sheet.place} has only one column, so no choices were found.",
            "Put a name and then choices on each row, between commas, semicolons or tabs.",
        )
    span = [letter(c.number) for c in rest]
    raise log.fatal(
        f"{sheet.place}: cannot tell which of {headings(sheet, list(range(sheet.width)), 8)} "
        "hold the choices.",
        "Name them with --choice-columns, and the people with --name-column.",
        *[Answer(f"Columns {', '.join(span)}, best first", {"choice_columns": tuple(span)})]
        * bool(rest),
    )


def _numbered_choices(search: _Search) -> list[Column]:
    """Columns headed "First choice", "Preference #2", "3rd" and so on."""
    places: dict[Column, int] = {}
    families: dict[tuple[str, str], list[Column]] = defaultdict(list)
    for column in search.free:
        place, rest = v.numbered(column.label) or (None, "")
        counted = not rest and (not column.numeric or not column.label.isdecimal())
        if place is None or column.aside or column.mostly(v.rank_in_words):
            continue
        if v.CHOICE.occur(rest) or counted:
            places[column] = place
            families[column.question, rest].append(column)
    if len(set(places.values())) == len(places):
        chosen = list(places)
    else:
        chosen = _one_family(search, list(families.values()))
    bare = all(c.label.isdecimal() for c in chosen)
    if not any(c.cells for c in chosen) and (bare or search.open):
        return []
    if bare and any(c.numeric and c.label.isdecimal() for c in search.free):
        return []  # the empty columns of a grid
    last = max(c.number for c in chosen)
    for column in search.free:
        if column.number == last + 1 and (not column.header or v.RESERVE.occur(column.header)):
            places[column], last = max(places.values()) + 1, last + 1
            chosen.append(column)
    return sorted(chosen, key=places.__getitem__)


def _one_family(search: _Search, families: list[list[Column]]) -> list[Column]:
    """Choose among sets of numbered columns, such as morning and afternoon choices."""
    likely = [f for f in families if any(map(search.holds_items, f))] or families
    if len(likely) == 1:
        return likely[0]
    sheet, answers = search.sheet, []
    for family in likely[:6]:
        numbers = [c.number for c in family]
        settings = {"choice_columns": tuple(map(letter, numbers))}
        answers.append(Answer(headings(sheet, numbers, 3), settings))
    raise search.log.fatal(
        f"{sheet.place} has several sets of choices, which begin at "
        f"{headings(sheet, [f[0].number for f in likely], 6)}.",
        f"Pick one, as with --choice-columns {','.join(letter(c.number) for c in likely[0])}.",
        *answers,
    )


def _item_and_value(search: _Search) -> list[Column]:
    values = [c for c in search.free if c.graded and not v.ITEM.occur(c.header)]
    headed = [c for c in values if v.RANK.occur(c.header) or v.SCORE.occur(c.header)]
    others = [c for c in search.open if c not in headed and not c.times]
    texts = [c for c in others if not c.graded]
    items = (
        [c for c in texts if search.holds_items(c)]
        or [c for c in others if v.ITEM.occur(c.header) and not v.numbered(c.label)][:1]
        or texts
        or others[:1]
    )
    values = headed or [c for c in values if c not in items and not c.aside]
    return items + values if len(items) == len(values) == 1 else []


def _long(search: _Search) -> list[Column]:
    """One column of items and one of ranks or scores, with people on several rows."""
    chosen = _item_and_value(search)
    if not chosen or not search.names or _ranking(search):
        return []
    item, value = chosen
    if sum(v.numbered(c.label) is not None for c in search.free) > 1:
        return []
    headed = v.RANK.are(value.header) or v.SCORE.are(value.header)
    people = search.sheet.codes[:, [c.number for c in search.names]]
    repeats = (
        len(set(map(bytes, people))) if len(people) < 5000 else len(set(people[:, 0].tolist()))
    )
    alone = len(search.open) <= 2
    if repeats <= 0.75 * len(people) and (alone or headed):
        return chosen
    return chosen if alone and headed and not v.CHOICE.occur(item.header) else []


def _ranking(search: _Search) -> list[Column]:
    """A column whose cells each list several items."""
    found = []
    for column in search.open:
        lists = split(column.cells, search.known)
        parts = [item for tiers in lists for tier in tiers for item in tier]
        if len(parts) < 1.2 * len(lists) or column.times:
            continue
        if search.known is not None and search.known.share(parts) >= 0.5:
            return [column]
        # In "Lee, Ann" the parts do not change places from row to row, as ranked items do.
        firsts = {tiers[0][0] for tiers in lists if tiers}
        moves = any(item in firsts for tiers in lists for tier in tiers[1:] for item in tier)
        marked = column.mostly(lambda cell: ";" in cell or ">" in cell)
        if v.CHOICE.occur(column.header) or (moves and not column.numeric) or marked:
            found.append(column)
    return sorted(found, key=lambda c: not v.CHOICE.occur(c.header))[:1]


def _shared_choices(search: _Search) -> list[Column]:
    """Columns under any headers that draw on one set of items."""
    texts = [c for c in search.open if not c.graded]
    chosen = [c for c in texts if search.holds_items(c)]
    if not chosen:
        spread = Counter(key for c in texts for key in set(keys(c.cells)))
        chosen = [c for c in texts if 3 * sum(spread[k] > 1 for k in keys(c.cells)) > len(c.cells)]
        if len(chosen) < 2 or _same_along_rows(search.sheet, chosen):
            return []
    # A late choice may be rare, and so share little. Its place or its header still tells.
    stems = {(v.numbered(c.label) or (0, None))[1] for c in chosen if c.header} - {None}
    return [
        c
        for c in search.free
        if c in chosen
        or (c in texts and chosen[0].number < c.number < chosen[-1].number and not search.known)
        or (c.number > chosen[0].number and not c.header and not c.aside)
        or (v.numbered(c.label) or (0, None))[1] in stems
    ]


def _same_along_rows(sheet: Sheet, columns: list[Column]) -> bool:
    """Whether rows keep repeating a cell, as answers on a scale do and choices do not."""
    rows = sheet.codes[:300, [c.number for c in columns]].tolist()
    filled = [[code for code in row if code] for row in rows]
    return sum(len(set(row)) for row in filled) < 0.7 * sum(map(len, filled))


def _item_numbers(search: _Search) -> list[Column]:
    """Columns of numbers that are items, by the item table or for want of a header."""
    if not any(search.sheet.header):
        return search.open
    return [c for c in search.open if c.numeric and search.holds_items(c)]


def _single_choice(search: _Search) -> list[Column]:
    headed = [c for c in search.open if v.CHOICE.occur(c.header) or v.ITEM.occur(c.header)]
    texts = [c for c in search.open if not c.graded]
    return headed if len(headed) == 1 else texts if len(search.open) == 1 else []


def _warn_of_ignored(search: _Search, ignored: list[Column]) -> None:
    for column in ignored:
        unknown = not column.header and column.cells and column.number > 0
        if unknown or (not column.graded and search.holds_items(column)):
            search.log.warn(
                f"{search.sheet.place}: column {search.sheet.heading(column.number)} was ignored. "
                "If it holds choices, give --choice-columns."
            )


_FINDERS: tuple[tuple[str, Callable[[_Search], list[Column]]], ...] = (
    ("grid", lambda search: grid_by_items(search.free, search.known)),
    ("long", _long),
    ("choices", _numbered_choices),
    ("ranking", lambda search: [] if len(_shared_choices(search)) > 1 else _ranking(search)),
    ("choices", _shared_choices),
    ("choices", _item_numbers),
    ("grid", lambda search: grid_by_cells(search.free)),
    ("choices", _single_choice),
)
