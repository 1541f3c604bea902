"""Telling the tables of preferences, items, groups and pins apart, among sheets or files."""

from collections.abc import Sequence
from typing import NamedTuple

from popmatch import words
from popmatch.errors import InputError, Remedy
from popmatch.io.read.cells.files import Book, Content, Json, open_source
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.sources import Upload
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, profile
from popmatch.io.read.tables.header import with_header
from popmatch.io.read.tables.items import role_of
from popmatch.io.read.tables.layout import plan
from popmatch.io.read.tables.names import MISSING, Names

_KINDS = {"prefs": "preferences", "items": "items", "groups": "group limits", "pins": "pins"}
_LIMITS = v.Words("limits")


class _Look(NamedTuple):
    role: str | None  # "pairs" has one item for each person: pins, or single choices
    columns: list[Column]


def sort_uploads(
    uploads: Sequence[Upload], options: ReadOptions | None = None
) -> dict[str, Upload]:
    """Return each file under the keyword of `load` that it belongs to."""
    if len(uploads) == 1:
        return {"prefs": uploads[0]}
    log, encoding = Log(), options.encoding if options else None
    looks = [_look_at_file(open_source(upload, log, encoding)) for upload in uploads]
    found: dict[str, Upload] = {}
    roles = _settle(looks)
    for upload, role in zip(uploads, roles, strict=True):
        role = "pins" if role == "pairs" else role or ("items" if "prefs" in roles else "prefs")
        if found.setdefault(role, upload) is not upload:
            log.problem(
                f"{found[role].place} and {upload.place} both look like {_KINDS[role]}.",
                'Keep one, or put "items", "groups" or "pins" in the name of the other.',
            )
    if "prefs" not in found:
        log.problem("None of the files holds people's choices.", "Add the one that does.")
    log.check()
    return found


def sort_sheets(book: Book, wanted: str | None, log: Log) -> dict[str, Sheet]:
    """Return a workbook's sheets by role. `wanted` names the sheet of preferences."""
    titles = [sheet.title for sheet in book.sheets]
    found = {}
    if wanted is not None:
        number = Names(titles).find([wanted])[0]
        if number == MISSING:
            raise log.fatal(
                f"{book.place} has no sheet {words.quoted(wanted)} with anything in it.",
                *_sheet_offers(titles),
            )
        found["prefs"] = book.sheets[number]
    elif len(_visible(book)) == 1:
        found["prefs"] = _visible(book)[0]
    rest = [sheet for sheet in _visible(book) if sheet not in found.values()]
    roles = _settle([_look(sheet) for sheet in rest])
    for role in _KINDS:
        sheets = [sheet for sheet, its in zip(rest, roles, strict=True) if its == role]
        if role == "prefs" and role not in found and len(sheets) != 1:
            names = [sheet.title for sheet in sheets or rest]
            raise log.fatal(
                f"{book.place}: cannot tell which sheet holds the choices.", *_sheet_offers(names)
            )
        # Tallies look like items. So "Summary" is passed over, and "Items" goes first.
        sheets = [sheet for sheet in sheets if role == "prefs" or not v.TALLY.are(sheet.title)]
        if sheets and role not in found:
            found[role] = min(sheets, key=lambda sheet: not v.ITEM.occur(sheet.title))
    if unused := [sheet.title for sheet in book.sheets if sheet not in found.values()]:
        log.note("Unused sheets", words.listing(unused, most=20))
    tables = [s.title for s, its in zip(rest, roles, strict=True) if its and s.title in unused]
    if tables and wanted is None:
        log.warn(f"{book.place}: no use was made of the sheet {words.listing(tables)}.")
    return found


def _sheet_offers(titles: list[str]) -> list[Remedy]:
    return [Remedy(f"Read {words.quoted(title)}", {"sheet": title}) for title in titles[:12]]


def sheet_for(role: str, content: Content, log: Log) -> Sheet:
    """Return the table in a file that was given for one role."""
    if not isinstance(content, Book):
        raise log.fatal(
            f"{content.place} is not a table.",
            f"Give the {_KINDS[role]} as a CSV file or a workbook",
        )
    sheets = _visible(content)
    if len(sheets) > 1:
        roles = _settle([_look(sheet) for sheet in sheets])
        sheets = [sheet for sheet, its in zip(sheets, roles, strict=True) if its == role]
    if len(sheets) != 1:
        raise log.fatal(
            f"{content.place}: cannot tell which sheet holds the {_KINDS[role]}.",
            "Save that sheet as a file of its own.",
        )
    return sheets[0]


def _visible(book: Book) -> list[Sheet]:
    return [sheet for sheet in book.sheets if not sheet.hidden] or book.sheets


def _look_at_file(content: Content) -> _Look:
    if isinstance(content, Book):
        looks = [_look(sheet) for sheet in _visible(content)]
        return min(
            looks,
            key=lambda look: ["prefs", "pairs", "items", "groups", "pins", None].index(look.role),
        )
    doc = content.doc if isinstance(content, Json) else None
    return _Look("pins" if isinstance(doc, dict) and "people" not in doc else "prefs", [])


def _look(whole: Sheet) -> _Look:
    """Guess a table's role from the table alone."""
    sheet, title = with_header(whole.take(slice(2000)), Log()), whole.title
    columns = [c for c in profile(sheet) if c.filled]
    if not columns:
        return _Look(None, columns)
    first = columns[0].header
    people = v.PERSON.occur(first) and not v.ITEM.occur(first)
    numbered = sum(v.rank_in_words(c.label) is not None for c in columns)
    figures = {role_of(c) for c in columns[1:] if not c.question} & {"copies", "cost"}
    if v.PIN.occur(title):
        return _Look("pins", columns)
    if figures and not people and numbered < 2:
        titled = (v.GROUP.occur(title) or _LIMITS.occur(title)) and not v.ITEM.occur(first)
        listed = v.ITEM.are(columns[1].header) and len(set(columns[0].cells)) < len(sheet)
        grouped = role_of(columns[0]) == "group" and not listed
        return _Look("groups" if titled or grouped else "items", columns)
    if (
        (v.ITEM.are(title) or v.ITEM.are(first))
        and not people
        and not numbered
        and len(columns) < 4
    ):
        return _Look("items", columns)
    try:
        found = plan(sheet, None, ReadOptions(), Log())
    except InputError as error:
        asked = any(way.is_complete for finding in error.findings for way in finding.remedies)
        return _Look("prefs" if asked and len(columns) > 2 else None, columns)
    single = found.layout != "ranking" and len(found.choices) == 1
    return _Look("pairs" if single else "prefs", columns)


def _settle(looks: list[_Look]) -> list[str | None]:
    """Decide the roles that depend on what the other tables are."""
    roles = [look.role for look in looks]
    if "prefs" not in roles:
        roles = ["prefs" if role == "pairs" else role for role in roles]
    stock = [i for i, role in enumerate(roles) if role in ("items", "groups")]
    for i in stock:
        # "name, capacity" holds groups if another table has a column of those names.
        names = Names(looks[i].columns[0].cells)
        others = [c for j in stock if j != i for c in looks[j].columns[1:] if not c.numeric]
        if any(names.share(c.cells) > 0.5 for c in others) and roles.count("items") > 1:
            roles[i] = "groups"
    return roles
