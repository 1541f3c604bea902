"""Telling a table's header and body from the title, notes and totals around them."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids
from popmatch.errors import Blank, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.names import Names, keys, tidy
from popmatch.io.read.tables.numbers import is_number

_EDGE = 30  # rows at each end in which a header or a footer is sought
_HEADER_ROW = {"header_row": Blank("N")}
_SUBJECTS = (v.NAME, v.GIVEN_NAME, v.SURNAME, v.PERSON, v.EMAIL, v.ID, v.ITEM, v.GROUP)
_ATTRIBUTES = (v.COPIES, v.COST, v.CHOICE, v.BOOKKEEPING)
_QUALTRICS = v.Words("start_date end_date response_id recorded_date v_1 progress")


def with_header(
    sheet: Sheet, log: Log, row: int | None = None, known: Names | None = None
) -> Sheet:
    """Return the body of a sheet, with its header attached. `row` overrides the search."""
    if row is not None:
        top, headed = int(np.searchsorted(sheet.lines, row)), row > 0
        if headed and row not in sheet.lines:
            raise log.fatal(
                f"{sheet.place}: row {row} is empty.",
                Remedy("Name the row of headers", _HEADER_ROW),
            )
    elif sheet.headed:
        top, headed = 0, True
    else:
        top = _top(sheet)
        headed = not _is_data(sheet, top, known)
    if top:
        skipped = words.listing([_first_cell(sheet, r) for r in range(top)], most=3)
        log.note("Skipped", f"{sheet.place}, above the table: {skipped}")
        if row is None and (not headed or np.count_nonzero(sheet.codes[:top]) > top):
            log.warn(
                f"{sheet.at(0)}: skipped {skipped}, as a title.",
                Remedy("Name the row of headers", _HEADER_ROW),
            )
    header, depth = _header(sheet, top) if headed else ([""] * sheet.width, 0)
    if top and headed and depth == 1 and _spans_repeats(sheet, top):
        header = _joined(sheet.row(top - 1), header)
    caption = " ".join(cell for r in range(min(top, _EDGE)) for cell in sheet.row(r) if cell)
    body = replace(
        sheet.take(slice(top + depth, None)), header=tuple(tidy(header)), caption=caption
    )
    if headed and sheet.width > 1:
        body = _without_later_headers(body, sheet.codes[top], log, titled=top > 0)
    return _without_footer(body, log)


def _without_later_headers(body: Sheet, header: Ids, log: Log, *, titled: bool) -> Sheet:
    """Join the blocks of a table. Each has the same headers, though perhaps in another order."""
    again = np.flatnonzero(np.isin(body.codes[:, 0], header, kind="table"))
    if any(map(is_label, body.header)) and header[0]:
        again = again[(np.sort(body.codes[again]) == np.sort(header)).all(axis=1)]
    else:  # then another order may be someone's ranking
        again = again[(body.codes[again] == header).all(axis=1)]
    is_reordered = (body.codes[again] != header).any()
    if not len(again) and _cannot_be_answers(body):  # "Boys, 1st, 2nd", then "Girls, 1st, 2nd"
        again = np.flatnonzero(body.codes[:, 1] == header[1])
        again = again[(body.codes[again, 1:] == header[1:]).all(axis=1)]
    if not len(again):
        return body
    log.warn(f"{body.at(again[0])} repeats the header, and was skipped.")
    above = again[again > 0] - 1
    is_apart = np.diff(body.lines, prepend=0)[above] > 1
    is_lone = np.count_nonzero(body.codes[above], axis=1) == 1
    titles = above[is_lone & (titled | is_apart)]
    for title in titles[:_EDGE]:
        log.warn(f"{body.at(title)}: skipped {words.name(_first_cell(body, title))}, as a title.")
    if is_reordered:
        codes, places = body.codes.copy(), np.argsort(header, kind="stable")
        for start, end in pairwise([*again, len(body)]):
            own_places = np.argsort(body.codes[start], kind="stable")
            codes[start:end, places] = body.codes[start:end, own_places]
        body = replace(body, codes=codes)
    return body.take(np.delete(np.arange(len(body)), np.append(again, titles)))


def _cannot_be_answers(body: Sheet) -> bool:
    """Whether the headers after the first are numbered choices, or are words above numbers."""
    headers = list(filter(None, body.header[1:]))
    if len(headers) < 2 or not len(body) or any(map(is_number, headers)):
        return False
    cells = list(filter(None, body.row(0)[1:]))
    is_grid = bool(cells) and all(map(is_number, cells))
    return is_grid or all(map(v.rank_in_words, headers))


def is_label(cell: str) -> bool:
    return is_subject(cell) or any(kind.are(cell) for kind in _ATTRIBUTES)


def is_subject(cell: str) -> bool:
    """Whether a cell is a word such as "Name". "Max" and "Mark" are labels, but also people."""
    return any(kind.are(cell) for kind in _SUBJECTS)


def is_of_people(header: str) -> bool:
    """Whether a header is just "Name", "Student" or the like."""
    return v.NAME.are(header) or v.PERSON.are(header)


def _first_cell(sheet: Sheet, row: int) -> str:
    return next(filter(None, sheet.row(row)))


def _top(sheet: Sheet) -> int:
    """Return the first row of the table: the first with two cells, unless a header follows."""
    filled = np.count_nonzero(sheet.codes[:_EDGE], axis=1).tolist()
    labels = [sum(map(is_label, set(sheet.row(r)[:50]))) for r in range(len(filled))]
    gaps = (np.diff(sheet.lines[:_EDGE], prepend=0) > 1).tolist()
    first = next((r for r, cells in enumerate(filled) if cells > 1), 0)
    if labels[first] > 1:
        return first
    if first == 1 and sheet.width == 2 and not sheet.codes[0, 0] and not gaps[1]:
        return 0  # a header with a blank corner
    if first and is_subject(sheet.row(first - 1)[0]) and not labels[first] and not gaps[first]:
        return first - 1 if sheet.codes[first, 0] else first  # a header of one cell: "Name"
    for r in range(first + 1, len(filled) - 1):
        shared = set(sheet.row(first)) & set(sheet.row(r)) - {""}
        is_alike = len(shared) > 1 or filled[first] >= filled[r] > 2
        if r > first + 1 and is_alike and any(map(is_subject, shared)):
            break  # this heads a second block
        subject = is_subject(_first_cell(sheet, r)) or labels[r] > 1
        wider = filled[r] > max(filled[:r])
        fresh = r == first + 1 and not labels[first] and labels[r] > 1
        apart = gaps[r] and wider and filled[r] == max(filled) and not labels[first]
        if (apart or (subject and (wider or gaps[r] or fresh))) and not _is_data(sheet, r, None):
            return r
    return first


def _is_data(sheet: Sheet, top: int, known: Names | None) -> bool:
    """Whether the row at `top` is like those below it, so that the table has no header."""
    used = np.flatnonzero(sheet.codes[top : top + 200].any(axis=0))
    corner, *rest = (text.strip() for text in sheet.decode(sheet.codes[top, used]))
    below = sheet.codes[top + 1 : top + 2000, used]
    filled = [cell for cell in rest if cell]
    if not corner or is_subject(corner) or 2 * sum(map(_is_heading, filled)) > len(filled):
        return False
    if len(filled) > 1 and all(map(v.rank_in_words, filled)):
        cells = sheet.decode(below[:20, 1:][below[:20, 1:] > 0])
        if 2 * sum(bool(v.rank_in_words(cell)) for cell in cells) < len(cells):
            return False  # "Class 7A, 1st, 2nd", however often it recurs
    if "@" in corner and "." in corner and " " not in corner:
        return True
    numeric = [is_number(cell) for cell in filled]
    under = [sheet.decode(c[c > 0][:20]) for cell, c in zip(rest, below.T[1:], strict=True) if cell]
    alike = [
        number == (2 * sum(map(is_number, cells)) > len(cells))
        for number, cells in zip(numeric, under, strict=True)
        if cells
    ]
    if 2 * sum(alike) < len(alike):
        return False
    if filled and all(numeric):
        # Columns may be numbered 1, 2, 3, but such a row is data if it starts as the next does.
        counted = tidy(filled) in ([str(n + k) for n in range(len(filled))] for k in (0, 1))
        listed = known is not None and len(filled) == len(known) and known.share(filled) == 1
        # Rooms 101, 102 and 103 head a grid whose few grades are none of them.
        grades = set(sheet.decode(np.unique(below[:, 1:])))
        counted |= len(below) > 3 and len(grades) <= len(filled) + 1 and grades.isdisjoint(filled)
        named = any(kind.occur(corner) for kind in _SUBJECTS)
        serial = len(below) > 0 and _shape(corner) == _shape(sheet.texts[below[0, 0]]) != corner
        return serial or not (named or listed or (counted and len(filled) > 1))
    cells = sheet.decode(np.unique(below[:, 1:]))[:5000]
    recurring = set(keys(_parts(cells)))
    parts = keys(_parts(filled))
    if 2 * sum(key in recurring for key in parts) >= len(parts) > 0:
        return True
    if known is not None and known.share(parts) > 0.5:  # as a grid's header also would be
        return not len(below) or known.share(list(recurring)) > 0.5
    return any(numeric) and all(alike) and not any(map(is_label, filled))


def _is_heading(cell: str) -> bool:
    return is_label(cell) and v.score_in_words(cell) is None  # "No" may be an answer


def _parts(cells: list[str]) -> list[str]:
    return [part for cell in cells for part in re.split("[;>|]", cell) if part.strip()]


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "#", cell.strip())


def _header(sheet: Sheet, top: int) -> tuple[list[str], int]:
    """Return the header and how many rows it takes. Survey tools write up to three."""
    first, *below = (sheet.row(r) for r in range(top, min(top + 3, len(sheet))))
    if not below:
        return first, 1
    second = below[0]
    imports = [r for r, row in enumerate(below, 2) if any("ImportId" in cell for cell in row)]
    if imports or (any(map(_QUALTRICS.are, first)) and any(map(_QUALTRICS.are, second))):
        return second if imports != [2] else first, max(imports, default=2)
    # A question that spans several columns, with its parts in the row below.
    parts = [under for over, under in zip(first, second, strict=True) if under and not over]
    cells = list(filter(None, second))
    if first[0] and not second[0]:
        counted = cells == [str(n + 1) for n in range(len(cells))] and len(parts) + 1 == len(cells)
        worded = parts and not any(map(is_number, parts))
        if worded or (parts and counted) or all(cell.endswith("Response") for cell in cells):
            return _joined(first, second), 2
    spans = any(left == right != "" for left, right in pairwise(first))
    heads_people = len(cells) > 2 and is_of_people(cells[0])
    if v.ITEM.are(first[0]):  # then "Person" below it is the name of an item
        heads_people = False
    if (spans or heads_people) and len(below) > 1 and _heads_the_rest(sheet, top + 1):
        return _joined(first, second), 2
    return first, 1


def _spans_repeats(sheet: Sheet, top: int) -> bool:
    """Whether headers repeat, and the row above tells them apart, as "Morning" and "Evening" do."""
    cells = list(filter(None, sheet.row(top)))
    return len(set(cells)) < len(cells) and sum(map(bool, sheet.row(top - 1))) > 1


def _heads_the_rest(sheet: Sheet, row: int) -> bool:
    """Whether a row is a header by its own words, or is all text above numbers."""
    cells, below = sheet.row(row), sheet.row(row + 1)
    numbers = [cell for cell, under in zip(cells, below, strict=True) if is_number(under)]
    worded = sum(is_subject(cell) for cell in cells) or sum(map(bool, map(v.numbered, cells))) > 1
    above_numbers = len(numbers) > 1 and all(numbers) and not any(map(is_number, numbers))
    return bool(worded or above_numbers) and not _is_data(sheet, row, None)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Write each header of two rows as "Question [Part]". A question runs on over blanks."""
    questions = upper[:1]
    for cell in upper[1:]:
        questions.append(cell or questions[-1])
    header = []
    for question, over, under in zip(questions, upper, lower, strict=True):
        if not under or under == over or "Response" in under:
            header.append(over)
        elif questions.count(question) > 1 and question and not is_subject(under):
            header.append(f"{question} [{under}]")
        else:
            header.append(under)
    return header


