"""Weights: from a table of their own, or from a column beside the choices."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import NamedTuple

from popmatch import words
from popmatch.errors import Blank, InputError, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.looks import WEIGHT
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.rules.person_table import PersonTable, headed, person_table
from popmatch.io.read.tables import numbers
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import address, find_column, headings, locate
from popmatch.io.read.tables.names import MISSING, Names, keys
from popmatch.io.read.tables.register import Register
from popmatch.model import figures
from popmatch.words import quoted


class _Cells(NamedTuple):
    """One column, with the person of each of its rows."""

    sheet: Sheet
    column: int
    person: Sequence[int]


def from_table(
    sheet: Sheet, people: Directory, options: ReadOptions, log: Log
) -> dict[Hashable, Decimal]:
    no_items = Names([])
    table = person_table(headed(sheet, people, no_items, log), people, no_items, log)
    column = _weight_column(table, options, log)
    table.require_known(people, log)
    return _weights([_Cells(table.sheet, column, table.person)], people, options, log)


def from_answers(
    registers: Sequence[Register], people: Directory, options: ReadOptions, log: Log
) -> dict[Hashable, Decimal]:
    """Read the column that the user named, in the choices and then in any late answers."""
    assert options.weight_column is not None
    if not registers:
        raise log.fatal(
            "Only a table has a column of weights, and the choices are not in one.",
            Remedy("Give the weights as a table of their own", {"weights": Blank("FILE")}),
        )
    columns: list[_Cells] = []
    wanted = options.weight_column
    for register in registers:
        if columns and find_column(register.sheet, wanted) is None:
            log.warn(
                f"there is no column {quoted(wanted)}, so its people keep the weight that they "
                "had, and new people count as 1.",
                "To give them weights, add that column",
                place=register.sheet.place,
            )
            continue
        column, rows = register.column(wanted, "weight_column", log)
        columns.append(_Cells(register.sheet.take(rows), column, people.find(register.people)))
    return _weights(columns, people, options, log)


def _weight_column(table: PersonTable, options: ReadOptions, log: Log) -> int:
    sheet = table.sheet
    if options.weight_column is not None:
        return locate(sheet, options.weight_column, "weight_column", log)[0]
    found = [c for c in table.others if WEIGHT.occur(c.header)] or [
        c for c in table.others if c.filled and not (c.emails or v.ID.occur(c.header))
    ]
    if not found:
        raise log.fatal(
            "there is no column of weights.", "Add one beside the names", place=sheet.place
        )
    if len(found) > 1:
        offers = [
            Remedy(f"Use {sheet.heading(c.number)}", {"weight_column": address(sheet, c.number)})
            for c in found[:6]
        ]
        rivals = headings(sheet, [column.number for column in found], 6)
        raise log.fatal(f"each of {rivals} could be the weight.", *offers, place=sheet.place)
    return found[0].number


def _weights(
    columns: list[_Cells], people: Directory, options: ReadOptions, log: Log
) -> dict[Hashable, Decimal]:
    """Return the weights that are stated. A later column overrides an earlier one."""
    worth = _worth_of_words(options.weight)
    weights: dict[int, Decimal] = {}
    for cells in columns:
        weights |= _by_person(cells, _values(cells, worth, options.decimal, log), people, log)
    sheet, column, _ = columns[0]
    place = f"{sheet.place}, column {sheet.heading(column)}"
    present = {key for each in columns for key in keys(each.sheet.column(each.column))}
    for pair, key in zip(options.weight, _words(options.weight), strict=True):
        if key not in present:
            log.warn(f"nobody has {quoted(pair.rpartition('=')[0])} here.", place=place)
    if unweighted := [name for a, name in enumerate(people.names) if a not in weights]:
        blank = [people.names[a] for a in columns[0].person if a != MISSING and a not in weights]
        if blank:
            log.warn(f"no weight for {words.listing(blank)}, who count as 1.", place=place)
    if not worth and v.RANK.occur(sheet.header[column]):
        log.warn(
            "the highest number counts the most.",
            Remedy("If 1 comes first, say what each is worth", {"weight": Blank("WORD=NUMBER")}),
            place=place,
        )
    if not weights:
        log.warn("nobody has a weight, so every vote counts as 1.", place=place)
    span = f", from {min(weights.values())} to {max(weights.values())}" if weights else ""
    rest = f"; 1 for the other {len(unweighted):,}" if unweighted else ""
    log.note("Weights", f"{place}: {words.people(len(weights))}{span}{rest}")
    return {people.labels[a]: weight for a, weight in weights.items()}


def _words(pairs: Sequence[str]) -> list[str]:
    return keys([pair.rpartition("=")[0] for pair in pairs])


def _worth_of_words(pairs: Sequence[str]) -> dict[str, Decimal]:
    values = [Decimal(pair.rpartition("=")[2]) for pair in pairs]
    return dict(zip(_words(pairs), values, strict=True))


def _values(
    cells: _Cells, worth: dict[str, Decimal], decimal: str | None, log: Log
) -> list[Decimal | None]:
    """Return each row's weight; `None` for a blank."""
    sheet, column, _ = cells
    texts, which = sheet.distinct(sheet.codes[:, column])
    spelled = keys(texts)

    def place(text: int) -> str:
        return "" if log.full else sheet.at(int((which == text).argmax()), column)

    # Once year 13 is said to be worth 3, year 12 is a word too, and not a weight of 12.
    numbers_are_words = any(map(numbers.is_number, worth.keys() & spelled))
    stated = ["" if numbers_are_words else text for text in texts]
    values = numbers.parse(stated, decimal, place, log, points=sheet.points)
    for i, (text, key) in enumerate(zip(texts, spelled, strict=True)):
        if key in worth:
            values[i] = worth[key]
        elif values[i] is not None:
            try:
                figures.weight(values[i], "this weight")
            except InputError as error:
                [finding] = error.findings
                log.problem(finding.cause, *finding.remedies, place=place(i))
        elif not v.means_nothing(text):
            offer = Remedy("Give its weight", {"weight": Blank(f"{text.strip()}=NUMBER")})
            log.problem(f"nothing says what {quoted(text)} is worth.", offer, place=place(i))
    return [values[i] for i in which.tolist()]


def _by_person(
    cells: _Cells, values: list[Decimal | None], people: Directory, log: Log
) -> dict[int, Decimal]:
    weights: dict[int, Decimal] = {}
    for row, (a, weight) in enumerate(zip(cells.person, values, strict=True)):
        if a != MISSING and weight is not None and weights.setdefault(a, weight) != weight:
            log.problem(
                f"{quoted(people.names[a])} is given a second weight.",
                "Keep one",
                place=cells.sheet.at(row, cells.column),
            )
    return weights
