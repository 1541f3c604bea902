"""A grid with people along one side and items along the other."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from popmatch.core.lists import Ids
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.rules import marks
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.rules.person_table import person_table
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, headings, profile
from popmatch.io.read.tables.header import is_label, with_header
from popmatch.io.read.tables.names import MISSING
from popmatch.io.read.tables.numbers import is_number

_TOP = 10  # rows among which the header is sought


@dataclass(frozen=True)
class Cells:
    """A cell for each pair of a person and an item that a table has, blank or not."""

    sheet: Sheet
    person: Ids
    item: Ids
    code: Ids  # a position in the sheet's texts
    place: Callable[[int], str]  # of a cell
    shape: str  # where the cells are, in a phrase
    caption: str = ""  # the words around them, which may say what they mean


def read_grid(whole: Sheet, people: Directory, items: Directory, log: Log) -> Cells | None:
    """Return the grid in a sheet, whichever way up it is; or `None` if it holds no grid."""
    for down, across in ((people, items), (items, people)):
        if (top := _header_row(whole, down, across)) is not None:
            break
    else:
        return None
    sheet = with_header(whole, log, int(whole.lines[top]))
    named = {c: _named(c, across) for c in profile(sheet)}
    inner = [c for c, number in named.items() if number != MISSING]
    inner = [c for c in inner if c.number > 0 or (c.cells and down.share(c.cells) < 0.5)]
    columns = [column.number for column in inner]
    margin = sheet.codes.copy()
    margin[:, columns] = 0
    header = tuple("" if c in columns else text for c, text in enumerate(sheet.header))
    table = person_table(replace(sheet, codes=margin, header=header), down, across, log)
    table.require_known(down, log)
    _check_the_rest(sheet, table.others, across, log)
    log.check()

    sheet = sheet.take(np.isin(sheet.lines, table.sheet.lines))
    by_row = np.repeat(np.array(table.person, np.int32), len(columns))
    by_column = np.tile(np.array([named[c] for c in inner], np.int32), len(sheet))
    person, item = (by_row, by_column) if down is people else (by_column, by_row)
    around = [text for row in range(top) for text in whole.row(row)]
    around += [*header, *{column.question for column in inner}]

    def place(cell: int) -> str:
        return sheet.at(cell // len(columns), columns[cell % len(columns)])

    codes = sheet.codes[:, columns].ravel()
    return Cells(sheet, person, item, codes, place, "a grid", " ".join(around))


def _named(column: Column, across: Directory) -> int:
    """Return what a header names: by itself, or as the last part of "Eligible for [Dune]"."""
    whole, label = across.find([column.header, column.label])
    return label if whole == MISSING else whole


def _header_row(sheet: Sheet, down: Directory, across: Directory) -> int | None:
    """Return the row that names things `across`, above cells that do not."""
    for top in range(min(len(sheet), _TOP)):
        if down.has(sheet.row(top)[0]):
            return None
        columns = profile(with_header(sheet.take(slice(top, top + 50)), Log(), sheet.lines[top]))
        rest = [c for c in columns if c.number > 0 and c.header]
        inner = [c for c in rest if _named(c, across) != MISSING]
        described = [c for c in rest if c not in inner and is_label(c.header)]
        if inner and 2 * len(inner) >= len(rest) - len(described):
            cells = [cell for column in inner for cell in column.cells]
            names = [cell for cell in cells if not is_number(cell)]
            is_grid = across.share(names) < 0.5 if cells else len(inner) > 1 and columns[0].filled
            if len(inner) == 1 and cells:  # it may be a row of person and item, of someone unknown
                is_grid = is_grid and any(map(_is_entry, cells))
            return top if is_grid else None
    return None


def _is_entry(cell: str) -> bool:
    return is_number(cell) or marks.mark_of(cell) is not None


def _check_the_rest(sheet: Sheet, columns: list[Column], across: Directory, log: Log) -> None:
    """A column of marks under an unknown name is a slip. Any other only describes its row."""
    ignored = []
    for column in columns:
        is_marked = column.numeric or column.mostly(lambda cell: v.yes_or_no(cell) is not None)
        is_slip = is_marked or (column.filled and across.nearest(column.label))
        if is_slip and not (is_label(column.header) or column.aside or v.ID.occur(column.header)):
            across.refuse(
                column.label, f"{sheet.place}, column {sheet.heading(column.number)}", log
            )
        elif column.filled:
            ignored.append(column.number)
    if ignored:
        log.note("Ignored", f"{sheet.place}: {headings(sheet, ignored)}")
