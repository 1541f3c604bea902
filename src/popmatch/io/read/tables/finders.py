"""The signs of each layout. A finder returns its layout's columns, or nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from popmatch.errors import Remedy
from popmatch.io.read.cells.sheet import Sheet, letter
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, headings, names_in
from popmatch.io.read.tables.grid import grid_by_cells, grid_by_items
from popmatch.io.read.tables.names import Names, keys
from popmatch.io.read.tables.rankings import split


@dataclass(frozen=True)
class Search:
    sheet: Sheet
    names: list[Column]
    free: list[Column]  # the columns that may hold choices
    known: Names | None  # the items, where a table lists them
    log: Log

    @property
    def open(self) -> list[Column]:
        """The free columns that hold something other than bookkeeping."""
        return [c for c in self.free if c.cells and not c.aside]

    def holds_items(self, column: Column, like: list[Column] | None = None) -> bool:
        """Whether a column's cells are known items or, with no table, are in those `like` it."""
        items = self.known or names_in(like or ())
        return items.share(column.cells) >= 0.5


def item_and_value(search: Search) -> list[Column]:
    """The one column of items and the one of ranks or scores, if there is just one of each."""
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


def _long(search: Search) -> list[Column]:
    """An item and its grade on each row, with people on several rows."""
    chosen = item_and_value(search)
    numbered = [c for c in search.free if v.numbered(c.label)]
    if not chosen or not search.names or len(numbered) > 1:
        return []
    item, value = chosen
    headed = v.RANK.are(value.header) or v.SCORE.are(value.header)
    alone = len(search.open) <= 2
    people = max(len(np.unique(search.sheet.codes[:, c.number])) for c in search.names)
    if 4 * people <= 3 * len(search.sheet):
        return chosen if alone or headed else []
    plain = alone and headed and not v.CHOICE.occur(item.header)
    return chosen if plain and not _listing(search) else []


def _numbered_choices(search: Search) -> list[Column]:
    """Columns headed "First choice", "Preference #2", "3rd" and so on."""
    places, families = {}, defaultdict(list)
    for column in search.free:
        place, rest = v.numbered(column.label) or (None, "")
        if place is None or column.aside or column.mostly(v.rank_in_words):
            continue
        if column.label.isdecimal() and column.graded:
            return []  # numbers under numbers may be a grid
        if v.CHOICE.occur(rest) or not rest:
            places[column] = place
            families[column.question, rest].append(column)
    chosen = sorted(places, key=places.__getitem__)
    if len(set(places.values())) < len(places):
        sets = [family for family in families.values() if len(family) > 1]
        chosen = sorted(_one_set(search, sets), key=places.__getitem__) if sets else list(places)
    if not any(c.cells for c in chosen) and (search.open or not chosen):
        return []
    if len(chosen) == 1 and _listing(search):
        return []  # "Rank your top 3"
    return _with_neighbours(search, chosen, lacking=places[chosen[0]] - 1)


def _one_set(search: Search, sets: list[list[Column]]) -> list[Column]:
    """Choose among sets of numbered columns, such as morning and afternoon choices."""
    likely = [columns for columns in sets if any(map(search.holds_items, columns))] or sets
    if len(likely) == 1:
        return likely[0]
    sheet, spans = search.sheet, [[c.number for c in columns] for columns in likely]
    raise search.log.fatal(
        f"{sheet.place} has several sets of choices, which begin at "
        f"{headings(sheet, [span[0] for span in spans], 6)}.",
        *(
            Remedy(f"Read {headings(sheet, span, 3)}", {"choice_columns": tuple(map(letter, span))})
            for span in spans[:6]
        ),
    )


