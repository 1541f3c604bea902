"""Readings in which cells name items: a column for each choice, or a ranking in one cell."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.candidates.evidence import Candidate, Sample, without_repeats
from popmatch.io.read.tables.candidates.grid import grid_wording, rank_fit
from popmatch.io.read.tables.columns import Column
from popmatch.io.read.tables.names import keys
from popmatch.io.read.tables.rankings import split

_ORDERED = re.compile(";$|[>→]")  # as only a ranking is written
_BARE_STEMS = ("", "option", "q")  # headers that number choices and items alike


def propose(sample: Sample) -> Iterator[Candidate]:
    """Yield numbered columns, columns that draw on one set of items, lists, and lone columns."""
    lists = {c: found for c in sample.open if (found := _listing(sample, c))}
    worded = [_with_neighbours(sample, columns) for columns in _worded_series(sample)]
    taken = {c for columns in worded if len(columns) > 1 for c in columns}
    rest = [c for c in sample.open if c not in taken and not v.AVOID.occur(c.header)]
    pools = _pools(sample, [c for c in rest if c not in lists or sample.holds_items(c)])
    pooled = {c for columns in pools for c in columns}
    plain = [
        s for s in _series([c for c in rest if c.graded or c not in pooled]) if _may_be_items(s)
    ]
    if not any(sample.sheet.header) and not pools and sample.open:
        plain.append(sample.open)
    for columns in worded + pools + plain:
        if len(columns) > 1 or columns[0] not in lists:
            yield as_choices(sample, columns)
    for column, candidate in lists.items():
        if column not in pooled and not (column in taken and _is_bare_choice(column)):
            yield candidate
    for column in rest:
        alone = len(sample.open) == 1 and not column.graded
        is_serial = bool(taken) and v.ID.occur(column.header) and column.variety == 1
        headed = v.CHOICE.occur(column.header) or (v.ITEM.occur(column.header) and not is_serial)
        if column not in pooled | lists.keys() and (alone or headed or sample.holds_items(column)):
            yield as_choices(sample, [column])


def as_choices(sample: Sample, columns: list[Column]) -> Candidate:
    items = [cell for column in columns for cell in column.cells]
    shape, wording = _shape(sample, columns), _wording(columns)
    figures = all(c.graded for c in columns if c.cells)
    lone = len(columns) == 1 and len(sample.free) == 1
    if figures and wording < 0.8 and not lone and not _may_be_codes(sample, columns):
        shape, wording = -1, 0
    elif figures and all(c.stem in _BARE_STEMS and not c.ordinal for c in columns):
        # Numbers under "1, 2, 3" are as much like a grid as like choices, so both score the same.
        # But only choices would name more of the listed items than there are columns.
        more = sample.agreement(items) == 1 and len(set(keys(items))) > len(columns)
        coded = 0.9 if columns[0].stem and _are_codes(sample, columns) else 0.5
        shape = max(rank_fit(sample, columns), coded, more) if _packed(sample, columns) else -1
        wording = grid_wording(columns)
    elif wording == 1:
        shape = max(shape, 0.25)  # people do repeat a choice, to fill a form
    elif figures and _are_codes(sample, columns) and not _numbers_items(columns[0]):
        wording = 0.5
    elif figures:
        shape, wording = shape / 2, wording if len(columns) == 1 else 0
    elif any(c.times for c in columns):
        shape /= 4
    return Candidate("choices", sample.names, columns, items, shape, wording)


def as_ranking(sample: Sample, columns: list[Column]) -> Candidate:
    """Weigh a column of lists. Ranked items recur and change places; "Lee, Ann" does neither."""
    column = columns[0]
    lists = [[x for tier in tiers for x in tier] for tiers in split(column.cells, sample.known)]
    items = [item for parts in lists for item in parts]
    pairs = {pair for parts in lists for pair in combinations(parts[:8], 2)}
    firsts = {parts[0] for parts in lists if parts}
    if any((b, a) in pairs for a, b in pairs):
        shape = 1.0
    elif any(item in firsts for parts in lists for item in parts[1:]):
        shape = 0.6
    else:
        shape = 0.3 if len(set(items)) < len(items) else 0.15
    wording = 1 if v.CHOICE.occur(column.header) else 0.5 if v.ITEM.occur(column.header) else 0
    if column.mostly(_ORDERED.search):
        shape = max(shape, 0.6)
    return Candidate("ranking", sample.names, columns, items, shape, wording)


def _listing(sample: Sample, column: Column) -> Candidate | None:
    """Return a column as a ranking, if its cells each list several things."""
    if column.times or column.worded or column.placed:
        return None
    found = as_ranking(sample, [column])
    marked = column.mostly(lambda cell: any(mark in cell for mark in ";>→{"))
    if len(found.items) < 1.2 * len(column.cells) and not marked:
        return None
    moves = found.shape > 0.5 and not column.numeric
    likely = marked or moves or v.CHOICE.occur(column.header)
    return found if likely or sample.agreement(found.items) >= 0.5 else None


def _shape(sample: Sample, columns: list[Column]) -> float:
    """Choices differ along a row, and what one column names the others name too."""
    if len(columns) == 1:
        return 0.25
    lists = [[cell for cell in row if cell] for row in sample.across(columns)]
    spread = Counter(cell for column in columns for cell in set(sample.cells(column)))
    cells = [cell for row in lists for cell in row]
    shared = sum(spread[cell] > 1 for cell in cells) / max(len(cells), 1)
    return without_repeats(lists) * (0.25 + 0.75 * min(2 * shared, 1))


def _wording(columns: list[Column]) -> float:
    if any(map(_numbers_a_choice, columns)):
        return 1 if len(columns) > 1 else 0.8
    if len(columns) == 1:
        header = columns[0].header
        return 0.5 if v.CHOICE.occur(header) else 0.3 if v.ITEM.occur(header) else 0
    hinted = [c.stem or v.CHOICE.occur(c.header) or v.ITEM.occur(c.header) for c in columns]
    return 0.5 * sum(map(bool, hinted)) / len(columns)


def _packed(sample: Sample, columns: list[Column]) -> bool:
    """Whether every row holds different whole numbers, with no gap between them."""
    for row in sample.across(columns):
        cells = tuple(filter(None, row))
        if row[: len(cells)] != cells or len(set(cells)) < len(cells):
            return False
    return all(cell.isdecimal() for column in columns for cell in sample.cells(column) if cell)


def _may_be_codes(sample: Sample, columns: list[Column]) -> bool:
    """Choices fill their columns from the left, with several items. A grid's grades have gaps."""
    rows = sample.across(columns)
    gapped = sum(bool(later) and not cell for row in rows for cell, later in pairwise(row))
    places = [c.place for c in columns if c.place is not None]
    skips = any(later - place > 1 for place, later in pairwise(places))
    several = len({cell for row in rows for cell in row} - {""}) > 1
    return several and 5 * gapped < len(rows) and not skips and not sample.scored


