"""The cells of a table of preferences as entries of people's lists, under one plan."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids, Ints, offsets, ranges
from popmatch.errors import Blank, Remedy
from popmatch.io.read import limits
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import grades, rankings
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import items_of
from popmatch.io.read.tables.names import Names, keys
from popmatch.io.read.tables.plan import Plan


class Entries(NamedTuple):
    """One entry for each time that a row names an item."""

    row: Ids
    item: Ids  # a position in `spellings`
    tier: Ids
    spellings: list[str]
    place: Callable[[int], str]  # of a spelling
    kind: str | None = None  # "rank" or "score", if there are grades
    conflicts: Sequence[tuple[int, str]] = ()  # a row, and the item that it must not get


def read_entries(
    sheet: Sheet, found: Plan, person: Ids, known: Names | None, options: ReadOptions, log: Log
) -> Entries:
    """Return the entries by person, best first. `person` is that of each row."""
    if found.layout == "grid":
        entries = _grid(sheet, found, known, options, log)
    elif found.layout == "long":
        entries = _long(sheet, found, person, options, log)
    else:
        entries = _listed(sheet, found, known, log)
    limits.require(len(entries.item), limits.CHOICES, "choices", sheet.place)
    if found.layout in ("choices", "ranking"):
        return entries
    order = np.argsort(person[entries.row].astype(np.int64) << 32 | entries.tier, kind="stable")
    return entries._replace(
        row=entries.row[order], item=entries.item[order], tier=entries.tier[order]
    )


def _cells(sheet: Sheet, found: Plan) -> tuple[Ids, Ids, Ids]:
    """Return the row, the position among the chosen columns, and the code of each filled cell."""
    block = np.ascontiguousarray(sheet.codes[:, [c.number for c in found.choices]])
    filled = block != 0
    row = np.repeat(np.arange(len(block), dtype=np.int32), filled.sum(axis=1))
    position = np.broadcast_to(np.arange(block.shape[1], dtype=np.int32), block.shape)[filled]
    return row, position, block[filled]


def _listed(sheet: Sheet, found: Plan, known: Names | None, log: Log) -> Entries:
    """Read cells that name items: one choice in each, or a whole ranking."""
    row, position, codes = _cells(sheet, found)
    texts, item = sheet.distinct(codes)
    if found.layout == "ranking":
        lists = rankings.split(texts, known)
        if v.TICKS.occur(found.choices[0].header):  # a form lists ticked boxes in its own order
            lists = [[[item for tier in tiers for item in tier]] for tiers in lists]
            log.warn(f"{sheet.place}: the boxes that a person ticked were read as a tie.")
    else:
        joined = "\0".join(texts)
        several = [mark for mark in rankings.TIE_MARKS if mark in joined]
        names = known or Names([t for t in texts if several and not any(m in t for m in several)])
        lists = [[rankings.tied(text, names)] for text in texts] if several else []
        if ties := [text for text, (tier,) in zip(texts, lists, strict=False) if len(tier) > 1]:
            log.warn(f"{sheet.place}: a cell such as {words.quoted(ties[0])} was read as a tie.")
        if any(sheet.header) and len(found.choices) > 2 and not found.choices[-1].header:
            last = found.choices[-1].number
            log.warn(
                f"{sheet.at(int(np.argmax(sheet.codes[:, last] > 0)), last)}: this choice has no "
                "header. Check that no cell to its left is split in two."
            )
    tier = position
    if lists:
        texts, counts, item, within = _unfold(lists, item, sheet.place)
        row, position = np.repeat(row, counts), np.repeat(position, counts)
        tier = position * max(map(len, lists)) + within

    def place(spelling: int) -> str:
        entry = np.argmax(item == spelling)
        return sheet.at(row[entry], found.choices[position[entry]].number)

    return Entries(row, item, tier, texts, place)


def _unfold(
    lists: list[rankings.Tiers], which: Ids, place: str
) -> tuple[list[str], Ints, Ids, Ids]:
    """Replace each cell by the items of `lists[which]`.

    Return their spellings, how many each cell has, and each one's spelling and tier in its cell.
    """
    sizes = np.array([sum(map(len, tiers)) for tiers in lists], np.int64)
    limits.require(int(sizes[which].sum()), limits.CHOICES, "choices", place)
    index: dict[str, int] = {}
    item = [index.setdefault(x, len(index)) for tiers in lists for tier in tiers for x in tier]
    within = [t for tiers in lists for t, tier in enumerate(tiers) for _ in tier]
    taken = ranges(offsets(sizes)[which], sizes[which])
    return (
        list(index),
        sizes[which],
        np.array(item, np.int32)[taken],
        np.array(within, np.int32)[taken],
    )


def _grid(
    sheet: Sheet, found: Plan, known: Names | None, options: ReadOptions, log: Log
) -> Entries:
    row, item, codes = _cells(sheet, found)
    columns = [c.number for c in found.choices]
    spellings = items_of(found.choices, known)
    first: dict[str, int] = {}
    for column, text, key in zip(columns, spellings, keys(spellings), strict=True):
        if not text:
            log.problem(
                f"{sheet.place}: column {sheet.heading(column)} has no item in its header.",
                "Add one",
                Remedy("Read the cells as the items chosen", {"layout": "choices"}),
            )
        elif first.setdefault(text if known and text in known.names else key, column) != column:
            log.problem(
                f"{sheet.place}: the item {words.quoted(text)} heads two columns.",
                Remedy("Remove one, or leave it out", {"choice_columns": Blank("COLUMNS")}),
            )
    question = found.choices[0].question
    kind, tier, chosen, conflict = grades.order(
        sheet,
        codes,
        row,
        lambda e: sheet.at(row[e], columns[item[e]]),
        options,
        log,
        question=question,
    )
    is_rated = all(v.RATING.occur(column.header) for column in found.choices)
    if kind == "rank" and not options.values and is_rated:
        log.warn(
            f"{sheet.place}: the numbers were read as ranks, where 1 is best, though the header "
            "speaks of ratings.",
            Remedy("Take the highest as best", {"values": "score"}),
        )

    def place(spelling: int) -> str:
        return f"{sheet.place}, column {sheet.heading(columns[spelling])}"

    conflicts = [(int(row[e]), spellings[item[e]]) for e in np.flatnonzero(conflict)]
    return Entries(row[chosen], item[chosen], tier[chosen], spellings, place, kind, conflicts)


def _long(sheet: Sheet, found: Plan, person: Ids, options: ReadOptions, log: Log) -> Entries:
    items, *values = found.choices
    row = np.flatnonzero(sheet.codes[:, items.number]).astype(np.int32)
    tier, kind = row, None
    conflicts = []
    if values:
        column = values[0].number
        codes = sheet.codes[:, column]
        if len(half := np.flatnonzero((codes > 0) != sheet.filled([items.number]))):
            skipped = words.count(len(half), "row")
            log.warn(f"{sheet.at(half[0])}: skipped {skipped} with no item, or no rank or score.")
        graded = _once(sheet, row[codes[row] > 0], person, [items.number, column], log)
        kind, tier, chosen, conflict = grades.order(
            sheet,
            codes[graded],
            person[graded],
            lambda e: sheet.at(graded[e], column),
            options,
            log,
            header=values[0].header,
        )
        row, tier = graded[chosen], tier[chosen]
        barred = graded[conflict]
        names = sheet.decode(sheet.codes[barred, items.number])
        conflicts = list(zip(barred.tolist(), names, strict=True))
    texts, item = sheet.distinct(sheet.codes[row, items.number])

    def place(spelling: int) -> str:
        return sheet.at(row[np.argmax(item == spelling)], items.number)

    return Entries(row, item, tier, texts, place, kind, conflicts)


def _once(sheet: Sheet, rows: Ids, person: Ids, columns: list[int], log: Log) -> Ids:
    """Return the rows less those that only say again what an earlier one says."""
    item, grade = sheet.codes[rows][:, columns].T
    pair = person[rows].astype(np.int64) << 32 | item
    if np.diff(np.sort(pair)).all():
        return rows
    order = np.lexsort([grade, pair])
    again = order[1:][(np.diff(pair[order]) == 0) & (np.diff(grade[order]) == 0)]
    if len(again):
        place = f"{sheet.place}, {sheet.rows(np.sort(rows[again]).tolist())}"
        log.warn("the same as an earlier row, so read once.", place=place)
    return np.delete(rows, again)