def _without_footer(body: Sheet, log: Log) -> Sheet:
    """Drop closing rows of totals, and notes that stand apart below the table."""
    end = len(body)
    for r in range(end - 1, max(end - _EDGE, 0), -1):
        label, *rest = filter(None, body.row(r))
        if v.TOTAL.are(label) and all(map(is_number, rest)) and r == end - 1:
            end = r
        elif rest or not (len(label.split()) > 4 or ":" in label or label[0] in "*#"):
            break
        elif body.lines[r] > body.lines[r - 1] + 1:
            end = r
    if end < len(body):
        skipped = words.listing([_first_cell(body, r) for r in range(end, len(body))])
        log.warn(f"{body.at(end)}: skipped {skipped}, as totals or notes.")
    return body.take(slice(end))


def upright(sheet: Sheet, known: Names | None) -> Sheet | None:
    """Turn a table with a column for each person, and a row for each item or each choice."""
    if sheet.width < 2 or not all(sheet.header[1:]):
        return None
    if not (_has_a_row_per_item(sheet, known) or _has_a_row_per_choice(sheet)):
        return None
    people = list(sheet.header[1:])
    names = np.arange(len(people), dtype=np.int32) + len(sheet.texts)
    return replace(
        sheet,
        place=f"{sheet.place} (with rows and columns swapped)",
        texts=sheet.texts + people,
        codes=np.column_stack([names, sheet.codes[:, 1:].T]),
        lines=np.arange(2, len(people) + 2),
        header=("Name", *tidy(sheet.column(0))),
    )


def _has_a_row_per_item(sheet: Sheet, known: Names | None) -> bool:
    if known is None or len(sheet) > len(known):
        return False
    items, people = sheet.column(0), sheet.header[1:]
    grades = [cell for cell in sheet.decode(np.unique(sheet.codes[:50, 1:])) if cell]
    if any(map(is_number, items)) or known.share(items) < 0.8 or known.share(people) > 0.2:
        return False
    if any(v.COPIES.occur(header) or v.COST.occur(header) for header in people[:3]):
        return False
    return 2 * sum(is_number(cell) or bool(v.rank_in_words(cell)) for cell in grades) > len(grades)


def _has_a_row_per_choice(sheet: Sheet) -> bool:
    if not 1 < len(sheet) < _EDGE or any(
        is_subject(x) or v.rank_in_words(x) for x in sheet.header[1:]
    ):
        return False
    return list(map(v.rank_in_words, sheet.column(0))) == list(range(1, len(sheet) + 1))
