"""Deciding how a table of preferences is laid out, or asking."""

from typing import NamedTuple

from popmatch import words
from popmatch.errors import Blank, InputError, Remedy
from popmatch.io.read.cells.sheet import Sheet, letter
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.preview import IGNORED, Preview, Recasts
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, address, headings, locate, profile
from popmatch.io.read.tables.finders import FINDERS, Search, item_and_value
from popmatch.io.read.tables.grid import reads_as_choices
from popmatch.io.read.tables.header import is_label
from popmatch.io.read.tables.identity import may_be_choices, name_columns
from popmatch.io.read.tables.names import Names

LAYOUTS = {
    "choices": "a column for each choice",
    "grid": "a column for each item",
    "long": "a row for each person and item",
    "ranking": "a ranking in one cell",
}
_ROLES = {"choices": "choice", "grid": "item", "long": "item", "ranking": "ranking"}
_GRADE = "rank or score"


class Plan(NamedTuple):
    layout: str
    names: list[Column]
    choices: list[Column]  # in the long layout: the item, then any rank or score
    ignored: list[Column]


def plan(sheet: Sheet, known: Names | None, options: ReadOptions, log: Log) -> Plan:
    columns = profile(sheet)
    by_number = {column.number: column for column in columns}

    def named(wanted: tuple[str, ...], option: str) -> list[Column]:
        numbers = [c for text in wanted for c in locate(sheet, text, option, log)]
        found = [by_number[c] for c in dict.fromkeys(numbers) if c in by_number]
        if wanted and not found:
            raise log.fatal(
                f"{sheet.place}: column {words.listing(wanted)} is empty.",
                Remedy("Name another", {option: Blank("COLUMN")}),
            )
        return found

    picked = named(options.choice_columns, "choice_columns")
    if options.name_column is not None:
        names = (
            [] if options.name_column == "none" else named((options.name_column,), "name_column")
        )
    else:
        names = name_columns([c for c in columns if c not in picked], len(sheet), known)
        if len(names) == 1 and not picked and may_be_choices(names[0], columns):
            raise _ask_of_names(sheet, names[0], log)
    search = Search(sheet, names, [c for c in picked or columns if c not in names], known, log)
    layout, chosen = _recognise(search, options.layout, bool(picked))
    if options.layout is None and layout == "grid" and reads_as_choices(sheet, chosen, known):
        raise log.fatal(
            f"{sheet.place}: the numbers under {headings(sheet, [c.number for c in chosen], 3)} "
            "could be the items chosen, or grades of the items in the header.",
            Remedy("Read them as the items chosen, best first", {"layout": "choices"}),
            Remedy("Read each column as an item", {"layout": "grid"}),
        )
    found = Plan(layout, names, chosen, [c for c in columns if c not in names + chosen])
    if not picked:
        _warn_of_ignored(search, found)
    if not (picked or options.layout or known):
        _warn_of_labels(sheet, found, log)
    if options.header_row is None:
        _warn_of_header(sheet, found, log)
    return found


def preview(sheet: Sheet, found: Plan) -> Preview:
    """Show each column as the name, a choice, an item, a rank or score, or ignored."""
    names, chosen = ([c.number for c in columns] for columns in (found.names, found.choices))
    roles = dict.fromkeys(names, "name") | dict.fromkeys(chosen, _ROLES[found.layout])
    if found.layout == "long":
        roles |= dict.fromkeys(chosen[1:], _GRADE)

    def settings(names: list[int], chosen: list[int]) -> dict[str, object]:
        return {
            "name_column": ",".join(address(sheet, c) for c in names) or None,
            "choice_columns": tuple(address(sheet, c) for c in chosen),
            "layout": found.layout if found.choices and chosen else None,
        }

    def recasts(column: int) -> Recasts:
        other_names, others = ([c for c in part if c != column] for part in (names, chosen))
        ways = {"name": settings([column], others), IGNORED: settings(other_names, others)}
        if names == [column]:
            ways[IGNORED]["name_column"] = "none"
        if found.layout == "long":
            ways["item"] = settings(other_names, [column, *(c for c in chosen[1:] if c != column)])
            if chosen[0] != column:
                ways[_GRADE] = settings(other_names, [chosen[0], column])
        elif found.layout == "ranking":
            ways["ranking"] = settings(other_names, [column])
        else:
            place = sum(c < column for c in others)
            ways[_ROLES[found.layout]] = settings(
                other_names, [*others[:place], column, *others[place:]]
            )
        if chosen == [column]:  # with no columns named, the same one would be found again
            del ways[IGNORED]
        return {role: way for role, way in ways.items() if role != roles.get(column, IGNORED)}

    return Preview.of(sheet, roles, recasts)


