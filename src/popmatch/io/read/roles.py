"""Telling apart the files that were dropped on the page together."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from popmatch.errors import Remedy
from popmatch.io.read.cells.files import Book, Content, Json, open_source
from popmatch.io.read.further import TABLES
from popmatch.io.read.looks import Look, look_at, settle
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.sheets import visible
from popmatch.io.read.sources import Upload
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.identity import name_columns
from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.numbers import is_number

# What a file may hold, as the page's menu words it. The last two are no part of the market.
ROLES = {
    "prefs": "Choices",
    **{name: table.label.capitalize() for name, table in TABLES.items()},
    "previous": "Published list",
    "assignment": "Allocation to check",
}

_PINS = v.Words("pin pins pinned")
_FIRST = ["prefs", "pairs", "items", "groups", None]  # the sheet that stands for a workbook
_OF_PAIRS = ("pins", "exclude", "previous", "assignment")
_SAMPLE = 300  # rows


def sort_uploads(
    uploads: Sequence[Upload],
    options: ReadOptions | None = None,
    roles: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Return the file of each role, or a list of them where the role is repeatable.

    `roles` holds those that the user stated, by file name. A table about people could be any of
    several rules, so it is asked about unless its name says which.
    """
    log = Log()
    played = {upload: (roles or {}).get(upload.name) for upload in uploads}
    for upload, role in played.items():
        if role and role not in ROLES:
            raise log.fatal(f"{upload.place} has an unknown role.", "Choose one from its menu")
    if len(uploads) == 1 and not played[uploads[0]]:
        return {"prefs": uploads[0]}
    if not all(played.values()):
        played = _guessed(played, options.encoding if options else None, log)
    found: dict[str, Any] = {}
    for upload, role in played.items():
        if role in TABLES and TABLES[role].repeatable:
            found.setdefault(role, []).append(upload)
        elif role and found.setdefault(role, upload) is not upload:
            _ask_of_twins(found[role], upload, role, log)
    if "prefs" not in found:
        log.problem("None of the files holds people's choices.", "Add the one that does.")
    log.check()
    return found


def _guessed(
    stated: dict[Upload, str | None], encoding: str | None, log: Log
) -> dict[Upload, str | None]:
    """Complete the roles. A file that has to be asked about gets none."""
    unstated = [upload for upload, role in stated.items() if not role]
    looks = {
        upload: _look_at_file(upload, open_source(upload, log, encoding))
        for upload, role in stated.items()
        if role in (None, "", "prefs")
    }
    guesses = settle([looks[u] for u in unstated], has_prefs="prefs" in stated.values())
    played = stated | dict(zip(unstated, guesses, strict=True))
    prefs = next((looks[upload] for upload, role in played.items() if role == "prefs"), None)
    for upload in unstated:
        if prefs is None:
            played[upload] = "prefs" if played[upload] in (None, "pairs") else played[upload]
        elif offers := _open_roles(played[upload], looks[upload], prefs):
            log.problem(f"What does {upload.place} hold?", *(_offer(upload, r) for r in offers))
            played[upload] = None
        elif played[upload] is None:
            played[upload] = "items"
    return played


def _look_at_file(upload: Upload, content: Content) -> Look:
    if isinstance(content, Book):
        look = min(map(look_at, visible(content)), key=lambda look: _FIRST.index(look.shape))
    elif isinstance(content, Json) and isinstance(content.doc, dict):
        look = Look("prefs" if "people" in content.doc else "pairs", [])
    else:
        look = Look("prefs", [])
    if _PINS.occur(upload.place):
        return look._replace(titled="pins")
    is_pins_sheet = isinstance(content, Book) and _PINS.occur(visible(content)[0].title)
    return look if look.titled != "pins" or is_pins_sheet else look._replace(titled=None)


def _open_roles(guess: str | None, look: Look, prefs: Look) -> tuple[str, ...]:
    """Return what a table about people could be, likeliest first; nothing for any other table."""
    if guess not in (None, "pairs", "items", "groups"):
        return ()
    if look.sheet is None:
        return _OF_PAIRS
    people, items = _named_in(prefs)
    top = look.sheet.take(slice(_SAMPLE))
    columns = [list(filter(None, top.column(c))) for c in range(top.width)]
    texts = [[cell for cell in cells if not is_number(cell)] for cells in columns]
    has_people = any(people.share(cells) > 0.3 for cells in texts)
    if guess in ("items", "groups"):  # and yet "Name, Group size" is a roster
        is_roster = people.share(texts[0]) > 0.3 and not any(items.share(x) > 0.3 for x in texts)
        if not (is_roster or (has_people and len(top) == 1)):
            return ()
    has_items = any(items.share(cells) > 0.3 for cells in columns)
    if guess is None and not has_people and (has_items or not v.PERSON.occur(top.row(0)[0])):
        return ()
    if top.width == 1:
        return ("roster", "items")
    if any(items.share(cells) > 0.3 for cells in texts):
        return (*_OF_PAIRS, "late", "pair_costs", "roster", "items")
    return ("roster", "weights", *_OF_PAIRS, "items")


def _named_in(prefs: Look) -> tuple[Names, Names]:
    """Return the names of the people in a table of choices, and the other texts in it."""
    if prefs.sheet is None:
        return Names([]), Names([])
    whole = prefs.sheet
    numbers = [c.number for c in name_columns(prefs.columns, min(len(whole), _SAMPLE), None)]
    parts = [whole.column(c)[1:] for c in numbers]
    people = {*chain(*parts), *map(" ".join, zip(*parts, strict=True))}
    others = {*whole.texts, *(column.label for column in prefs.columns)} - people
    return Names(list(people)), Names(list(others - {""}))


def _ask_of_twins(first: Upload, second: Upload, role: str, log: Log) -> None:
    if role == "prefs":
        cause = f"{first.place} and {second.place} both look like preferences."
        others = ("late", "exclude", "pair_costs", "previous", "roster")
    else:
        cause = f"{first.place} and {second.place} both look like {ROLES[role].lower()}."
        others = ("groups", "roster", "weights", "pair_costs", "exclude")
    recasts = [*((second, other) for other in others), (first, others[0])]
    offers = [
        Remedy(f"{upload.place} holds: {ROLES[other].lower()}", {"roles": {upload.name: other}})
        for upload, other in recasts
        if other != role
    ]
    log.problem(cause, *offers, "Or keep only one")


def _offer(upload: Upload, role: str) -> Remedy:
    return Remedy(ROLES[role], {"roles": {upload.name: role}})
