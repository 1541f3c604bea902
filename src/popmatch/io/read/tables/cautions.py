"""Warnings of what the winning reading passes over, or takes on trust."""

import re

import numpy as np

from popmatch import words
from popmatch.errors import Blank, Finding, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import grades
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, headings, is_full_name, names_in
from popmatch.io.read.tables.header import is_label
from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.numbers import is_number
from popmatch.io.read.tables.plan import Plan, possible_grades

_NAME_THEM = Remedy("Name the columns of choices", {"choice_columns": Blank("COLUMNS")})
_EDGE = 3  # rows at each end of a grid that may hold figures of the items
_FEW = 8  # values of a status
_COUNTING = v.Words("of times chosen votes first st")
_WORST_FIRST = re.compile(r"(?i)\b(least|worst|lowest) (\w+ )?(first|to (most|best|highest))\b")
_EXAMPLE = re.compile(r"(?i)\W*(e\.g\.|z\. ?B\.|example\b|sample\b)")


def warn(sheet: Sheet, found: Plan, known: Names | None, options: ReadOptions, log: Log) -> None:
    _warn_of_conditions(sheet, found, log)
    _warn_of_names(sheet, found, log)
    warn_of_leavers(sheet, found.ignored, log)
    if known is None:
        _warn_of_seats(sheet, found, log)
    if not options.choice_columns:
        _warn_of_ignored(sheet, found, known, log)
    if not (options.choice_columns or options.layout or known):
        _warn_of_labels(sheet, found, log)
    if found.layout == "ranking" and _WORST_FIRST.search(found.choices[0].header):
        cause = "each list was read best first, though its header speaks of the opposite."
        log.warn(cause, "Check the list that is shown", place=sheet.place)
    if options.header_row is None:
        _warn_of_header(sheet, found, log)
    if options.values and found.layout in ("choices", "ranking"):
        cause = "the table holds no ranks or scores, so this had no effect."
        log.warnings.append(Finding(cause, settings={"values": options.values}))


def warn_of_leavers(sheet: Sheet, columns: list[Column], log: Log, *, pairs: bool = False) -> None:
    """Name the rows that an unused column sets apart, as "Withdrawn" does.

    In a table of `pairs` of person and item, so does a no, and any status but the commonest.
    """
    for column in (c for c in columns if len(set(c.cells)) <= _FEW and not c.numeric):
        texts, which = sheet.distinct(sheet.codes[:, column.number])
        odd = [i for i, text in enumerate(texts[:100]) if v.CLOSED.are(text)]
        uses = np.bincount(which)
        if not odd and pairs and all(v.yes_or_no(cell) is not None for cell in column.cells):
            odd = [i for i, text in enumerate(texts) if v.yes_or_no(text) is False]
        has_usual = pairs or 3 * uses.max(initial=0) > 2 * len(which)
        if not odd and v.STATUS.are(column.header) and has_usual and len(texts) > 1:
            is_tied = np.count_nonzero(uses == uses.max()) > 1
            odd = [i for i, text in enumerate(texts) if text and (is_tied or uses[i] < uses.max())]
        if odd:
            rows = np.flatnonzero(np.isin(which, odd)).tolist()
            log.warn(
                f"marked {words.listing([texts[i] for i in odd], 'or')} under "
                f"{sheet.heading(column.number)}, but read like any other.",
                "To leave out a row, delete it",
                place=f"{sheet.place}, {sheet.rows(rows)}",
            )


def without_figures(sheet: Sheet, found: Plan, log: Log) -> Sheet:
    """Drop a grid's row such as "Capacity", which tells of the items and is no person."""
    if found.layout != "grid" or not found.names:
        return sheet
    for row in sorted({*range(len(sheet))[:_EDGE], *range(len(sheet))[-_EDGE:]}, reverse=True):
        label = sheet.row(row)[found.names[0].number]
        if not row and not label and _describes_items(sheet, found):
            log.warn("skipped, as more of the header.", place=sheet.at(row))
            sheet = sheet.take(slice(1, None))
        elif _names_a_figure(label):
            log.warn(
                f"{words.quoted(label)} is no person, so this row was not used.",
                Remedy("Give its figures in a table of items", {"items": Blank("FILE")}),
                place=sheet.at(row),
            )
            sheet = sheet.take(np.arange(len(sheet)) != row)
    return sheet


def _names_a_figure(label: str) -> bool:
    """Whether a row is called "Capacity" or "Average rank". Max, Min and Max Price are people."""
    terms = [term for term in v.terms(label) if term.isalpha()]
    if len(terms) < 2:
        is_figure = any(kind.are(label) for kind in (v.COPIES, v.COST, v.MINIMUM))
        return is_figure and len(label) > len("Max")
    kinds = (v.COPIES, v.MINIMUM, v.TOTAL, v.CHOICE, v.RANK, v.SCORE, _COUNTING)
    others = [term for term in terms if not any(kind.are(term) for kind in kinds)]
    return len(others) < len(terms) and all(v.PERSON.are(x) or v.ID.are(x) for x in others)


