"""Telling apart the files that were dropped on the page together."""

from collections.abc import Mapping, Sequence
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
from popmatch.io.read.tables.names import Names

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
_OF_PEOPLE = ("roster", "weights")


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
    if guess not in (None, "pairs"):
        return ()
    if not look.columns or not prefs.columns:
        is_people = any(v.PERSON.occur(c.header) or c.emails for c in look.columns[:1])
        return (*_OF_PAIRS, *_OF_PEOPLE) if guess or is_people else ()
    people = [
        c for c in prefs.columns if c.variety > 0.9 and not v.rank_in_words(c.label) and not c.times
    ]
    texts = {cell for c in prefs.columns if c not in people for cell in (*c.cells, c.label)}
    items = Names(list(texts))
    if any(items.share(c.cells) > 0.5 and not c.numeric for c in look.columns[1:]) and guess:
        return (*_OF_PAIRS, "late", *_OF_PEOPLE)
    theirs = Names(list({cell for column in look.columns for cell in column.cells}))
    is_people = any(theirs.share(c.cells) > 0.3 for c in people) or v.PERSON.occur(
        look.columns[0].header
    )
    if guess or is_people:
        return (*_OF_PEOPLE, *(_OF_PAIRS if len(look.columns) > 1 else ()), "items")
    return ()


def _ask_of_twins(first: Upload, second: Upload, role: str, log: Log) -> None:
    if role == "prefs":
        cause = f"{first.place} and {second.place} both look like preferences."
        others = ("late", "exclude", "pair_costs", "previous", "roster")
    else:
        cause = f"{first.place} and {second.place} both look like {ROLES[role].lower()}."
        others = ("groups", "roster", "weights", "pair_costs", "exclude")
    offers = [
        Remedy(f"{upload.place} holds: {ROLES[other].lower()}", {"roles": {upload.name: other}})
        for upload in (second, first)
        for other in (others if upload is second else others[:1])
        if other != role
    ]
    log.problem(cause, *offers, "Or keep only one")


def _offer(upload: Upload, role: str) -> Remedy:
    return Remedy(ROLES[role], {"roles": {upload.name: role}})
