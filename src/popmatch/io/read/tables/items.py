"""The table of items: copies, costs, caps, minimum sizes and groups."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from popmatch import words
from popmatch.errors import Blank, Remedy
from popmatch.io.read import limits
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ITEM_ROLES, ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.blocks import a_row_each, one_block, without_subtotals
from popmatch.io.read.tables.columns import profile
from popmatch.io.read.tables.item_roles import find_roles, group_and_limit
from popmatch.io.read.tables.membership import read_membership, table_of_limits
from popmatch.io.read.tables.names import Names, keys, tidy
from popmatch.io.read.tables.records import (
    describe,
    named_rows,
    preview,
    read_figures,
    read_flags,
    warn_of_conditions,
)
from popmatch.io.read.tables.sizes import with_plain_sizes
from popmatch.model.figures import PerItem
from popmatch.words import quoted


@dataclass(frozen=True)
class Items:
    """An item table. Each of its columns has a value or `None` for every name, in order."""

    place: str = ""
    names: Names | None = None
    columns: dict[str, list[Any]] = field(default_factory=dict)  # by role
    limits: Sheet | None = None  # of its groups, if it states them

    def column(self, role: str, items: int, default: object = None) -> list[Any]:
        """Return a role's values for `items` items, of which the table's are the first."""
        given = [default if value is None else value for value in self.columns.get(role, ())]
        return given + [default] * (items - len(given))

    def figures(self, role: str, items: int, default: int | Decimal | None) -> PerItem:
        """Return the same as `assemble` takes them: in an array where that is exact, for speed."""
        if role not in self.columns:
            return default
        values = self.column(role, items, default)
        whole = all(x is not None and x < 2**62 and x == int(x) for x in set(values))
        return np.array(list(map(int, values)), np.int64) if whole else values


def read_items(
    sheet: Sheet, mentions: Names, options: ReadOptions, log: Log, groups: Names | None = None
) -> Items:
    """Read an item table.

    `mentions` are texts of the preferences, which show how items go by. `groups` are the names in
    a table of limits that has nothing else, which show the column of groups if no header does.
    """
    sheet = a_row_each(sheet, mentions)
    first = next(filter(None, sheet.row(0)))
    bare = sheet.width == 1 and not (v.ITEM.occur(first) or v.NAME.are(first))
    sheet = one_block(sheet, log, headless=bare and mentions.has(first))
    sheet = without_subtotals(sheet, mentions, log)
    limits.require(len(sheet), limits.ITEMS, "items", sheet.place)
    columns = [c for c in profile(sheet) if c.filled]
    if not columns:
        raise log.fatal(f"{sheet.place} has no items.", "Add a row for each.")
    limit_table = None
    if stated := group_and_limit(sheet, columns, options):
        group, limit = stated
        limit_table = table_of_limits(sheet, group, limit)
        columns = [c for c in columns if c.number != limit]
    roles = find_roles(sheet, columns, mentions, groups, options, log)
    log.previews["items"] = preview(sheet, roles, ITEM_ROLES, "item_column", ["name"])
    sheet, rows = named_rows(sheet, roles["name"], log)
    if "copies" in roles:
        sheet, roles = with_plain_sizes(sheet, roles, log)
    cost = None if options.cost is None else Decimal(options.cost)
    standby: dict[str, int | Decimal | None] = {"copies": options.copies, "cost": cost}
    table: dict[str, list[Any]] = {}
    for role, column in roles.items():
        if role == "group":
            table[role] = read_membership(sheet, column, roles["name"], log)
        elif role == "must_run":
            table[role] = read_flags(sheet, column, log)
        elif role == "active":
            table[role] = _read_active(sheet, column, log)
        elif role != "name":
            table[role] = read_figures(
                sheet,
                column,
                options.decimal,
                log,
                whole=role != "cost",
                option=role if role in standby else None,
                standby=standby.get(role),
            )
    _warn_of_blanks(sheet, roles, [role for role in standby if standby[role] is None], log)
    rows = _merge_spellings(rows, mentions)
    if len(rows) < len(sheet):
        kept = [_one_row(sheet, name, found, table, options, log) for name, found in rows.items()]
        table = {role: [values[row] for row in kept] for role, values in table.items()}
    _close(list(rows), table, sheet.place, sheet.heading(roles.get("active", 0)), log)
    warn_of_conditions(sheet, [c for c in columns if c.number not in roles.values()], log)
    log.note("Items", describe(sheet, roles, columns))
    return Items(sheet.place, Names(list(rows)), table, limit_table)


def _read_active(sheet: Sheet, column: int, log: Log) -> list[bool]:
    """Return whether each row is on offer, by a yes or no, or by a status such as "Cancelled"."""
    cells = sheet.column(column)
    if any(map(v.CLOSED.are, cells)):
        return [not v.CLOSED.are(cell) for cell in cells]
    closing = v.CLOSED.occur(sheet.header[column])
    flags = read_flags(sheet, column, log)
    if not closing and False not in flags:  # only ticks, so a blank is the no
        return list(map(bool, flags))
    return [flag is not closing for flag in flags]


def _close(names: list[str], table: dict[str, list[Any]], place: str, by: str, log: Log) -> None:
    """Leave the items that are not on offer with no seats, and none to be bought."""
    closed = [row for row, active in enumerate(table.get("active", ())) if not active]
    if not closed:
        return
    for role in ["copies", "max_copies", *({"minimum"} & table.keys())]:
        values = table.setdefault(role, [None] * len(names))
        for row in closed:
            values[row] = 0
    log.warn(
        f"by column {by}, there are no seats in {words.listing([names[row] for row in closed])}.",
        Remedy("Offer every item", {"item_column": ("active=",)}),
        place=place,
    )


def _warn_of_blanks(sheet: Sheet, roles: dict[str, int], unset: list[str], log: Log) -> None:
    for role in unset:
        if role in roles and (blank := sheet.codes[:, roles[role]] == 0).any():
            names = tidy(sheet.take(blank).column(roles["name"]))
            log.warn(
                f"{sheet.place}: {sheet.heading(roles[role])} is blank for {words.listing(names)},"
                " and was read as 1.",
                Remedy("Give another figure", {role: Blank("N")}),
            )


def _merge_spellings(rows: dict[str, list[int]], mentions: Names) -> dict[str, list[int]]:
    """Take "Dune" and "DUNE" for one item listed twice, unless people choose each as it stands."""
    spelled = keys(list(rows))
    if len(set(spelled)) == len(rows):
        return rows
    chosen, first = set(mentions.names), dict[str, str]()
    merged: dict[str, list[int]] = {}
    for name, key in zip(rows, spelled, strict=True):
        other = first.setdefault(key, name)
        merged.setdefault(name if {name, other} <= chosen else other, []).extend(rows[name])
    return {name: sorted(found) for name, found in merged.items()}


def _one_row(
    sheet: Sheet,
    name: str,
    rows: list[int],
    table: dict[str, list[Any]],
    options: ReadOptions,
    log: Log,
) -> int:
    """Return the row that stands for an item. Summed copies are written into that row."""
    if len(rows) == 1:
        return rows[0]
    rule, where = options.duplicate_items, f"{sheet.place}, {sheet.rows(rows)}: {quoted(name)}"
    differing = [role for role, values in table.items() if len({values[r] for r in rows}) > 1]
    differing = differing or [
        f"cells under {sheet.heading(column)}"
        for column, codes in enumerate(sheet.codes[rows].T)
        if len(set(keys(sheet.decode(codes)))) > 1
    ]
    if rule is None and differing:
        log.problem(
            f"{where} is listed again with different {words.listing(differing)}.",
            Remedy("Keep the last row", {"duplicate_items": "last"}),
            Remedy("Keep the first row", {"duplicate_items": "first"}),
            Remedy("Sum the copies, at the first row's price", {"duplicate_items": "sum"}),
        )
    elif rule == "sum":
        copies = table.setdefault("copies", [None] * len(sheet))
        each = 1 if options.copies is None else options.copies
        copies[rows[0]] = sum(each if copies[row] is None else copies[row] for row in rows)
        log.warn(f"{where} has the copies of all these rows, and the other figures of the first.")
    else:
        log.warn(f"{where} is listed again, and only the {rule or 'first'} row counts.")
    return rows[-1] if rule == "last" else rows[0]
