"""Files that give people one item each: results, users' own matchings, and pins."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from popmatch import words
from popmatch.errors import InputError
from popmatch.io.read.cells.files import Book, Content, Json, open_source
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.rules import lists
from popmatch.io.read.rules.directory import Contacts, Directory
from popmatch.io.read.rules.person_table import ASSIGNED, headed, item_column, person_table
from popmatch.io.read.sources import Source
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.cautions import warn_of_leavers
from popmatch.io.read.tables.columns import profile
from popmatch.io.read.tables.names import MISSING, tidy
from popmatch.io.read.tables.numbers import is_number
from popmatch.model import document
from popmatch.model.instance import Instance, warn
from popmatch.words import quoted

Assignment: TypeAlias = dict[Hashable, Hashable | None]

_UNPLACED = v.Words("unplaced unassigned unmatched unallocated not_placed no_seat")
_UNSETTLED = (["rank", "chance"], ["rank", "held in"])  # as a lottery and alternatives are headed
_EDGE = 5  # rows at the end among which totals are sought
_TOP = 50  # rows in which a sheet must name someone


@dataclass(frozen=True)
class Holdings:
    """Who has what, as a file spells it and as numbers in the market, where those exist."""

    file: str
    place: Callable[[int], str]
    person_names: list[str]
    person: list[int]
    item_names: list[str]  # empty for the unplaced
    item: list[int]

    def require_known(self, people: Directory, items: Directory, log: Log) -> None:
        people.refuse_missing(self.person_names, self.person, self.place, log)
        placed = [b if name else 0 for name, b in zip(self.item_names, self.item, strict=True)]
        items.refuse_missing(self.item_names, placed, self.place, log)

    def require_this_market(self, people: Directory, items: Directory, log: Log) -> None:
        """Allow for people and items that have gone, but not for all of them, nor for doubt."""
        if self.person and max(self.person) == MISSING:
            raise log.fatal(
                f"none of its people, such as {quoted(self.person_names[0])}, is in this market, "
                "so it must be from another.",
                "Check that it is the right file",
                place=self.file,
            )
        for directory, names, numbers in (
            (people, self.person_names, self.person),
            (items, self.item_names, self.item),
        ):
            for i, (name, number) in enumerate(zip(names, numbers, strict=True)):
                if number == MISSING and name and directory.matches(name):
                    directory.refuse(name, self.place(i), log)

    def by_label(self, people: Directory, items: Directory, log: Log) -> Assignment:
        """Return the market's labels, and the file's own names for what the market lacks."""
        found: Assignment = {}
        for i, (a, b) in enumerate(zip(self.person, self.item, strict=True)):
            person = tidy([self.person_names[i]])[0] if a == MISSING else people.labels[a]
            item = (self.item_names[i].strip() or None) if b == MISSING else items.labels[b]
            if found.setdefault(person, item) != item:
                cause = f"{quoted(person)} is given a second item."
                log.problem(cause, "Keep one", place=self.place(i))
        return found


def read_assignment(
    source: Source,
    instance: Instance,
    *,
    encoding: str | None = None,
    contacts: Callable[[], Contacts] = dict,
) -> Assignment:
    """Return the item, or `None`, of each person in a file, under the instance's own labels."""
    log = Log()
    people, items = _directories(instance, contacts)
    assignment = read_pairs(open_source(source, log, encoding), ASSIGNED, people, items, log)
    log.check()
    warn(log.warnings)
    return assignment


def read_previous(
    source: Source,
    instance: Instance,
    *,
    encoding: str | None = None,
    contacts: Callable[[], Contacts] = dict,
) -> Assignment:
    """Return the same for an earlier allocation. Whoever or whatever has gone keeps its name."""
    log = Log()
    people, items = _directories(instance, contacts)
    held = _holdings(open_source(source, log, encoding), ASSIGNED, people, items, log)
    if not held.person:
        raise log.fatal(f"{held.file} lists nobody.", "Check that it is the right file")
    held.require_this_market(people, items, log)
    _refuse_shifted_namesakes(held, people, log)
    previous = held.by_label(people, items, log)
    log.check()
    _warn_of_slips(held, people, items, log)
    warn(log.warnings)
    return previous


def read_pairs(
    content: Content, title: v.Words, people: Directory, items: Directory, log: Log
) -> Assignment:
    """Match a file's pairs to labels. Of a workbook, read the sheet with that `title`."""
    held = _holdings(content, title, people, items, log)
    held.require_known(people, items, log)
    return held.by_label(people, items, log)


