"""Telling a table's header and body from the title, notes and totals around them."""

import re
from dataclasses import replace

import numpy as np

from popmatch import words
from popmatch.io.cells.sheet import Sheet
from popmatch.io.problems import Log
from popmatch.io.tables import vocabulary as v
from popmatch.io.tables.names import Names, keys, tidy
from popmatch.io.tables.numbers import is_number

_TOP = 30  # rows in which a header is sought
_LABELS = (
    *(v.NAME, v.GIVEN_NAME, v.SURNAME, v.PERSON, v.EMAIL, v.ID),
    *(v.ITEM, v.GROUP, v.COPIES, v.COST, v.CHOICE, v.BOOKKEEPING),
)
_QUALTRICS = v.Words("start_date end_date response_id recorded_date v_1 progress")


def with_header(
    sheet: Sheet, log: Log, row: int | None = None, known: Names | None = None
) -> Sheet:
    """Return the body of a sheet, with its header attached. `row` overrides the search."""
    if row is None:
        top = _top(sheet)
        headed = not _is_data(sheet, top, known)
    else:
        top, headed = int(np.searchsorted(sheet.lines, row)), row > 0
        if headed and row not in sheet.lines:
            raise log.fatal(f"{sheet.place}: row {row} is empty.", "Correct --header-row.")
    if top:
        skipped = [next(filter(None, sheet.row(r))) for r in range(top)]
        log.note("Skipped", f"above the table in {sheet.place}: {words.listing(skipped, most=3)}")
    header, depth = _header(sheet, top) if headed else ([""] * sheet.width, 0)
    body = replace(sheet.take(slice(top + depth, None)), header=tuple(tidy(header)))
    if headed:
        again = (body.codes == sheet.codes[top]).all(axis=1) & (sheet.width > 1)
        if again.any():
            log.warn(f"{body.at(int(again.argmax()))} repeats the header, and was skipped.")
            body = body.take(~again)
    return _without_footer(body, log)


def _is_label(cell: str) -> bool:
    return any(label.are(cell) for label in _LABELS)


def _top(sheet: Sheet) -> int:
    """Return the first row of the table: the first with two cells, unless a header follows."""
    filled = np.count_nonzero(sheet.codes[:_TOP], axis=1).tolist()
    first = next((r for r, cells in enumerate(filled) if cells > 1), 0)
    if first and len(sheet.codes) > first and _is_label(sheet.row(first - 1)[0]):
        wider = sum(map(_is_label, sheet.row(first)))
        if not wider and sheet.lines[first] == sheet.lines[first - 1] + 1 and sheet.codes[first, 0]:
            return first - 1  # a header of one cell, such as "Name"
    if sum(map(_is_label, sheet.row(first))) > 1 or _QUALTRICS.are(sheet.row(first)[0]):
        return first
    for r in range(first + 1, len(filled) - 1):
        labelled = any(map(_is_label, sheet.row(r)[:3])) and not any(
            map(is_number, sheet.row(r)[:1])
        )
        after_gap = sheet.lines[r] > sheet.lines[r - 1] + 1
        apart = after_gap and filled[r] == max(filled) and not _is_label(sheet.row(first)[0])
        if filled[r] > max(filled[:r]) and not _is_data(sheet, r, None) and (labelled or apart):
            return r
        if after_gap and labelled and sum(map(_is_label, sheet.row(r))) > 1:
            return r
    return first


def _is_data(sheet: Sheet, top: int, known: Names | None) -> bool:
    """Whether the row at `top` is like those below it, so that the table has no header."""
    used = sheet.codes[top : top + 200].any(axis=0)
    corner, *rest = (cell for cell, kept in zip(sheet.row(top), used, strict=True) if kept)
    rest = [cell for cell in rest if cell]
    if not corner or _is_label(corner) or sum(map(_is_label, rest)) > len(rest) / 2:
        return False
    below = sheet.codes[top + 1 : top + 2000][:, used]
    cells = sheet.decode(np.unique(below[:, 1:]))[:5000]
    if rest and all(map(is_number, rest)):
        # Columns may be numbered 1, 2, 3, but such a row is data if it starts as the next does.
        counted = tidy(rest) in ([str(n + k) for n in range(len(rest))] for k in (0, 1))
        listed = known is not None and len(rest) == len(known) and known.share(rest) == 1
        named = any(label.occur(corner) for label in _LABELS)
        alike = len(below) > 0 and _shape(corner) == _shape(sheet.texts[below[0, 0]])
        numbered = (counted and len(rest) > 1) or listed
        return (alike and any(map(str.isdigit, corner))) or not (named or numbered)
    recurring = set(keys(cells))
    if 2 * sum(key in recurring for key in keys(rest)) >= len(rest) > 0:
        return True
    if known is not None and known.share(rest) > 0.5:  # as a grid's header also would be
        return not len(below) or known.share([cell for cell in cells if cell]) > 0.5
    return sum(map(is_number, rest)) > 0 and not any(map(_is_label, rest)) and len(rest) < 4


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "0", cell.strip())


def _header(sheet: Sheet, top: int) -> tuple[list[str], int]:
    """Return the header and how many rows it takes. Survey tools write up to three."""
    first, *below = (sheet.row(r) for r in range(top, min(top + 3, len(sheet))))
    if not below:
        return first, 1
    second = below[0]
    imports = [r for r, row in enumerate(below, 2) if any('{"ImportId"' in cell for cell in row)]
    if imports or (any(map(_QUALTRICS.are, first)) and any(map(_QUALTRICS.are, second))):
        return second if imports != [2] else first, max(imports, default=2)
    # A question that spans several columns, with its parts in the row below.
    parts = [under for over, under in zip(first, second, strict=True) if under and not over]
    if parts and first[0] and not second[0] and not any(map(is_number, parts)):
        question, header = "", []
        for over, under in zip(first, second, strict=True):
            question = over or question
            header.append(f"{question} [{under}]" if under and "Response" not in under else over)
        return header, 2
    return first, 1


def _without_footer(body: Sheet, log: Log) -> Sheet:
    """Drop a closing row of totals, and notes that stand apart below a table of full rows."""
    end = len(body)
    filled = np.count_nonzero(body.codes[-_TOP:], axis=1)
    gaps = np.flatnonzero(np.diff(body.lines[-_TOP:]) > 1)
    if len(gaps) == 1 and (filled[gaps[0] + 1 :] == 1).all():
        start = end - len(filled) + int(gaps[0]) + 1
        if all(_is_note(next(filter(None, body.row(r)))) for r in range(start, end)):
            end = start
    while end > 1:
        label, *rest = filter(None, body.row(end - 1))
        if not (v.TOTAL.are(label) and all(map(is_number, rest))):
            break
        end -= 1
    if end < len(body):
        skipped = [next(filter(None, body.row(r))) for r in range(end, len(body))]
        log.warn(f"{body.at(end)}: skipped {words.listing(skipped)}, as totals or notes.")
    return body.take(slice(end))


def _is_note(cell: str) -> bool:
    return len(cell.split()) > 4 or ":" in cell or cell[0] in "*#"
