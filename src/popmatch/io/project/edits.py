"""Changes to a market that leave its files alone.

An edit goes by name, so that it outlives a new export of the same form.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from popmatch import words
from popmatch.errors import InputError
from popmatch.io.project.rows import BLANK, Kind, Row, Rows, market_of, rows_of, title
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.tables.names import MISSING, Names
from popmatch.model.instance import Instance

ROW = "row"  # the field of an edit that adds or removes a whole row
ADDED, REMOVED = "added", "removed"

# A removed item stays on people's lists, so that their other choices keep their numbers.
_CLOSED = {"seats": "0", "cap": "0", "minimum": "", "optional": ""}


class Edit(NamedTuple):
    kind: Kind
    name: str
    field: str
    value: Any

    @property
    def is_valid(self) -> bool:
        """Whether it has the shape of an edit. What was typed is checked with the market."""
        if not _are_texts([self.kind, self.name, self.field]) or self.kind not in BLANK:
            return False
        if self.field == ROW:
            return self.value in (ADDED, REMOVED)
        if self.field not in BLANK[self.kind]:
            return False
        if self.field == "choices":
            return isinstance(self.value, list) and all(map(_are_texts, self.value))
        return _are_texts(self.value if self.field == "bans" else [self.value])


@dataclass(frozen=True)
class Revision:
    """A market with edits laid over it. It can be shown even while an edit is wrong."""

    original: Instance
    edits: Sequence[Edit]

    @cached_property
    def read(self) -> Rows:
        """The rows as the files have them."""
        return rows_of(self.original)

    @cached_property
    def current(self) -> dict[tuple[Kind, str, str], Edit]:
        """The last edit of each field, under the name as the files now spell it."""
        people = self.read["person"]
        unknown = [e.name for e in self.edits if e.kind == "person" and e.name not in people]
        names = list(people) if unknown else []
        found = zip(unknown, Names(names).find(unknown), strict=True)
        respelt = {("person", name): names[a] for name, a in found if a != MISSING}
        return {(e.kind, respelt.get(e[:2], e.name), e.field): e for e in self.edits}

    @cached_property
    def rows(self) -> Rows:
        """The rows as edited, with the removed ones still among them."""
        rows = {kind: dict(named) for kind, named in self.read.items()}
        for (kind, name, field), edit in self.current.items():
            if (field, edit.value) == (ROW, ADDED):
                rows[kind].setdefault(name, BLANK[kind])
        for (kind, name, field), edit in self.current.items():
            if field != ROW and name in rows[kind]:
                rows[kind][name] = rows[kind][name] | {field: edit.value}
        return rows

    @cached_property
    def removed(self) -> set[tuple[Kind, str]]:
        return {key[:2] for key, e in self.current.items() if (e.field, e.value) == (ROW, REMOVED)}

    def before(self, kind: Kind, name: str) -> Row:
        return self.read[kind].get(name, BLANK[kind])

    @cached_property
    def changes(self) -> list[tuple[Edit, str]]:
        """Each edit that makes a difference, and that difference in words."""
        described = ((edit, self._describe(*key, edit.value)) for key, edit in self.current.items())
        return [(edit, text) for edit, text in described if text]

    @cached_property
    def strays(self) -> list[tuple[Edit, str]]:
        """Each edit of a name that the files no longer hold, and what it asked for."""
        return [
            (edit, _asked(edit))
            for (kind, name, _), edit in self.current.items()
            if name not in self.rows[kind]
        ]

    @property
    def warnings(self) -> list[str]:
        if not self.strays:
            return []
        names = words.listing(list(dict.fromkeys(edit.name for edit, _ in self.strays)))
        return [f"The changes to {names} have no effect, as the files hold no such name."]

    @property
    def counts(self) -> str:
        """The size of the edited market, in words."""
        people, items, groups = (self.kept(kind) for kind in ("person", "item", "group"))
        seats = sum(int(row["seats"]) for row in items.values() if row["seats"].isdecimal())
        counts = [
            words.people(len(people)),
            f"{words.count(len(items), 'item')} with {words.count(seats, 'seat')}",
        ]
        if groups:
            limits = sum(int(row["limit"]) for row in groups.values() if row["limit"].isdecimal())
            counts.append(f"{words.count(len(groups), 'group')} with room for {limits:,}")
        return ", ".join(counts)

    def market(self) -> Instance:
        """Return the edited market, or raise an error that names the field at fault."""
        self._refuse_near_misses()
        if not self.changes:
            return self.original
        people, groups = self.kept("person"), self.kept("group")
        items = dict(self.rows["item"])
        for item, row in items.items():
            if ("group", row["group"]) in self.removed:
                items[item] = items[item] | {"group": ""}
            if ("item", item) in self.removed:
                items[item] = items[item] | _CLOSED
        for person, row in people.items():
            if ("item", row["fixed"]) in self.removed:
                raise InputError(
                    f"{words.name(person)} has a fixed place in {words.name(row['fixed'])}, "
                    "which was removed.",
                    "Put it back, or take away the fixed place",
                )
        return market_of({"item": items, "group": groups, "person": people}, self.original)

    def kept(self, kind: Kind) -> dict[str, Row]:
        rows = self.rows[kind].items()
        return {name: row for name, row in rows if (kind, name) not in self.removed}

    def _refuse_near_misses(self) -> None:
        """A ban must not lapse because a new export spells someone's name another way."""
        for edit, asked in self.strays:
            if edit.kind == "person" and (twin := self._people.lookalike(edit.name)):
                raise InputError(
                    f"Your edit “{asked}” names someone who is not in the files, and who may be "
                    f"{words.quoted(twin)}.",
                    "On the page, undo it under Your edits. If they are one, then make it again",
                )

    @cached_property
    def _people(self) -> Directory:
        return Directory(list(self.read["person"]), "person")

    def _describe(self, kind: Kind, name: str, field: str, value: Any) -> str:
        if name not in self.rows[kind]:
            return ""
        if field == ROW:
            idle = value == ADDED and name in self.read[kind]
            return "" if idle else _asked(Edit(kind, name, field, value))
        was = self.before(kind, name)[field]
        if value == was or (kind, name) in self.removed:
            return ""
        return f"{title(field, name)}: {shown(field, was)} → {shown(field, value)}"


def _asked(edit: Edit) -> str:
    kind, name, field, value = edit
    if field == ROW:
        return f"{value.capitalize()} the {kind} {words.name(name)}"
    return f"{title(field, name)}: {shown(field, value)}"


def shown(field: str, value: Any) -> str:
    """Return a field's value in words."""
    if not value:
        return "no" if field == "optional" else "none"
    if field == "choices":
        return ", ".join(" = ".join(_names(tier)) for tier in value)
    return ", ".join(_names(value if field == "bans" else [value]))


def _names(labels: Iterable[str]) -> list[str]:
    return [words.name(label) for label in labels]


def _are_texts(values: object) -> bool:
    return isinstance(values, list) and all(isinstance(value, str) for value in values)