def _describes_items(sheet: Sheet, found: Plan) -> bool:
    """Whether a grid's first row has only words, where the others have numbers."""
    cells = [sheet.row(0)[c.number] for c in found.choices if c.numeric]
    words_only = all(grades.figure(x) is None and not v.means_nothing(x) for x in cells)
    return len(cells) > 1 and words_only


def _warn_of_conditions(sheet: Sheet, found: Plan, log: Log) -> None:
    def limits(column: Column) -> bool:
        return v.CONDITION.occur(column.header) or v.CONFLICT.occur(column.header)

    if unused := [c.number for c in found.ignored if c.cells and limits(c)]:
        log.warn(
            f"column {headings(sheet, unused, 5)} may limit who can have what, and was not used.",
            Remedy("Give the pairs that are not allowed", {"exclude": Blank("FILE")}),
            place=sheet.place,
        )


def _warn_of_names(sheet: Sheet, found: Plan, log: Log) -> None:
    """The rows may be items, with the people across the top; or the first may be a specimen."""
    if not found.names or not found.names[0].cells:
        return
    names = found.names[0]
    is_unknown = names.header and not (is_label(names.header) or names.personal or names.numeric)
    across = [c.header for c in found.choices if not (c.question or c.stem or is_label(c.header))]
    people_across = 3 * sum(map(is_full_name, across)) > 2 * len(found.choices) > 2
    if v.ITEM.are(names.header) or (is_unknown and people_across and found.layout == "grid"):
        turned = found.layout == "grid"
        log.warn(
            f"the rows under {sheet.heading(names.number)} were read as people.",
            "If they are items, "
            + (
                "give an item table, and the grid will be turned"
                if turned
                else "give each person a row"
            ),
            place=sheet.place,
        )
    if _EXAMPLE.match(names.cells[0]) and not names.mostly(_EXAMPLE.match):
        cause = f"{words.quoted(names.cells[0])} was read as a person."
        log.warn(cause, "If it is only an example, delete its row", place=sheet.place)


def _warn_of_seats(sheet: Sheet, found: Plan, log: Log) -> None:
    if seats := [c.number for c in found.ignored if c.numeric and v.COPIES.are(c.header)]:
        log.warn(
            f"column {headings(sheet, seats, 3)} was not read as the items' copies.",
            Remedy("Give those in a table of their own", {"items": Blank("FILE")}),
            place=sheet.place,
        )


def _warn_of_ignored(sheet: Sheet, found: Plan, known: Names | None, log: Log) -> None:
    """Point out the ignored columns that are like the chosen ones."""
    items = known or names_in(found.choices)
    unread_grades = possible_grades(found) if found.layout == "long" else []

    def suspect(column: Column) -> bool:
        if not column.cells or column.annex:
            return False
        if not column.header:
            return column.number > found.choices[0].number
        if column in unread_grades:
            return True
        if column.graded:
            return found.layout == "grid" and not column.aside
        stem = column.stem or ""
        numbered = (v.CHOICE.occur(stem) or v.ITEM.are(stem)) and not column.aside
        sibling = bool(column.question) and column.question == found.choices[0].question
        reserve = v.RESERVE.occur(column.header)
        return numbered or sibling or reserve or items.share(column.cells) >= 0.5

    if suspects := [column.number for column in found.ignored if suspect(column)]:
        verb = "was" if len(suspects) == 1 else "were"
        log.warn(
            f"column {headings(sheet, suspects, 5)} {verb} ignored.", _NAME_THEM, place=sheet.place
        )


def _warn_of_labels(sheet: Sheet, found: Plan, log: Log) -> None:
    """Choices under headers that do not say so could be a grid of words that we do not know."""
    labels = [c.label for c in found.choices if c.label]
    hinted = any(v.numbered(x) or v.CHOICE.occur(x) or v.ITEM.occur(x) for x in labels)
    if found.layout == "choices" and len(labels) > 1 and not hinted:
        log.warn(
            f"{headings(sheet, [c.number for c in found.choices], 3)} were read as choices, best "
            "first.",
            "If each is an item, put a rank or a score in its cells",
            place=sheet.place,
        )


def _warn_of_header(sheet: Sheet, found: Plan, log: Log) -> None:
    """A header with no known word in it could be one more person and their choices."""
    cells = [cell for cell in sheet.header if cell]
    hinted = any(is_label(cell) or v.CHOICE.occur(cell) or v.rank_in_words(cell) for cell in cells)
    unlike_cells = any(c.graded and not is_number(c.header) for c in found.choices + found.ignored)
    series = (
        len(found.choices) > 1
        and len({c.stem for c in found.choices}) == 1
        and found.choices[0].stem
    )
    if cells and not (hinted or unlike_cells or series) and found.layout != "grid":
        log.warn(
            f"{words.listing(cells, most=3)} was read as the header.",
            Remedy("Read that row as a person", {"header_row": 0}),
            place=sheet.place,
        )
