"""The market's tables and rules, arranged for editing."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from popmatch import words
from popmatch.io.project.edits import Edit, Revision, shown
from popmatch.io.project.rows import BLANK, Kind, Row, title
from popmatch.web.events import html

MOST_LINES = 1_000  # of a table
MOST_NAMES = 20_000  # that a form can look up


class Cell(NamedTuple):
    field: str
    key: str
    label: str
    text: str  # as it was read; the page lays the edit over it


class Line(NamedTuple):
    name: str
    cells: list[Cell]
    row: Row  # as edited
    is_removed: bool
    is_changed: bool


class Rule(NamedTuple):
    text: str
    lifted_by: list[dict[str, Any]]  # edits


def parts(revision: Revision) -> dict[str, str]:
    """Return the markup of each part of the page that shows the edited market, by its id."""
    strays = [(edit, f"{asked} (no effect)") for edit, asked in revision.strays]
    return {
        "editor": _table("pools.html", revision, "item"),
        "groups": _table("pools.html", revision, "group"),
        "people": _table("people.html", revision, "person"),
        "edits": html(
            "edits.html", changes=[*strays, *revision.changes], warnings=revision.warnings
        ),
        "edit-count": f"{len(revision.changes):,}" if revision.changes else "",
    } | {
        f"{name}-rules": html("in-force.html", rules=list(rules(revision)), most=MOST_LINES)
        for name, rules in _RULES.items()
    }


def rows(revision: Revision) -> dict[Kind, list[tuple[str, Row]]]:
    """Return the rows that the page's forms can name, and whether the files hold each."""
    return {
        kind: [
            (name, row | {"in_files": name in revision.read[kind]})
            for name, row in islice(revision.kept(kind).items(), MOST_NAMES)
        ]
        for kind in BLANK
    }


def rules_counted(revision: Revision) -> list[str]:
    """Return how many there are of each kind of rule that is in force."""
    counts = {name: sum(1 for _ in rules(revision)) for name, rules in _RULES.items()}
    return [words.count(n, *_RULE_NOUNS[name]) for name, n in counts.items() if n]


def _table(template: str, revision: Revision, kind: Kind) -> str:
    added = [name for name in revision.rows[kind] if name not in revision.read[kind]]
    changed = {edit.name for edit, _ in revision.changes if edit.kind == kind}
    lines = [
        Line(
            name,
            [] if kind == "person" else _cells(kind, name, revision.before(kind, name)),
            revision.rows[kind][name],
            (kind, name) in revision.removed,
            name in changed,
        )
        for name in [*reversed(added), *islice(revision.read[kind], MOST_LINES)]
    ]
    return html(template, kind=kind, lines=lines, total=len(revision.rows[kind]), in_words=shown)


def _cells(kind: Kind, name: str, row: Row) -> list[Cell]:
    return [
        Cell(field, json.dumps([kind, name, field]), title(field, name), row[field])
        for field in BLANK[kind]
    ]


def _rule(text: str, kind: Kind, name: str, **lifted: object) -> Rule:
    return Rule(text, [Edit(kind, name, *change)._asdict() for change in lifted.items()])


def _minimums(revision: Revision) -> Iterator[Rule]:
    for name, row in revision.kept("item").items():
        if row["minimum"] not in ("", "0"):
            otherwise = ", or is cancelled" if row["optional"] else ""
            text = f"{words.name(name)} has at least {row['minimum']}{otherwise}"
            yield _rule(text, "item", name, minimum="", optional="")
    for name, row in revision.kept("group").items():
        if row["minimum"] not in ("", "0"):
            text = f"{words.name(name)} takes at least {row['minimum']}"
            yield _rule(text, "group", name, minimum="")


def _priorities(revision: Revision) -> Iterator[Rule]:
    for name, row in revision.kept("person").items():
        if row["priority"] not in ("", "1"):
            text = f"{words.name(name)} counts {row['priority']} times"
            yield _rule(text, "person", name, priority="1")


def _bans(revision: Revision) -> Iterator[Rule]:
    for name, row in revision.kept("person").items():
        if row["bans"]:
            text = f"{words.name(name)} must not get {words.listing(row['bans'], 'or')}"
            yield _rule(text, "person", name, bans=[])


def _fixed_places(revision: Revision) -> Iterator[Rule]:
    for name, row in revision.kept("person").items():
        if row["fixed"]:
            text = f"{words.name(name)} gets {words.name(row['fixed'])}"
            yield _rule(text, "person", name, fixed="")


_RULES = {"minimum": _minimums, "priority": _priorities, "ban": _bans, "fixed": _fixed_places}
_RULE_NOUNS = {
    "minimum": ("minimum size", "minimum sizes"),
    "priority": ("person with a priority", "people with a priority"),
    "ban": ("person with a ban", "people with a ban"),
    "fixed": ("fixed place", "fixed places"),
}
