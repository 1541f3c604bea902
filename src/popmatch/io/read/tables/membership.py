"""An item table's column of groups: outlines, ditto marks, and a limit beside each group."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from popmatch import words
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column
from popmatch.io.read.tables.names import tidy

_STEM = 8  # letters, which "supervisor" shares with "supervision"
_DITTO = {'"', "''", "“", "”", "„", "〃", "ditto", "dito", "idem", "do.", "as above"}


def read_membership(sheet: Sheet, column: int, names: int, log: Log) -> list[str | None]:
    """Return each item's group. `names` is the column of the items themselves."""
    cells = tidy(sheet.column(column))
    place = f"{sheet.place}, column {sheet.heading(column)}"
    as_above = [row > 0 and _is_ditto(cell) for row, cell in enumerate(cells)]
    if _names_each_once(cells):
        if column < names:  # an outline
            as_above = [not cell for cell in cells]
        else:
            blanks = [sheet.row(row)[names] for row, cell in enumerate(cells[:200]) if not cell]
            cause = (
                f"there is no group for {words.listing(blanks)}, so no group's limit applies there."
            )
            log.warn(cause, "If the group above is meant, write it on each row", place=place)
    if any(as_above):
        rows = sheet.rows(np.flatnonzero(as_above).tolist())
        way_out = "Where an item has no group, write a dash"
        log.warn(f"the group above was taken for {rows}.", way_out, place=place)
    sources = accumulate((0 if same else row for row, same in enumerate(as_above)), max)
    return [cells[row] if cells[row].strip("-–—") else None for row in sources]


def _is_ditto(cell: str) -> bool:
    return cell.strip().lower() in _DITTO


def _names_each_once(cells: list[str]) -> bool:
    """Whether the column opens with a group, has blanks, and never repeats a name."""
    filled = list(filter(None, cells))
    return bool(cells and cells[0]) and len(set(filled)) == len(filled) < len(cells)


def limit_of(sheet: Sheet, group: Column, figures: list[Column]) -> Column | None:
    """Return the figure that belongs to each group, as "Tutor limit" does beside "Tutor"."""
    # "Group size" is how many one item takes, so that word shows nothing.
    own = {term for term in v.terms(group.header) if v.GROUP.are(term) and not v.COHORT.are(term)}
    stems = ("staff", *(term[:_STEM] for term in own)) if own else ()
    found = [c for c in figures if any(term.startswith(stems) for term in v.terms(c.header))]
    if len(found) != 1:
        return None
    stated = sheet.take(sheet.filled([group.number]) & sheet.filled([found[0].number]))
    pairs = np.unique(stated.codes[:, [group.number, found[0].number]], axis=0)
    groups = len(np.unique(pairs[:, 0]))
    # Where each group has one item, its only figure is that item's too.
    is_shared = groups < len(sheet) or len(figures) > 1
    return found[0] if len(pairs) == groups and is_shared else None


def table_of_limits(sheet: Sheet, group: int, limit: int) -> Sheet:
    """Return two columns of an item table as a table of groups, with the header still on it."""
    header = [sheet.header[group], sheet.header[limit]]
    top = np.array([[len(sheet.texts), len(sheet.texts) + 1]], np.int32)
    is_ditto = list(map(_is_ditto, sheet.column(group)))
    body = sheet.take(sheet.filled([group]) & ~np.array(is_ditto, np.bool_))
    return replace(
        sheet,
        texts=sheet.texts + header,
        codes=np.concatenate([top, body.codes[:, [group, limit]]]),
        lines=np.append(0, body.lines),
        header=(),
        headed=True,
        cautions=(),
    )
