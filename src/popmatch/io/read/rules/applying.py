"""Adding the rules about people to a draft: pins, exclusions, weights and pair costs."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from popmatch import words
from popmatch.errors import Blank, InputError, Remedy
from popmatch.io.read.assignment import read_pairs
from popmatch.io.read.cells.files import Book
from popmatch.io.read.companions import Companions
from popmatch.io.read.draft import Draft
from popmatch.io.read.problems import Log
from popmatch.io.read.rules import weights
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.rules.exclusions import read_exclusions
from popmatch.io.read.rules.pair_costs import read_pair_costs
from popmatch.io.read.sheets import warn_unused
from popmatch.io.read.tables.vocabulary import PIN
from popmatch.words import quoted

_ABOUT_PEOPLE = {"pins", "exclude", "weights", "pair_costs"}


def with_rules(draft: Draft, beside: Companions) -> Draft:
    """Lay each table's rule over what the draft has. Exclusions add up."""
    files, options, log = beside.files, beside.options, beside.log
    is_weighted = "weights" in files or options.weight_column is not None
    if options.weight and not is_weighted:
        log.problem(
            "Words were given weights, but nothing says where those words are.",
            Remedy("Name their column in the choices", {"weight_column": Blank("COLUMN")}),
            Remedy("Give a table of them", {"weights": Blank("FILE")}),
        )
    if not (is_weighted or beside.possible_bans or _ABOUT_PEOPLE & files.keys()):
        return draft  # and a million names need no index
    people, items = draft.answers.directory(), Directory(draft.items, "item")
    found: dict[str, Mapping[Hashable, Any]] = {}
    if "pins" in files:
        found["pins"] = _pins(people, items, beside)
    if "exclude" in files or beside.possible_bans:
        found["exclusions"] = _exclusions(draft, people, items, beside)
    if "weights" in files:
        found["weights"] = weights.from_table(beside.sheet("weights"), people, options, log)
    elif is_weighted:
        found["weights"] = weights.from_answers(draft.answers.registers, people, options, log)
    if "pair_costs" in files:
        found["pair_costs"] = _pair_costs(draft, people, items, beside)
    rules = {rule: {**draft.keywords.get(rule, {}), **more} for rule, more in found.items()}
    draft = replace(draft, keywords={**draft.keywords, **rules})
    _refuse_banned_pins(draft, beside)
    return draft


def _pins(people: Directory, items: Directory, beside: Companions) -> dict[Hashable, Hashable]:
    [content] = beside.files["pins"]
    pairs = read_pairs(content, PIN, people, items, beside.log)
    pins = {person: item for person, item in pairs.items() if item is not None}
    beside.log.note("Pins", f"{content.place}: {words.people(len(pins))}")
    return pins


def _exclusions(
    draft: Draft, people: Directory, items: Directory, beside: Companions
) -> dict[Hashable, list[Hashable]]:
    groups = {
        name: items.find(list(map(str, group["items"])))
        for name, group in (draft.keywords["groups"] or {}).items()
    }
    stated = draft.keywords.get("exclusions", {})
    found = {person: list(banned or ()) for person, banned in stated.items()}
    marks = beside.options.exclude_marks
    for sheet in beside.possible_bans:
        book, trial = Book(sheet.place, [sheet]), Log()
        with suppress(InputError):
            read_exclusions(book, people, items, groups, marks, trial)
        if trial.problems:
            warn_unused(sheet, "exclude", beside.log)
        else:
            beside.files.setdefault("exclude", []).append(book)
    for content in beside.files.get("exclude", ()):
        for a, b in sorted(read_exclusions(content, people, items, groups, marks, beside.log)):
            found.setdefault(people.labels[a], []).append(items.labels[b])
    return found


def _pair_costs(
    draft: Draft, people: Directory, items: Directory, beside: Companions
) -> dict[Hashable, dict[Hashable, Any]]:
    sheet, stated = beside.sheet("pair_costs"), draft.keywords.get("pair_costs", {})
    found = read_pair_costs(sheet, people, items, beside.options.decimal, beside.log)
    return {person: {**stated.get(person, {}), **costs} for person, costs in found.items()}


def _refuse_banned_pins(draft: Draft, beside: Companions) -> None:
    def source(role: str) -> str:
        return f" by {beside.place(role, 'or')}" if role in beside.files else ""

    banned = draft.keywords.get("exclusions", {})
    for person, item in draft.keywords.get("pins", {}).items():
        if item in (banned.get(person) or ()):
            beside.log.problem(
                f"{quoted(person)} is pinned to {quoted(item)}{source('pins')}, and also "
                f"excluded from it{source('exclude')}.",
                "Remove the pin or the exclusion",
            )
