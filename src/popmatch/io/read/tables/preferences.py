"""From a table of preferences, in any layout, to people's choices."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from popmatch.errors import Blank, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.choices import Choices
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import cautions
from popmatch.io.read.tables.columns import find_column, headings
from popmatch.io.read.tables.conflicts import conflict_columns, stated_conflicts
from popmatch.io.read.tables.entries import read_entries
from popmatch.io.read.tables.header import upright, with_header
from popmatch.io.read.tables.identity import contact_columns
from popmatch.io.read.tables.layout import plan
from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.people import NOBODY, identify
from popmatch.io.read.tables.plan import LAYOUTS, Plan, preview, settings_of
from popmatch.io.read.tables.register import Register
from popmatch.io.read.tables.trial import Trial


def read_choices(sheet: Sheet, known: Names | None, options: ReadOptions, log: Log) -> Choices:
    sheet = with_header(sheet, log, options.header_row, known)
    log.previews["prefs"] = preview(sheet, Plan("choices", [], [], []))
    if not len(sheet):
        raise log.fatal(
            f"{sheet.place} has a header, but nobody below it.",
            "Export it again with the responses",
            Remedy("Read that row as a person", {"header_row": 0}),
        )
    turned = None if options.name_column or options.choice_columns else upright(sheet, known)
    if turned is not None:
        log.warn(f"{sheet.place}: its columns were read as people, and not its rows.")
        sheet = turned
    found = plan(sheet, known, options, log)
    if turned is None:  # no option can name a column of a turned table
        log.previews["prefs"] = preview(sheet, found)
    trial, earlier = Trial(sheet, known, options), len(log.problems)
    sheet = cautions.without_figures(sheet, found, log)
    people, person = identify(sheet, found, options, log)
    if not people:
        way_out = Remedy("Name their column", {"name_column": Blank("COLUMN")})
        raise log.fatal(f"{sheet.place} has no people.", way_out)
    if (person == NOBODY).any():
        sheet, person = sheet.take(person != NOBODY), person[person != NOBODY]
    entries = read_entries(sheet, found, person, known, options, log)
    if len(log.problems) > earlier:  # the fault may lie in the reading, and not in the file
        problem = log.problems[earlier]
        remedies = [*trial.illustrated(problem.remedies, found), *trial.offers(found.rivals, found)]
        log.problems[earlier] = replace(problem, remedies=tuple(remedies))
    stated = conflict_columns(found)
    found = found._replace(ignored=[c for c in found.ignored if c not in stated])
    conflicts: dict[Hashable, list[str]] = defaultdict(list)
    for row, item in [*entries.conflicts, *stated_conflicts(sheet, found, stated, known)]:
        conflicts[people[person[row]]].append(item)
    contacts = contact_columns(found.names, found.ignored)
    weights = find_column(sheet, options.weight_column or "")
    found = found._replace(ignored=[c for c in found.ignored if c.number != weights])
    cautions.warn(sheet, found, known, options, log)
    return Choices(
        people,
        entries.spellings,
        np.searchsorted(person[entries.row], np.arange(len(people) + 1, dtype=np.int32)),
        entries.item,
        entries.tier,
        _describe(sheet, found, _meaning(found, entries.kind), log),
        entries.place,
        register=Register(sheet, people, person, contacts),
        conflicts=dict(conflicts),
        settings={} if turned is not None else settings_of(sheet, found) | {"values": entries.kind},
        rivals=lambda: trial.offers(found.rivals, found),
    )


def _meaning(found: Plan, kind: str | None) -> str:
    if kind is None:
        return "in order, best first" if found.layout == "long" else ""
    return "ranks, 1 is best" if kind == "rank" else "scores, the highest is best"


def _describe(sheet: Sheet, found: Plan, meaning: str, log: Log) -> str:
    """Note how the table was read, and return the same in a phrase."""
    layout = f"{LAYOUTS[found.layout]} ({meaning})" if meaning else LAYOUTS[found.layout]
    names, chosen, ignored = (
        [c.number for c in columns] for columns in (found.names, found.choices, found.ignored)
    )
    log.note("Layout", layout)
    log.note("Names", headings(sheet, names) or "none, so row numbers stand for them")
    log.note("Choices", headings(sheet, chosen))
    if ignored:
        log.note("Ignored", headings(sheet, ignored))
    # The columns that are not plainly bookkeeping come first: they are the ones to check.
    doubtful = [c.number for c in sorted(found.ignored, key=lambda c: c.aside or c.times)]
    phrases = [layout]
    if not any(sheet.header):
        phrases.append("no header")
    if names:
        phrases.append(f"names in {headings(sheet, names)}")
    if ignored:
        phrases.append(f"ignored {headings(sheet, doubtful, 3)}")
    return "; ".join(phrases)