def _recognise(search: Search, wanted: str | None, picked: bool) -> tuple[str, list[Column]]:
    """Return the layout and its columns. Those that the user `picked` are all used, in order."""
    for layout, finder in FINDERS:
        if wanted in (None, layout) and (chosen := finder(search)):
            return layout, search.free if picked and layout != "long" else chosen
    rest = search.free if picked else [c for c in search.free if not c.aside and not c.times]
    if not rest or not (wanted or picked):
        raise _unrecognised(search, rest)
    if wanted == "long":
        return wanted, rest[:2] if picked else item_and_value(search) or rest[:1]
    return wanted or "choices", rest


def _ask_of_names(sheet: Sheet, column: Column, log: Log) -> InputError:
    return log.fatal(
        f"{sheet.place}: column {sheet.heading(column.number)} could name the people, or be one "
        "more column of their choices.",
        Remedy("Read it as names", {"name_column": letter(column.number)}),
        Remedy("Read it as choices", {"name_column": "none"}),
    )


def _unrecognised(search: Search, rest: list[Column]) -> InputError:
    sheet, log = search.sheet, search.log
    if any(v.COPIES.are(c.header) or v.COST.are(c.header) for c in search.free):
        return log.fatal(
            f"{sheet.place} looks like a table of items, not of people's choices.",
            Remedy("Give the choices first, and this file as the items", {"items": Blank("FILE")}),
        )
    if sheet.width == 1:
        return log.fatal(
            f"{sheet.place} has only one column, so no choices were found.",
            "Put a name and then choices on each row, between commas, semicolons or tabs.",
        )
    numbers = [c.number for c in rest]
    offer = Remedy(
        f"Read {headings(sheet, numbers, 4)} as choices, best first",
        {"choice_columns": tuple(map(letter, numbers))},
    )
    return log.fatal(
        f"{sheet.place}: cannot tell which of {headings(sheet, list(range(sheet.width)), 8)} "
        "hold the choices.",
        Remedy("Name them", {"choice_columns": Blank("COLUMNS"), "name_column": Blank("COLUMN")}),
        *([offer] if rest else []),
    )


def _warn_of_ignored(search: Search, found: Plan) -> None:
    """Point out the ignored columns that are like the chosen ones."""

    def suspect(column: Column) -> bool:
        if not column.header:
            return bool(column.cells) and column.number > found.choices[0].number
        if v.RESERVE.occur(column.header) and not column.graded:
            return bool(column.cells)
        if column.graded:
            return found.layout == "grid" and not column.aside
        return search.holds_items(column, found.choices)

    if suspects := [column.number for column in found.ignored if suspect(column)]:
        search.log.warn(
            f"{search.sheet.place}: column {headings(search.sheet, suspects, 5)} "
            f"{'was' if len(suspects) == 1 else 'were'} ignored.",
            Remedy("Name the columns of choices", {"choice_columns": Blank("COLUMNS")}),
        )


def _warn_of_labels(sheet: Sheet, found: Plan, log: Log) -> None:
    """Choices under headers that do not say so could be a grid of words that we do not know."""
    labels = [c.label for c in found.choices if c.label]
    hinted = any(v.numbered(x) or v.CHOICE.occur(x) or v.ITEM.occur(x) for x in labels)
    if found.layout == "choices" and len(labels) > 1 and not hinted:
        log.warn(
            f"{sheet.place}: {headings(sheet, [c.number for c in found.choices], 3)} were read as "
            "choices, best first. If each is an item, put a rank or a score in its cells."
        )


def _warn_of_header(sheet: Sheet, found: Plan, log: Log) -> None:
    """A header with no known word in it could be one more person and their choices."""
    cells = [cell for cell in sheet.header if cell]
    hinted = any(is_label(cell) or v.CHOICE.occur(cell) or v.rank_in_words(cell) for cell in cells)
    if cells and not hinted and found.layout != "grid":
        log.warn(
            f"{sheet.place}: {words.listing(cells, most=3)} was read as the header.",
            Remedy("Read that row as a person", {"header_row": 0}),
        )
