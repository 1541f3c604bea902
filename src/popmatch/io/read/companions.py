"""The tables that come beside the preferences: items, groups and pins."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from popmatch import words
from popmatch.io.read.assignment import read_pairs
from popmatch.io.read.cells.files import Content
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.roles import sheet_for
from popmatch.io.read.tables.groups import read_groups
from popmatch.io.read.tables.items import Items, read_items
from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.vocabulary import PIN


@dataclass(frozen=True)
class Companions:
    """Opened files by role. Each is read once the names that it refers to are known."""

    files: dict[str, Content]
    options: ReadOptions
    log: Log

    def items(self, mentions: Sequence[str]) -> Items:
        if "items" not in self.files:
            return Items()
        sheet = sheet_for("items", self.files["items"], self.log)
        return read_items(sheet, Names(mentions), self.options, self.log)

    def groups(
        self, items: Sequence[str], member_of: Sequence[str | None]
    ) -> dict[str, dict[str, Any]] | None:
        if "groups" not in self.files:
            return None
        sheet = sheet_for("groups", self.files["groups"], self.log)
        groups = read_groups(sheet, Names(items), member_of, self.options.decimal, self.log)
        minimums = [group.pop("minimum") for group in groups.values()]
        if any(minimums):
            self.log.warn(f"{sheet.place} has minimum sizes, which are not enforced.")
        return groups

    def pins(
        self, people: Sequence[Hashable], items: Sequence[Hashable]
    ) -> dict[Hashable, Hashable]:
        if "pins" not in self.files:
            return {}
        pairs = read_pairs(self.files["pins"], PIN, people, items, self.log)
        pins = {person: item for person, item in pairs.items() if item is not None}
        self.log.note("Pins", f"{self.files['pins'].place}: {words.people(len(pins))}")
        return pins
