"""Tables of items or groups as people lay them out: with no header, in blocks, or across."""

import re
from dataclasses import replace
from itertools import accumulate

import numpy as np

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.header import is_label, with_header
from popmatch.io.read.tables.names import Names, keys
from popmatch.io.read.tables.numbers import is_number
from popmatch.io.read.tables.sizes import name_and_size

_ROWS = 20
_MOST_REDRAWN = 5000
_COUNTED = (
    re.compile(r"(?P<name>.+?) ?[-:=( ] ?(?P<count>[0-9]+)\)?"),  # "Clay: 2", "Clay (2)"
    re.compile(r"(?P<count>[0-9]+) ?[x×]? (?P<name>.+)"),  # "2 Clay"
)


def one_block(sheet: Sheet, log: Log, *, headless: bool = False) -> Sheet:
    """Return the body with its header, and any further blocks as more of its rows."""
    sheet = with_header(sheet, log, 0 if headless or _starts_with_figures(sheet) else None)
    return _without_subheads(_stacked(sheet, log), log) if any(sheet.header) else sheet


def a_row_each(sheet: Sheet, mentions: Names) -> Sheet:
    """Give each item a row, and its figure a cell. `mentions` are texts that people chose."""
    if sheet.width == 1 and len(sheet) < _MOST_REDRAWN:
        cells = sheet.column(0)
        for pattern in _COUNTED:
            found = [match for cell in cells if (match := pattern.fullmatch(cell.strip()))]
            names = [match["name"] for match in found]
            if len(found) == len(cells) and mentions.share(names) > 0.5 > mentions.share(cells):
                return _redrawn(sheet, [[match["name"], match["count"]] for match in found])
        sized = list(map(name_and_size, cells))
        rows = [list(row or [cell]) for cell, row in zip(cells, sized, strict=True)]
        names = [row[0] for row in sized if row]
        if 2 * len(names) > len(cells) and mentions.share(names) > 0.5 > mentions.share(cells):
            is_titled = sized[0] is None and not mentions.has(cells[0])
            redrawn = _redrawn(sheet, [["Item", "Size"], *rows[is_titled:]])
            return replace(redrawn, lines=np.append(0, sheet.lines[is_titled:]), headed=True)
    if 1 < len(sheet) < _ROWS and 2 < sheet.width < _MOST_REDRAWN:
        across, down = sheet.row(0)[1:], sheet.column(0)[1:]
        worded = not any(map(is_number, across)) and any(map(is_number, sheet.row(1)))
        if worded and mentions.share(across) > 0.5 and (is_number(down[0]) or is_label(down[0])):
            turned = _redrawn(sheet, [sheet.column(c) for c in range(sheet.width)])
            return replace(turned, place=f"{sheet.place} (with rows and columns swapped)")
    return sheet


def _redrawn(sheet: Sheet, rows: list[list[str]]) -> Sheet:
    return replace(Sheet.of_rows(sheet.place, rows, str), form=sheet.form, points=sheet.points)


def _figure_columns(sheet: Sheet) -> list[int]:
    columns = ([cell for cell in sheet.decode(codes) if cell] for codes in sheet.codes[:_ROWS].T)
    return [c for c, cells in enumerate(columns) if 2 * sum(map(is_number, cells)) > len(cells)]


def _starts_with_figures(sheet: Sheet) -> bool:
    """Whether the first row has a number wherever the rows below do, and so is no header."""
    first, figures = sheet.row(0), _figure_columns(sheet.take(slice(1, None)))
    numbered = bool(figures) and all(is_number(first[c]) for c in figures)
    return numbered and not sheet.headed and not any(map(is_label, first))


def _stacked(sheet: Sheet, log: Log) -> Sheet:
    """Put blocks that stand side by side, with the same headers over their figures, end to end."""
    used = [c for c in range(sheet.width) if sheet.header[c] or sheet.codes[:, c].any()]
    header, figures = keys(sheet.header), _figure_columns(sheet)
    for width in range(2, len(used) // 2 + 1):
        blocks = [used[start : start + width] for start in range(0, len(used), width)]
        marks = [[header[c] if c in figures else None for c in block] for block in blocks]
        if any(marks[0]) and None in marks[0] and marks.count(marks[0]) == len(marks):
            log.warn(f"its {len(blocks)} blocks were read as one table.", place=sheet.place)
            whole = replace(
                sheet,
                codes=np.concatenate([sheet.codes[:, block] for block in blocks]),
                lines=np.tile(sheet.lines, len(blocks)),
                header=tuple(sheet.header[c] for c in blocks[0]),
            )
            return whole.take(whole.filled(slice(None)))
    return sheet


def without_subtotals(sheet: Sheet, mentions: Names, log: Log) -> Sheet:
    """Drop a row such as "Total indoors", which nobody chose and which sums some just above it."""
    if len(sheet) > _MOST_REDRAWN:
        return sheet
    texts, which = sheet.distinct(sheet.codes)
    is_total = np.array([v.TOTAL.occur(x) and len(x.split()) < 4 for x in texts], np.bool_)
    worded = np.flatnonzero(is_total[which].any(axis=1)).tolist()
    suspects = [
        row
        for row in worded
        if not any(mentions.has(x) and not is_number(x) for x in sheet.row(row) if x)
    ]
    skipped = set()
    for column in _figure_columns(sheet) if suspects else ():
        counts = [int(x) if x.isdecimal() and len(x) < 10 else 0 for x in sheet.column(column)]
        for row in suspects:
            sums = list(accumulate(reversed(counts[:row])))
            is_plain = any(map(v.TOTAL.are, sheet.row(row)))  # then one row above will do
            if counts[row] and counts[row] in sums[0 if is_plain else 1 :]:
                skipped.add(row)
                counts[row] = 0
    if not skipped:
        return sheet
    log.warn("skipped, as a total.", place=f"{sheet.place}, {sheet.rows(sorted(skipped))}")
    return sheet.take(np.delete(np.arange(len(sheet)), sorted(skipped)))


def _without_subheads(sheet: Sheet, log: Log) -> Sheet:
    """Drop the header of each later block, and the title above it."""
    figures = [c for c in _figure_columns(sheet) if sheet.header[c]]
    if not figures:
        return sheet
    subhead = np.ones(len(sheet), np.bool_)
    for column in figures:
        texts, which = sheet.distinct(sheet.codes[:, column])
        own = keys([sheet.header[column]])[0]
        # With several figures, other words could mean another order.
        heads = [key == own or (len(figures) == 1 and is_label(key)) for key in keys(texts)]
        subhead &= np.array(heads)[which]
    after_gap = np.diff(sheet.lines, prepend=sheet.lines[0]) > 1
    lone = np.count_nonzero(sheet.codes, axis=1) == 1
    opens = subhead | (after_gap & ~lone)  # a header that repeats the first is gone, leaving a gap
    skipped = subhead | (lone & after_gap & np.append(opens[1:], False))
    if len(sheet) and lone[0]:  # sections such as "INDOORS" may share one header
        loud = np.array([x.isupper() or x.endswith(":") for x in sheet.column(0)])
        skipped |= loud & lone & loud[0] & (not loud[~lone].any()) & (not lone.all())
    if skipped.any():
        place = f"{sheet.place}, {sheet.rows(np.flatnonzero(skipped).tolist())}"
        log.warn("skipped, as the heading of a further block.", place=place)
    return sheet.take(~skipped)