def _are_codes(sample: Sample, columns: list[Column]) -> bool:
    """Whether numbers under "X 1" to "X k" stand for items: scores repeat, and ranks stop at k."""
    counted = [c.place for c in columns] == list(range(1, len(columns) + 1))
    rows = sample.across(columns)
    pairs = sum(len(set(row) - {""}) - 1 for row in rows if any(row))
    codes = {cell for row in rows for cell in row} - {""}
    return counted and pairs >= 4 and len(codes) > len(columns) and _packed(sample, columns)


def _numbers_items(column: Column) -> bool:
    """Whether a header is like "Project 1" or "P1"."""
    stem = column.stem or ""
    return v.ITEM.are(stem) or (len(stem) < 2 and stem.isascii())


def _numbers_a_choice(column: Column) -> bool:
    """Whether a header is like "First choice", "Preference #2" or "3rd"."""
    if column.stem is None or column.aside or column.placed or (column.worded and not column.stem):
        return False
    return v.CHOICE.occur(column.stem) or (
        not column.stem and (column.ordinal or not column.graded)
    )


def _is_bare_choice(column: Column) -> bool:
    return not column.stem or v.CHOICE.are(column.stem)


def _worded_series(sample: Sample) -> list[list[Column]]:
    """Return the numbered choices: one set however they are worded, unless a place comes twice."""
    columns = [c for c in sample.free if _numbers_a_choice(c)]
    if len({c.place for c in columns}) == len(columns):
        sets = [sorted(columns, key=_place)] if columns else []
    else:
        sets = _series(columns) or _runs(columns)
        # A form may branch, as by year group, so that everyone fills just one of its lists.
        filled = [sample.sheet.filled([c.number for c in branch]) for branch in sets]
        if np.sum(filled, axis=0).max(initial=0) == 1:
            sets = [[column for branch in sets for column in branch]]
    return [s for s in sets if any(c.cells for c in s) or not sample.open]


def _series(columns: Sequence[Column]) -> list[list[Column]]:
    """Return the sets of two or more columns whose headers differ only in a number."""
    families = defaultdict(list)
    for column in columns:
        if column.stem is not None:
            families[column.question, column.stem].append(column)
    return [run for family in families.values() for run in _runs(family) if len(run) > 1]


def _runs(columns: list[Column]) -> list[list[Column]]:
    """Cut numbered columns wherever a number comes again, and put each run in its order."""
    runs: list[dict[int, Column]] = [{}]
    for column in columns:
        if _place(column) in runs[-1]:
            runs.append({})
        runs[-1][_place(column)] = column
    return [[run[place] for place in sorted(run)] for run in runs]


def _place(column: Column) -> int:
    return column.place or 0


