"""Files that give people one item each: results, users' own matchings, and pins."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from popmatch.errors import InputError
from popmatch.io.read.cells.files import Book, Content, Json, open_source
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.sources import Source
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import profile
from popmatch.io.read.tables.header import is_label, with_header
from popmatch.io.read.tables.identity import name_columns
from popmatch.io.read.tables.names import MISSING, Names
from popmatch.model import document
from popmatch.model.instance import Instance
from popmatch.words import quoted

_ASSIGNED = v.Words("assigned assignment allocated allocation match matched result pinned_to")
_UNPLACED = v.Words("unplaced unassigned unmatched unallocated not_placed")


class _Pairs(NamedTuple):
    people: list[str]
    items: list[str | None]
    place: Callable[[int], str]


def read_assignment(
    source: Source, instance: Instance, *, encoding: str | None = None
) -> dict[Hashable, Hashable | None]:
    """Return the item, or `None`, of each person in a file, under the instance's own labels."""
    log = Log()
    content = open_source(source, log, encoding)
    pairs = read_pairs(content, _ASSIGNED, instance.people, instance.items, log)
    log.check()
    return pairs


def read_pairs(
    content: Content,
    title: v.Words,
    people: Sequence[Hashable],
    items: Sequence[Hashable],
    log: Log,
) -> dict[Hashable, Hashable | None]:
    """Match a file's pairs to labels. Of a workbook, read the sheet with that `title`."""
    who, what = Names(list(map(str, people))), Names(list(map(str, items)))
    if isinstance(content, Book):
        titled = [sheet for sheet in content.sheets if title.occur(sheet.title)]
        pairs = _from_table((titled or content.sheets)[0], who, what, log)
    elif isinstance(content, Json):
        pairs = _from_json(content, who, log)
    else:
        raise log.fatal(f"{content.place} holds rankings.", "Give a table of person and item.")
    found: dict[Hashable, Hashable | None] = {}
    numbers = zip(who.find(pairs.people), what.find([b or "" for b in pairs.items]), strict=True)
    for i, (a, b) in enumerate(numbers):
        person, item = pairs.people[i], pairs.items[i]
        if item is None or (b == MISSING and (v.means_nothing(item) or _UNPLACED.are(item))):
            item, b = None, MISSING
        held = None if b == MISSING else items[b]
        if a == MISSING:
            hint = "" if log.full else who.hint(person, "Correct the name, or remove it.")
            log.problem(f"{pairs.place(i)}: there is no person {quoted(person)}.", hint)
        elif item is not None and b == MISSING:
            hint = "" if log.full else what.hint(item, "Correct the name.")
            log.problem(f"{pairs.place(i)}: there is no item {quoted(item)}.", hint)
        elif found.setdefault(people[a], held) != held:
            log.problem(f"{pairs.place(i)}: {quoted(person)} is given a second item.", "Keep one.")
    return found


def _from_table(sheet: Sheet, people: Names, items: Names, log: Log) -> _Pairs:
    first = sheet.row(0)
    labelled = len(first) > 1 and [cell.lower() for cell in first[:2]] == ["person", "item"]
    if labelled:  # a result: every row is a person, even one named "Total"
        sheet = replace(sheet.take(slice(1, None)), header=tuple(first))
        names, item = [0], 1
    else:
        # One known name shows that the row is data, even if the other is mistyped.
        unknown = [cell for cell in first if not (people.has(cell) or items.has(cell))]
        bare = len(unknown) < len(first) and not any(map(is_label, unknown))
        sheet = with_header(sheet, log, 0 if bare else None)
        names, item = _columns(sheet, people, items, log)
    sheet = sheet.take(sheet.filled([*names, item]))
    whole = map(" ".join, zip(*map(sheet.column, names), strict=True))
    return _Pairs(list(whole), [text or None for text in sheet.column(item)], sheet.at)


def _columns(sheet: Sheet, people: Names, items: Names, log: Log) -> tuple[list[int], int]:
    columns = profile(sheet)
    if len(columns) < 2:
        raise log.fatal(
            f"{sheet.place} is not a table of person and item.", "Give those two columns."
        )
    names = name_columns(columns, len(sheet), items)
    if len(names) != 2 or any(people.share(c.cells) > 0.5 for c in columns):
        fits = {c: people.share(c.cells) for c in columns}
        names = [max(columns, key=lambda c: (fits[c] > 0.5, c in names, fits[c]))]
    rest = [c for c in columns if c not in names] or columns
    likely = [c for c in rest if items.share(c.cells) > 0.5] or rest
    for words in (_ASSIGNED, v.ITEM):
        likely = [c for c in likely if words.occur(c.header)] or likely
    if len(likely) > 1 and items.share(likely[1].cells) > 0.5:
        raise log.fatal(
            f"{sheet.place}: both {sheet.heading(likely[0].number)} and "
            f"{sheet.heading(likely[1].number)} hold items.",
            'Head the one that people get "assigned".',
        )
    return [c.number for c in names], likely[0].number


def _from_json(content: Json, people: Names, log: Log) -> _Pairs:
    place, doc = content
    if isinstance(doc, Mapping) and _is_result(doc, people):
        try:
            document.check_format(doc)
        except InputError as error:
            raise log.fatal(f"{place}: {error}") from None
        doc = doc.get("assignment")
    if not isinstance(doc, Mapping):
        raise log.fatal(
            f"{place} holds no assignment.",
            "Give a result that has one, or a mapping from each person to an item or null.",
        )
    for person, item in doc.items():
        if isinstance(item, bool) or not isinstance(item, str | int | Decimal | None):
            log.problem(f"{place}: {quoted(person)} has {quoted(item)}.", "Give one item, or null.")
    log.check()
    return _Pairs(list(doc), [None if b is None else str(b) for b in doc.values()], lambda _: place)


def _is_result(doc: Mapping[str, Any], people: Names) -> bool:
    marked = "format" in doc and not people.has("format")
    return marked or isinstance(doc.get("assignment"), Mapping)