def _with_neighbours(search: Search, chosen: list[Column], lacking: int) -> list[Column]:
    """Add a "Top choice" before the second, and a "Reserve" or "Last choice" after the rest."""
    beside = {c.number: c for c in search.free if not c.aside and not v.AVOID.occur(c.header)}
    while lacking > 0 and (top := beside.get(min(c.number for c in chosen) - 1)):
        chosen, lacking = [top, *chosen], lacking - 1
    while column := beside.get(max(c.number for c in chosen) + 1):
        headed = v.CHOICE.occur(column.header) or v.RESERVE.occur(column.header)
        # With no item table, a reserve may well be something that nobody else chose.
        unlisted = search.known is None and v.RESERVE.are(column.header) and not column.worded
        if column.header and not (unlisted or (headed and search.holds_items(column, chosen))):
            break
        chosen = [*chosen, column]
    return chosen


def _listing(search: Search) -> list[Column]:
    """A column whose cells each list several items."""
    found = []
    for column in search.open:
        lists = split(column.cells, search.known)
        parts = [item for tiers in lists for tier in tiers for item in tier]
        closed = column.mostly(lambda cell: cell.endswith(";"))  # as even a list of one may be
        if (len(parts) < 1.2 * len(lists) and not closed) or column.times:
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


def _ranking(search: Search) -> list[Column]:
    """A column of lists, unless they are one of several choices, or a remark beside a grid."""
    found = _listing(search)
    if found and not v.CHOICE.occur(found[0].header) and len(grid_by_cells(search.free)) > 2:
        return []
    return [] if len(_shared_choices(search)) > 1 else found


def _shared_choices(search: Search) -> list[Column]:
    """Columns under any headers that draw on one set of items."""
    texts = [c for c in search.open if not (c.graded or c.worded or v.AVOID.occur(c.header))]
    chosen = [c for c in texts if search.holds_items(c)]
    if not chosen:
        spread = Counter(key for c in texts for key in set(keys(c.cells)))
        chosen = [c for c in texts if 3 * sum(spread[k] > 1 for k in keys(c.cells)) > len(c.cells)]
        if len(chosen) < 2 or _same_along_rows(search.sheet, chosen):
            return []
    # A late choice may be rare, and so share little. Its place or its header still tells.
    first, last = chosen[0].number, chosen[-1].number
    stems = {c.stem for c in chosen} - {None}
    return [
        c
        for c in search.free
        if c in chosen
        or c.stem in stems
        or (first < c.number < last and c in texts and search.known is None)
        or (first < c.number and not c.header and not c.aside)
    ]


def _same_along_rows(sheet: Sheet, columns: list[Column]) -> bool:
    """Whether rows keep repeating a cell, as answers on a scale do and choices do not."""
    rows = sheet.codes[:300, [c.number for c in columns]].tolist()
    filled = [[code for code in row if code] for row in rows]
    return sum(len(set(row)) for row in filled) < 0.7 * sum(map(len, filled))


def _item_numbers(search: Search) -> list[Column]:
    """Columns of numbers that are items, by the item table or for want of a header."""
    if not any(search.sheet.header):
        return search.open
    return [c for c in search.open if c.numeric and search.holds_items(c)]


def _single_choice(search: Search) -> list[Column]:
    wanted = [c for c in search.open if not v.AVOID.occur(c.header)]
    headed = [c for c in wanted if v.CHOICE.occur(c.header) or v.ITEM.occur(c.header)]
    texts = [c for c in search.open if not c.graded]
    return headed if len(headed) == 1 else texts if len(search.open) == 1 else []


def _headed_series(search: Search) -> list[Column]:
    """Columns of text headed "Project 1", "Project 2", even where no two name the same item."""
    series = [c for c in search.free if c.stem and v.ITEM.are(c.stem) and not c.graded]
    plain = any(c.cells for c in series) and not any(c.worded for c in series)
    return series if plain and not _same_along_rows(search.sheet, series) else []


# From the strongest evidence to the weakest.
FINDERS: tuple[tuple[str, Callable[[Search], list[Column]]], ...] = (
    ("grid", lambda search: grid_by_items(search.free, search.known)),
    ("long", _long),
    ("choices", _numbered_choices),
    ("ranking", _ranking),
    ("choices", _shared_choices),
    ("choices", _headed_series),
    ("choices", _item_numbers),
    ("grid", lambda search: grid_by_cells(search.free)),
    ("choices", _single_choice),
)