def saved_result(
    content: Content, people: Directory, items: Directory, log: Log
) -> Holdings | None:
    """Return who has what, if the file is a result that popmatch wrote."""
    if isinstance(content, Json) or (
        isinstance(content, Book) and is_result(_titled(content, ASSIGNED))
    ):
        return _holdings(content, ASSIGNED, people, items, log)
    return None


def is_result(sheet: Sheet) -> bool:
    """Whether a sheet is headed as an assignment or the sheet to mail from is."""
    header = [cell.lower() for cell in sheet.row(0)]
    is_letters = {"item", "reason"} <= set(header) and bool({"name", "person"} & set(header))
    return header[:3] == ["person", "item", "rank"] or (is_letters and len(header) > 3)


def _refuse_shifted_namesakes(held: Holdings, people: Directory, log: Log) -> None:
    """Namesakes go by their rows. Once those shift, nothing says which of them held what."""
    named = set(held.person)
    for i, (name, a) in enumerate(zip(held.person_names, held.person, strict=True)):
        if a == MISSING and (new := [b for b in people.namesakes(name) if b not in named]):
            log.problem(
                f"{quoted(name)} may now be {words.listing([people.names[b] for b in new], 'or')},"
                " as people of one name go by their rows, and those have changed.",
                "Keep the rows of the choices where they were, or write the new names here. On the "
                "page, add the earlier export again, and use the buttons for what has changed",
                place=held.place(i),
            )


def _warn_of_slips(held: Holdings, people: Directory, items: Directory, log: Log) -> None:
    """In an edited file, what seems to have gone may only be misspelt."""
    named = set(held.person)
    newcomers = Directory([name for a, name in enumerate(people.names) if a not in named], "person")
    for candidates, names, numbers in (
        (newcomers, held.person_names, held.person),
        (items, held.item_names, held.item),
    ):
        unknown = {name: i for i, name in enumerate(names) if name and numbers[i] == MISSING}
        for name, i in list(unknown.items())[:20]:
            if near := candidates.misspelt(name) or candidates.misspelt(name.partition("(")[0]):
                cause = f"{quoted(name)} is not in this market, and was taken to have gone."
                log.warn(cause, f"Did you mean {quoted(near)}?", place=held.place(i))


def _holdings(
    content: Content, title: v.Words, people: Directory, items: Directory, log: Log
) -> Holdings:
    if isinstance(content, Book):
        sheet = _sheet_of_people(content, title, people, log)
        names, person, texts, place = _from_table(sheet, people, items, log)
    elif isinstance(content, Json):
        names, texts = _from_json(content, people, log)
        person, place = people.find(names), lambda _: content.place
    else:
        raise log.fatal(f"{content.place} holds rankings.", "Give a table of person and item")
    distinct = list(dict.fromkeys(texts))
    number = dict(zip(distinct, items.find(distinct), strict=True))
    none = {
        t for t, b in number.items() if b == MISSING and (v.means_nothing(t) or _UNPLACED.are(t))
    }
    item_names = ["" if text in none else text for text in texts]
    return Holdings(content.place, place, names, person, item_names, [number[t] for t in texts])


def _titled(book: Book, title: v.Words) -> Sheet:
    return min(book.sheets, key=lambda sheet: (not title.occur(sheet.title), sheet.hidden))


def _sheet_of_people(book: Book, title: v.Words, people: Directory, log: Log) -> Sheet:
    """Return the sheet with that title, or else the first that names anyone in the market."""
    sheet = _titled(book, title)
    if len(book.sheets) == 1 or title.occur(sheet.title) or is_result(sheet):
        return sheet
    naming = [
        other
        for other in book.sheets
        if not other.hidden and people.share(other.decode(np.unique(other.codes[:_TOP])))
    ]
    sheet, *others = naming or [sheet]
    if others:
        cause = f"this sheet was read, and not {words.listing([s.title for s in others], 'or')}."
        log.warn(cause, "Put every row that counts on it", place=sheet.place)
    return sheet


