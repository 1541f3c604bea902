"""Telling the sheets of a workbook apart."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from popmatch import words
from popmatch.errors import Blank, Remedy
from popmatch.io.read.cells.files import Book, Content
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.further import TABLES
from popmatch.io.read.looks import look_at, rule_in, settle
from popmatch.io.read.problems import Log
from popmatch.io.read.rules.directory import Contacts
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.names import MISSING, Names

# The sheets of a market that popmatch saved.
_SAVED = {
    "Choices": "prefs",
    "Items": "items",
    "Groups": "groups",
    "Pins": "pins",
    "Exclusions": "exclude",
    "Weights": "weights",
    "Pair costs": "pair_costs",
}
_MENTIONS = 5000  # texts of the preferences, among which the items are sought
_RULES = ("exclude", "weights", "pair_costs", "roster")


class Sorted(NamedTuple):
    by_role: dict[str, Sheet]
    bans: list[Sheet]  # titled as exclusions, and to be used if they can be read as such


def is_saved_market(book: Book, *, with_minimums: bool = False) -> bool:
    """Whether popmatch wrote this market. Its sheet of rules then vouches for the others."""
    sheets = {sheet.title: sheet for sheet in book.sheets}
    rules = sheets.get("Rules")
    if "Choices" not in sheets or rules is None or rules.row(0) != ["rule", "in this market"]:
        return False
    return not with_minimums or "minimums" in rules.column(0)


def without_contacts(book: Book) -> tuple[Book, Contacts]:
    """Take out the sheet in which a saved market keeps people's names, ids and emails."""
    for sheet in (sheet for sheet in book.sheets if sheet.title == "Contacts"):
        first, *kinds = sheet.row(0)
        if first == "person" and {"name", "id", "email"}.issuperset(kinds):
            people, *columns = (sheet.column(c)[1:] for c in range(sheet.width))
            cells = [dict(zip(people, column, strict=True)) for column in columns]
            rest = [other for other in book.sheets if other is not sheet] or book.sheets
            return Book(book.place, rest), dict(zip(kinds, cells, strict=True))
    return book, {}


def sort_sheets(book: Book, wanted: str | None, given: Collection[str], log: Log) -> Sorted:
    """Return the sheets to use.

    `wanted` names the sheet of preferences, and the roles in `given` have files of their own.
    """
    chosen = None if wanted is None else _named(book, wanted, log)
    if is_saved_market(book):
        found = {_SAVED[s.title]: replace(s, headed=True) for s in book.sheets if s.title in _SAVED}
        found["prefs"] = chosen or found["prefs"]
        replaced = set(given) - {"exclude"}  # exclusions add up
        return Sorted({role: s for role, s in found.items() if role not in replaced}, [])
    if chosen is None and len(visible(book)) == 1:
        [chosen] = visible(book)
    rest = [sheet for sheet in visible(book) if sheet is not chosen]
    looks = {sheet: look_at(sheet) for sheet in rest}
    roles = dict(zip(rest, settle(list(looks.values()), has_prefs=chosen is not None), strict=True))
    found = {"prefs": chosen or _preferences(book, roles, log)}
    mentions = Names(found["prefs"].texts[:_MENTIONS])

    def fitness(sheet: Sheet) -> tuple[bool, bool]:
        is_chosen = any(mentions.share(c.cells) for c in looks[sheet].columns if not c.numeric)
        return is_chosen, v.ITEM.occur(sheet.title)

    for role in ("items", "groups", "pins"):
        # Tallies look like items. So "Summary" is passed over, and "Items" goes first.
        sheets = [s for s in rest if roles[s] == role and not v.TALLY.are(s.title)]
        if sheets:
            found[role] = max(sheets, key=fitness)
    unused = [sheet for sheet in book.sheets if sheet not in found.values()]
    bans = [sheet for sheet in unused if roles.get(sheet) == "exclude" and "exclude" not in given]
    unused = [sheet for sheet in unused if sheet not in bans]
    for sheet in unused:
        guess = roles.get(sheet) or rule_in(sheet.title)
        if guess in _RULES:
            if guess not in given:
                warn_unused(sheet, guess, log)
        elif sheet in looks and looks[sheet].limits:
            warn_unused(sheet, "exclude", log)
        elif guess and wanted is None:
            log.warn(f"{book.place}: no use was made of the sheet {words.name(sheet.title)}.")
    if unused:
        log.note("Unused sheets", words.listing([sheet.title for sheet in unused], most=20))
    return Sorted({role: sheet for role, sheet in found.items() if role not in given}, bans)


def warn_unused(sheet: Sheet, role: str, log: Log) -> None:
    log.warn(
        "this looks like a rule, but no use was made of it.",
        Remedy(f"Give it as the {TABLES[role].label}", {role: Blank("FILE")}),
        place=sheet.place,
    )


def sheet_for(role: str, content: Content, log: Log) -> Sheet:
    """Return the table in a file that was given for one role."""
    label = TABLES[role].label
    if not isinstance(content, Book):
        raise log.fatal(
            f"{content.place} is not a table.", f"Give the {label} as a CSV file or a workbook"
        )
    sheets = visible(content)
    if len(content.sheets) > 1:
        sheets = [sheet for sheet in content.sheets if rule_in(sheet.title) == role] or sheets
    if len(sheets) > 1:
        roles, shape = settle(list(map(look_at, sheets))), "prefs" if role == "late" else role
        sheets = [sheet for sheet, its in zip(sheets, roles, strict=True) if its == shape]
    if len(sheets) != 1:
        raise log.fatal(
            f"{content.place}: cannot tell which sheet holds the {label}.",
            "Save that sheet as a file of its own.",
        )
    log.warnings += sheets[0].cautions
    return sheets[0]


def visible(book: Book) -> list[Sheet]:
    return [sheet for sheet in book.sheets if not sheet.hidden] or book.sheets


def _named(book: Book, wanted: str, log: Log) -> Sheet:
    number = Names([sheet.title for sheet in book.sheets]).find([wanted])[0]
    if number == MISSING:
        raise log.fatal(
            f"{book.place} has no sheet {words.quoted(wanted)} with anything in it.",
            *_offers(book.sheets),
        )
    return book.sheets[number]


def _preferences(book: Book, roles: dict[Sheet, str | None], log: Log) -> Sheet:
    sheets = [sheet for sheet, role in roles.items() if role == "prefs"]
    if len(sheets) != 1:
        cause = f"{book.place}: cannot tell which sheet holds the choices."
        raise log.fatal(cause, *_offers(sheets or list(roles)))
    return sheets[0]


def _offers(sheets: list[Sheet]) -> list[Remedy]:
    return [Remedy(f"Read {words.quoted(s.title)}", {"sheet": s.title}) for s in sheets[:12]]
