"""The files that come beside the preferences."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from popmatch import words
from popmatch.errors import Finding, InputError
from popmatch.io.read.cells.files import Book, Content, open_source
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.further import TABLES, each_file
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.rules.directory import Contacts
from popmatch.io.read.rules.minimums import warn_unenforced
from popmatch.io.read.sheets import sheet_for
from popmatch.io.read.tables.groups import bare_names, read_groups
from popmatch.io.read.tables.items import Items, read_items
from popmatch.io.read.tables.names import Names


@dataclass
class Companions:
    """Opened files by role. Each is read once the names that it refers to are known."""

    files: dict[str, list[Content]]
    options: ReadOptions
    log: Log
    possible_bans: Sequence[Sheet] = ()  # in the workbook of preferences
    saved_contacts: Contacts = field(default_factory=dict)  # there too, if popmatch wrote it

    @classmethod
    def open(cls, tables: Mapping[str, Any], options: ReadOptions, log: Log) -> Self:
        files = {}
        for role, given in tables.items():
            sources = each_file(given)
            if len(sources) > 1 and not TABLES[role].repeatable:
                cause = f"this takes one table, and was given {len(sources)}."
                raise InputError.listing([Finding.of(cause, "Join them", place=role)])
            if sources:
                files[role] = [open_source(source, log, options.encoding) for source in sources]
        return cls(files, options, log)

    @property
    def enforces_minimums(self) -> bool:
        return self.options.minimums in ("require", "cancel")

    def place(self, role: str, joint: str = "and") -> str:
        places = [content.place for content in self.files[role]]
        return words.joined(places, len(places), joint)

    def sheet(self, role: str) -> Sheet:
        [content] = self.files[role]
        return sheet_for(role, content, self.log)

    def items(self, mentions: Sequence[str]) -> Items:
        if "items" not in self.files:
            return Items()
        groups = bare_names(self.sheet("groups")) if "groups" in self.files else None
        table = read_items(self.sheet("items"), Names(mentions), self.options, self.log, groups)
        if table.limits is None:
            return table
        if "groups" not in self.files:
            self.files["groups"] = [Book(table.place, [table.limits])]
        elif self.place("groups") != self.place("items"):
            cause = f"its limits were not used, as {self.place('groups')} gives the groups."
            self.log.warn(cause, place=table.place)
        return table

    def groups(
        self, items: Sequence[str], member_of: Sequence[str | None]
    ) -> dict[str, dict[str, Any]] | None:
        if "groups" not in self.files:
            return None
        sheet = self.sheet("groups")
        groups = read_groups(sheet, Names(items), member_of, self.options, self.log)
        if not self.enforces_minimums:
            minimums = [group.pop("minimum") for group in groups.values()]
            if any(minimums):
                warn_unenforced(sheet.place, self.log, may_cancel=False)
        return groups
