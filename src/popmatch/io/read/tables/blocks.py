"""Tables of items or groups as people lay them out: with no header, or in several blocks."""

from dataclasses import replace

import numpy as np

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.header import is_label, with_header
from popmatch.io.read.tables.names import keys
from popmatch.io.read.tables.numbers import is_number

_ROWS = 20


def one_block(sheet: Sheet, log: Log, *, headless: bool = False) -> Sheet:
    """Return the body with its header, and any further blocks as more of its rows."""
    sheet = with_header(sheet, log, 0 if headless or _starts_with_figures(sheet) else None)
    return _without_subheads(_stacked(sheet, log), log) if any(sheet.header) else sheet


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
    skipped = subhead | (lone & after_gap & np.append(subhead[1:], False))
    if skipped.any():
        place = f"{sheet.place}, {sheet.rows(np.flatnonzero(skipped).tolist())}"
        log.warn("skipped, as the heading of a further block.", place=place)
    return sheet.take(~skipped)