def _from_table(
    sheet: Sheet, people: Directory, items: Directory, log: Log
) -> tuple[list[str], list[int], list[str], Callable[[int], str]]:
    log.warnings += sheet.cautions
    first = sheet.row(0)
    if [cell.lower() for cell in first[:2]] == ["person", "item"]:
        if first[2:4] in _UNSETTLED:
            raise log.fatal(
                f"{sheet.place} holds what people may get, and not one allocation.",
                "Give the result that was published",
            )
        # As in a result, which needs no search for a header or a footer.
        sheet = replace(sheet.take(slice(1, None)), header=tuple(first))
        sheet = _without_totals(sheet.take(sheet.filled([0, 1])), people, items, log)
        own = [c for c, name in enumerate(first) if name == "changed"]  # in the letters
        _warn_of_the_rest(sheet, [0, *own], 1, items, log)
        return sheet.column(0), people.find(sheet.column(0)), sheet.column(1), sheet.at
    redrawn = lists.listed_by_item(sheet, people, items) or lists.ticked(sheet, items)
    sheet = _without_totals(redrawn or headed(sheet, people, items, log), people, items, log)
    table = person_table(sheet, people, items, log)
    sheet, column = table.sheet, item_column(table, items, log).number
    _warn_of_the_rest(sheet, table.name_columns, column, items, log)
    blanks = np.flatnonzero(sheet.codes[:, column] == 0).tolist()
    if blanks and column < table.name_columns[0]:
        log.warn(
            "no item, so read as unplaced.",
            "If the item above is meant, write it on each row",
            place=f"{sheet.place}, {sheet.rows(blanks)}",
        )
    return table.names, table.person, sheet.column(column), sheet.at


def _without_totals(sheet: Sheet, people: Directory, items: Directory, log: Log) -> Sheet:
    """Drop closing rows such as "Total placed, 57", unless the market has someone of that name."""

    def is_total(cells: list[str]) -> bool:
        names = [cell for cell in cells if not is_number(cell)]
        is_known = any(people.has(name) or items.has(name) for name in names)
        return any(map(v.TOTAL.occur, names[:1])) and not is_known

    edge = range(len(sheet))[-_EDGE:]
    if totals := [row for row in edge if is_total(list(filter(None, sheet.row(row))))]:
        log.warn("skipped, as a total.", place=f"{sheet.place}, {sheet.rows(totals)}")
        return sheet.take(np.delete(np.arange(len(sheet)), totals))
    return sheet


def _warn_of_the_rest(
    sheet: Sheet, known: list[int], used: int, items: Directory, log: Log
) -> None:
    """A column such as "Moved to" or "Status" may hold what was agreed later."""
    rest = [c for c in profile(sheet) if c.number not in (used, *known) and not c.numeric]
    warn_of_leavers(sheet, rest, log, pairs=True)
    for column in (c for c in rest if not v.CHOICE.occur(c.header)):
        own, taken = sheet.codes[:, column.number], sheet.codes[:, used]
        if items.share(column.cells) > 0.5 and ((own > 0) & (own != taken)).any():
            log.warn(
                f"items were read from column {sheet.heading(used)}, and not from "
                f"{sheet.heading(column.number)}.",
                "Write any change in the first",
                place=sheet.place,
            )


def _from_json(content: Json, people: Directory, log: Log) -> tuple[list[str], list[str]]:
    place, doc = content
    if isinstance(doc, Mapping) and doc.get("popmatch") == "project":
        doc = doc.get("published")
    if isinstance(doc, Mapping) and _is_result(doc, people):
        try:
            document.check_format(doc)
        except InputError as error:
            raise log.fatal(f"{place}: {error}") from None
        doc = doc.get("assignment")
    if not isinstance(doc, Mapping):
        raise log.fatal(
            f"{place} holds no assignment.",
            "Give a result that has one, or a mapping from each person to an item or null",
        )
    for person, item in doc.items():
        if isinstance(item, bool) or not isinstance(item, str | int | Decimal | None):
            log.problem(f"{place}: {quoted(person)} has {quoted(item)}.", "Give one item, or null")
    log.check()
    return list(doc), ["" if item is None else str(item) for item in doc.values()]


def _is_result(doc: Mapping[str, Any], people: Directory) -> bool:
    marked = "format" in doc and "format" not in people.names
    return marked or isinstance(doc.get("assignment"), Mapping)


def _directories(
    instance: Instance, contacts: Callable[[], Contacts]
) -> tuple[Directory, Directory]:
    return Directory(instance.people, "person", contacts), Directory(instance.items, "item")