def _may_be_items(series: list[Column]) -> bool:
    """Whether columns such as "Project 1" and "Project 2" hold names or numbers of items."""
    if all(c.graded for c in series):
        return all(c.mostly(str.isdecimal) for c in series)
    return v.ITEM.are(series[0].stem or "") and not any(c.graded or c.worded for c in series)


def _with_neighbours(sample: Sample, chosen: list[Column]) -> list[Column]:
    """Add a "Top choice" before the second, and a "Reserve" or "Last choice" after the rest."""
    beside = {c.number: c for c in sample.free if not c.aside and not v.AVOID.occur(c.header)}
    last = _place(chosen[-1])
    if chosen[0].place == 2 and (top := beside.get(min(c.number for c in chosen) - 1)):
        chosen = [top, *chosen]
    while column := beside.get(max(c.number for c in chosen) + 1):
        alike = sample.holds_items(column) or _overlap(sample, column, chosen) >= 0.5
        if _numbers_a_choice(column):
            follows, last = column.place == last + 1, last + 1
        elif v.RESERVE.are(column.header):  # it may well be something that nobody else chose
            follows = alike or (sample.known is None and not column.worded)
        else:
            headed = v.CHOICE.occur(column.header) or v.RESERVE.occur(column.header)
            follows = not column.header or (headed and alike)
        if not follows:
            break
        chosen = [*chosen, column]
    return chosen


def _overlap(sample: Sample, column: Column, others: Sequence[Column]) -> float:
    """Return the part of a column's cells that the other columns have too."""
    pool = {cell for other in others if other is not column for cell in sample.cells(other)}
    cells = keys(column.cells)
    return sum(cell in pool for cell in cells) / max(len(cells), 1)


def _pools(sample: Sample, columns: list[Column]) -> list[list[Column]]:
    """Return the sets of columns, under any headers, that draw on one set of items."""
    texts = [c for c in columns if not c.graded and not c.worded]
    listed = [c for c in texts if sample.holds_items(c)] or [
        c for c in columns if c.numeric and sample.holds_items(c)
    ]
    found = []
    for pool in [listed] if listed else _linked(sample, texts):
        if len(periods := _series(pool)) > 1:  # such as "Morning 1, 2" and "Evening 1, 2"
            found += periods
        elif len(pool) > 1:
            found.append(_with_rare_choices(sample, periods[0] if periods else pool, pool))
            found += _without_a_clash(sample, found[-1])
    return found


def _linked(sample: Sample, texts: list[Column]) -> list[list[Column]]:
    """Group the columns that have a third of their cells in one another."""
    owners = defaultdict(list)
    for column in texts:
        for cell in set(sample.cells(column)) - {""}:
            owners[cell].append(column)
    pool_of = {column: {column} for column in texts}
    for column in texts:
        cells = [cell for cell in sample.cells(column) if cell]
        links = Counter(other for cell in cells for other in owners[cell] if other is not column)
        if 3 * sum(len(owners[cell]) > 1 for cell in cells) >= len(cells):
            for other, common in links.items():
                if 3 * common >= max(links.values()) and pool_of[other] is not pool_of[column]:
                    merged = pool_of[column] | pool_of[other]
                    pool_of |= dict.fromkeys(merged, merged)
    pools = {id(pool): pool for pool in pool_of.values()}.values()
    return [sorted(pool, key=lambda c: c.number) for pool in pools]


def _with_rare_choices(sample: Sample, series: list[Column], pool: list[Column]) -> list[Column]:
    """A late choice may be rare, and so share little. Its place or its header still tells."""
    first, last = pool[0].number, pool[-1].number
    stems = {c.stem for c in series} - {None, "q"}

    def belongs(column: Column) -> bool:
        if column.aside or v.AVOID.occur(column.header):
            return False
        if column.number < first:
            return column.stem in stems
        beside = column.number <= last + 1 and sample.known is None and not column.graded
        few = column.number < last and 0 < len(column.cells) < 4 and not (column.worded or stems)
        linked = beside and (few or _overlap(sample, column, pool) > 0.1)
        return linked or column.stem in stems or (not column.header and column.number > last)

    columns = [c for c in sample.free if c in pool or belongs(c)]
    return (
        sorted(columns, key=_place)
        if columns == sorted(series, key=lambda c: c.number)
        else columns
    )


def _without_a_clash(sample: Sample, pool: list[Column]) -> list[list[Column]]:
    """Return the pool less a column that often repeats another, as last year's item would."""
    rows = sample.across(pool)
    clashes = [sum(row.count(row[i]) > 1 for row in rows if row[i]) for i in range(len(pool))]
    most = max(clashes)
    if len(pool) < 3 or most < max(len(rows) / 5, 2):
        return []
    rests = [pool[:i] + pool[i + 1 :] for i in range(len(pool)) if clashes[i] == most]
    return [rest for rest in rests if _shape(sample, rest) > 0.8]
