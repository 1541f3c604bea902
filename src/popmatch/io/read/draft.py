"""A market whose people and items are settled, and to which rules can still be added."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np

from popmatch.core.lists import Ids
from popmatch.errors import Blank, Remedy
from popmatch.io.read import plausibility, preflib
from popmatch.io.read.cells.files import Book, PrefLib
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.choices import exclusions, match
from popmatch.io.read.companions import Companions
from popmatch.io.read.rules import minimums
from popmatch.io.read.rules.answers import Answers, gather
from popmatch.io.read.sheets import is_saved_market, sort_sheets, without_contacts
from popmatch.io.read.tables import preferences
from popmatch.io.read.tables.items import Items
from popmatch.model.instance import Instance, assemble


@dataclass(frozen=True)
class Draft:
    answers: Answers
    items: Sequence[Hashable]
    item: Ids  # of each entry in the lists
    keywords: Mapping[str, Any]  # of `Instance`
    unenforced: Mapping[int, int] = field(default_factory=dict)  # minimums, by item
    notes: Sequence[str] = ()
    item_groups: Sequence[str | None] = ()  # as the item table names them

    def instance(self, notes: Sequence[str]) -> Instance:
        choices = self.answers.choices
        lists = (choices.start, self.item, choices.tier)
        return assemble(
            choices.people, tuple(self.items), *lists, **self.keywords, notes=[*self.notes, *notes]
        )


def table_draft(content: Book | PrefLib, beside: Companions) -> Draft:
    """Read the preferences, the items and the groups. A workbook's other sheets join `beside`."""
    log = beside.log
    if isinstance(content, PrefLib):
        log.note("File", content.place)
        choices = preflib.read_choices(content, beside.options.tiers, log)
        table = beside.items(choices.spellings)
    else:
        prefs = _share_out(content, beside)
        log.note("File", f"{content.place} ({prefs.form})")
        table = beside.items(_mentions(prefs))
        options = beside.options
        if "weights" in beside.files:  # then the column of weights is one of that table
            options = replace(options, weight_column=None)
        choices = preferences.read_choices(prefs, table.names, options, log)
    answers = gather(choices, table.names, beside)
    items, item = match(answers.choices, table.names, table.place, beside.options, log)
    keywords = _stock(items, table, beside) | {
        "exclusions": exclusions(answers.choices, items, log)
    }
    sizes = {b: least for b, least in enumerate(table.columns.get("minimum", ())) if least}
    if beside.enforces_minimums:
        keywords |= minimums.from_table(items, table, keywords, beside.options.minimums, log)
        sizes = {}
    elif sizes:
        minimums.warn_unenforced(table.place, log)
    return Draft(answers, items, item, keywords, sizes, item_groups=table.columns.get("group", ()))


def _share_out(book: Book, beside: Companions) -> Sheet:
    """Return the sheet of preferences. The others fill the roles that no file was given for."""
    book, beside.saved_contacts = without_contacts(book)
    sheets, beside.possible_bans = sort_sheets(
        book, beside.options.sheet, beside.files.keys(), beside.log
    )
    prefs = sheets.pop("prefs")
    beside.log.warnings += prefs.cautions
    for role, sheet in sheets.items():
        beside.files.setdefault(role, []).append(Book(sheet.place, [sheet]))
    if is_saved_market(book, with_minimums=True) and beside.options.minimums is None:
        beside.options = replace(beside.options, minimums="cancel")  # "must run" marks the firm
    return prefs


def _mentions(sheet: Sheet) -> list[str]:
    """Return the texts near the top of a sheet, and their parts, among which are item names."""
    cells = sheet.decode(np.unique(sheet.codes[:2000]))[:20_000]
    parts = [part.strip() for cell in cells for part in re.split(r"[][;,>|]| - ", cell)]
    return list(dict.fromkeys(filter(None, cells + parts)))


def _stock(items: list[str], table: Items, beside: Companions) -> dict[str, Any]:
    """Return the seats, prices and groups, as keywords of `Instance`."""
    options, size = beside.options, len(items)
    plausibility.warn_of_telling_names(
        items, table.column("copies", size, options.copies), beside.log
    )
    groups = beside.groups(items, table.column("group", size))
    if groups is None and any(table.columns.get("group", ())):
        beside.log.warn(
            f"{table.place} names groups, but no limit applies.",
            Remedy("Give their limits", {"groups": Blank("FILE")}),
        )
    return {
        "copies": table.figures("copies", size, 1 if options.copies is None else options.copies),
        "costs": table.figures("cost", size, Decimal(options.cost or 1)),
        "max_copies": table.figures("max_copies", size, None),
        "groups": groups,
    }
