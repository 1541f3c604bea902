"""What the winning reading leaves in doubt: a question where it would change the market."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from popmatch import words
from popmatch.errors import Blank, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.candidates.evidence import said
from popmatch.io.read.tables.candidates.long import rows_of_some
from popmatch.io.read.tables.columns import Column, headings, names_in
from popmatch.io.read.tables.header import is_of_people
from popmatch.io.read.tables.plan import Plan
from popmatch.io.read.tables.trial import Trial

_SEARCHED = 20_000  # rows; longer tables are not pasted together by hand


def ask(trial: Trial, found: Plan, log: Log) -> None:
    """Refuse a table that holds two markets, or whose first person is no person."""
    options = trial.options
    if options.header_row is None and not trial.sheet.headed:
        _ask_of_second_table(trial.sheet, found, log)
    if found.layout == "choices" and not options.choice_columns:
        _ask_of_periods(trial, found, log)
        _ask_of_direction(trial, found, log)
    if found.layout == "choices" and not (options.layout or trial.known or found.choices[1:]):
        _ask_of_joined_lists(trial.sheet, found.choices[0], log)
    if found.layout == "long" and not options.choice_columns:
        _ask_of_rounds(trial.sheet, found, log)
    if found.layout == "choices" and options.header_row is None and not any(trial.sheet.header):
        _ask_of_first_row(trial.sheet, found, log)


def _period(header: str) -> tuple[str, ...]:
    """Return the words of a header that name a part of the day or year, such as "week 2"."""
    found: list[str] = []
    for term, following in pairwise([*v.terms(header), ""]):
        if v.PERIOD.are(term):
            counted = following.isdecimal() or len(following) == 1
            found += [term, following] if counted and v.COUNTED_PERIOD.are(term) else [term]
    return tuple(found)


def ask_of_neighbours(sheet: Sheet, columns: list[Column], log: Log) -> None:
    """Refuse tables that stand side by side, each with its own people."""
    labels = [column.label for column in columns if column.header]
    tables = labels.count(labels[0]) if labels else 0
    is_repeated = tables > 1 and labels == labels[: len(labels) // tables] * tables
    if is_repeated and len(labels) > tables and is_of_people(labels[0]):
        raise log.fatal(
            f"this holds {tables} tables side by side, each with its own people.",
            "Put them one below the other",
            Remedy(
                "Or read only one",
                {"name_column": Blank("COLUMN"), "choice_columns": Blank("COLUMNS")},
            ),
            place=sheet.place,
        )


def _ask_of_second_table(sheet: Sheet, found: Plan, log: Log) -> None:
    """Refuse a later block with other headers, which would pass for a person called "Name"."""
    for names in (c for c in found.names if is_of_people(c.header)):
        cells = sheet.take(slice(_SEARCHED)).column(names.number)
        if names.header in cells:
            raise log.fatal(
                "this seems to head a second table, with other columns.",
                "Give both the same headers",
                Remedy("Or save the second apart, and add it", {"late": Blank("FILE")}),
                Remedy(
                    "If it is a person, name the one row of headers", {"header_row": Blank("N")}
                ),
                place=sheet.at(cells.index(names.header)),
            )


def _ask_of_periods(trial: Trial, found: Plan, log: Log) -> None:
    periods = defaultdict(list)
    for column in found.choices:
        periods[_period(column.header)].append(column)
    if len(periods) > 1 and () not in periods:
        firsts = [columns[0].number for columns in periods.values()]
        plans = [found._replace(choices=columns) for columns in periods.values()]
        raise log.fatal(
            f"{headings(trial.sheet, firsts, 5)} seem to be for different times, and one run gives "
            "each person one item.",
            *trial.offers([*plans[:7], found]),
            place=trial.sheet.place,
        )


def _ask_of_direction(trial: Trial, found: Plan, log: Log) -> None:
    first, last = found.choices[0], found.choices[-1]
    rises = v.WORST.occur(first.header) and v.BEST.occur(last.header) and not first.place
    counts_points = v.RATING.are(last.stem or "") and not last.graded
    if first is not last and (rises or counts_points):
        raise log.fatal(
            f"{headings(trial.sheet, [first.number, last.number])} suggest that the best choice "
            "comes last.",
            *trial.offers([found._replace(choices=found.choices[::-1]), found]),
            place=trial.sheet.place,
        )


def _ask_of_joined_lists(sheet: Sheet, column: Column, log: Log) -> None:
    """Refuse lists with an unknown mark between their items: what opens one cell ends another."""
    cells = {cell: [term for term in v.terms(cell) if term.isalpha()] for cell in column.cells}
    firsts = {terms[0] for terms in cells.values() if terms}
    later = {term for terms in cells.values() for term in terms[1:] if term != terms[0]}
    if len(firsts) > 1 and 4 * len(firsts & later) >= 3 * len(firsts):
        raise log.fatal(
            f"a cell such as {words.quoted(max(cells, key=len))} may hold several items, and it is "
            "not clear where one ends or which is best.",
            "Put semicolons between the items, best first",
            Remedy("Read each cell as one item", {"layout": "choices"}),
            place=f"{sheet.place}, column {sheet.heading(column.number)}",
        )


def _ask_of_rounds(sheet: Sheet, found: Plan, log: Log) -> None:
    """Refuse a long table in which everyone ranks afresh under each value of another column."""
    if len(found.choices) < 2 or not found.names:
        return
    rows = rows_of_some(sheet, found.names)
    person, item, grade = (said(rows, c) for c in (found.names[-1], *found.choices))
    entries = len(set(zip(person, item, grade, strict=True)))
    if 4 * len(set(zip(person, grade, strict=True))) > 3 * entries:
        return
    for column in found.ignored:
        cells = said(rows, column)
        apart = len(set(zip(person, cells, grade, strict=True))) >= entries
        lists = len(set(zip(person, cells, strict=True)))
        timed = v.PERIOD.occur(column.header) or column.mostly(v.PERIOD.occur)
        if apart and 1 < len(set(cells)) < 8 and (timed or 2 * lists <= entries):
            kinds = words.listing(list(dict.fromkeys(column.cells)))
            raise log.fatal(
                f"people rank afresh for each of {kinds} in column {sheet.heading(column.number)}, "
                "and one run gives each person one item.",
                "Save the rows of each as a file of its own",
                *Trial(sheet, None, ReadOptions()).offers([found]),
                place=sheet.place,
            )


def _ask_of_first_row(sheet: Sheet, found: Plan, log: Log) -> None:
    if len(found.names) != 1 or found.names[0].numeric or len(found.names[0].cells) < 2:
        return
    items, (first, *others) = names_in(found.choices), found.names[0].cells
    lengths = np.count_nonzero(sheet.codes[:200], axis=1)
    chosen = items.has(first) and not items.share(others)
    if chosen or (len(lengths) > 4 and lengths[0] > len(items) > lengths[1:].max() - 1):
        why = "others chose it" if chosen else "it alone is followed by every item"
        raise log.fatal(
            f"{words.quoted(first)} stands where a name should, but {why}. This row may list the "
            "items.",
            Remedy("Pass over this row", {"header_row": int(sheet.lines[0])}),
            Remedy("Read it as a person", {"header_row": 0}),
            place=sheet.at(0),
        )
