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
    def rows(self) -> Rows:
        """The rows as edited, with the removed ones still among them."""
        rows = {kind: dict(named) for kind, named in self.read.items()}
        for kind, name, field, value in self.edits:
            if (field, value) == (ROW, ADDED):
                rows[kind].setdefault(name, BLANK[kind])
        for kind, name, field, value in self.edits:
            if field != ROW and name in rows[kind]:
                rows[kind][name] = rows[kind][name] | {field: value}
        return rows

    @cached_property
    def removed(self) -> set[tuple[Kind, str]]:
        return {edit[:2] for edit in self.edits if (edit.field, edit.value) == (ROW, REMOVED)}

    def before(self, kind: Kind, name: str) -> Row:
        return self.read[kind].get(name, BLANK[kind])

    @cached_property
    def changes(self) -> list[tuple[Edit, str]]:
        """Each edit that makes a difference, and that difference in words."""
        described = ((edit, self._describe(edit)) for edit in self.edits)
        return [(edit, text) for edit, text in described if text]

    @property
    def warnings(self) -> list[str]:
        gone = [edit.name for edit in self.edits if edit.name not in self.rows[edit.kind]]
        if not gone:
            return []
        names = words.listing(list(dict.fromkeys(gone)))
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

    def _describe(self, edit: Edit) -> str:
        kind, name, field, value = edit
        if name not in self.rows[kind]:
            return ""
        if field == ROW:
            idle = value == ADDED and name in self.read[kind]
            return "" if idle else f"{value.capitalize()} the {kind} {words.name(name)}"
        was = self.before(kind, name)[field]
        if value == was or (kind, name) in self.removed:
            return ""
        return f"{title(field, name)}: {shown(field, was)} → {shown(field, value)}"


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
