"""The table of items: copies, costs, caps, minimum sizes and groups."""

import re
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
from popmatch.io.read.tables.columns import Column, address, find_column, headings, locate, profile
from popmatch.io.read.tables.membership import limit_of, read_membership, table_of_limits
from popmatch.io.read.tables.names import Names, keys, tidy
from popmatch.io.read.tables.numbers import is_money
from popmatch.io.read.tables.records import (
    describe,
    named_rows,
    preview,
    read_figures,
    read_flags,
    warn_of_conditions,
)
from popmatch.io.read.tables.sizes import bounds, with_plain_sizes
from popmatch.model.figures import PerItem
from popmatch.words import quoted

_COUNT = re.compile(r"(?i)(up to|max\.?|about|approx\.?|ca\.|[~<≤])? ?[0-9]+(?![0-9:/])")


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
    stated = _group_and_limit(sheet, columns, options)
    columns = [c for c in columns if c not in stated[1:]]
    limit_table = table_of_limits(sheet, stated[0].number, stated[1].number) if stated else None
    roles = _roles(sheet, columns, mentions, groups, options, log)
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


def _group_and_limit(sheet: Sheet, columns: list[Column], options: ReadOptions) -> list[Column]:
    """Return the columns of groups and of their limits, if the table has both."""
    settled = dict(pair.split("=", 1) for pair in options.item_column)
    groups = [c for c in columns if role_of(c) == "group" and not c.numeric]
    if len(groups) != 1 or "group" in settled:
        return []
    loads = [c for c in columns if v.LOAD.occur(c.header) or v.TOTAL.occur(c.header)]
    figures = [c for c in columns if role_of(c) == "copies" or (c in loads and c.numeric)]
    limit = limit_of(sheet, groups[0], figures)
    is_free = limit and limit.number not in {find_column(sheet, at) for at in settled.values()}
    return [groups[0], limit] if limit and is_free else []


def role_of(column: Column) -> str | None:
    """Return the figure or group that a column's header or cells announce."""
    header = column.header
    if v.MUST_RUN.occur(header):
        return "must_run"
    if _says_whether_active(column):
        return "active"
    if v.CAP.occur(header):
        return "max_copies"
    if v.bound(header) and v.TRAIT.occur(header) and not v.PERSON.occur(header):
        return None  # "Max age" bounds who may come, not how many
    is_a_size = v.COPIES.occur(header) or v.PERSON.occur(header)
    is_only_least = v.MINIMUM.occur(header) and "max" not in header.lower()
    if is_a_size and not (is_only_least or v.TRAIT.occur(header)) and column.mostly(bounds):
        return "copies"
    if not column.numeric and column.variety > 0.5 and len(column.cells) > 2:
        # "About 4" and "4 or 5" are meant as counts, so they must be refused, not ignored.
        if v.COPIES.occur(header) and not v.MINIMUM.occur(header) and column.mostly(_COUNT.match):
            return "copies"
        return "group" if _names_groups(header) else "cost" if v.COST.are(header) else None
    if v.MINIMUM.occur(header) or v.bound(header) == "min":
        return "minimum"
    if v.COST.occur(header) or column.mostly(is_money):
        return None if v.TOTAL.occur(header) or v.ACCOUNT.occur(header) else "cost"
    if v.COPIES.occur(header) and (column.numeric or v.COPIES.are(header)):
        return "copies"
    if column.numeric and v.bound(header) == "max":
        return "copies"
    if column.numeric and v.PERSON.occur(header) and not v.ID.are(v.terms(header)[-1]):
        return "copies"  # "Students", "Number of people"
    return "group" if _names_groups(header) else None


def _says_whether_active(column: Column) -> bool:
    flags = all(v.yes_or_no(cell) is not None for cell in set(column.cells))
    available = v.COPIES.are(column.header) and not column.numeric
    headed = v.ACTIVE.occur(column.header) or v.CLOSED.occur(column.header) or available
    is_for_some = "to" in v.terms(column.header)  # "Open to beginners"
    if headed and flags and column.cells and not is_for_some:
        return True
    named = v.ITEM.occur(column.header) or v.NAME.occur(column.header) or not column.number
    return not (column.numeric or named) and any(map(v.CLOSED.are, column.cells))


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


def _identifies(header: str) -> bool:
    counts = "of" in v.terms(header)  # "Number of sessions"
    return (v.ID.occur(header) and not counts) or v.ACCOUNT.occur(header)


def _names_groups(header: str) -> bool:
    return v.GROUP.occur(header) and not v.EMAIL.occur(header)


def _roles(
    sheet: Sheet,
    columns: list[Column],
    mentions: Names,
    groups: Names | None,
    options: ReadOptions,
    log: Log,
) -> dict[str, int]:
    """Return the column of each role that the table has."""
    settled = dict(pair.split("=", 1) for pair in options.item_column)
    roles = {r: locate(sheet, at, "item_column", log)[0] for r, at in settled.items() if at}
    free = [c for c in columns if c.number not in roles.values()]
    hints = {c: role_of(c) for c in free}
    if "name" not in roles:
        plain = [c for c in free if hints[c] is None] or free or columns
        if not any(sheet.header) or all(c.numeric for c in plain):
            plain = [c for c in plain if c is plain[0] or not c.numeric]
        best = max(plain, key=lambda c: (_likeness(c, mentions), not c.numeric, -c.number))
        roles["name"] = best.number
    free = [c for c in free if c.number != roles["name"]]
    for role in (r for r in ITEM_ROLES[1:] if r not in settled):
        found = [c for c in free if hints[c] == role]
        if len(found) > 1:
            _ask_which(sheet, role, found, log)
        if found:
            roles[role] = found[0].number
    free = [c for c in free if c.number not in roles.values()]
    if groups is not None and "group" not in {*roles, *settled}:
        named = [c for c in free if groups.share(c.cells) > 0.8]
        roles |= {"group": named[-1].number} if named else {}
        free = [c for c in free if c not in named[-1:]]
    spare = [c for c in free if c.numeric and hints[c] is None and not _identifies(c.header)]
    spare = [c for c in spare if not _counts_rows(c)] or spare
    wanted = [role for role in ("copies", "cost") if role not in roles and role not in settled]
    if not any(sheet.header):
        for role, column in zip(wanted, spare, strict=False):
            roles[role] = column.number
            log.warn(
                f"{sheet.place} has no header, so column {sheet.heading(column.number)} was read "
                f"as {role}.",
                Remedy("Name another", {"item_column": Blank(f"{role}=COLUMN")}),
            )
    elif spare := [c for c in spare if not c.aside]:
        if "copies" in wanted and options.copies is None:
            _ask_which(sheet, "copies", spare, log)
        elif "cost" in wanted:
            log.warn(
                f"{sheet.place}: ignored {headings(sheet, [c.number for c in spare], 3)}.",
                Remedy("Read a column as the price", {"item_column": Blank("cost=COLUMN")}),
            )
    if "copies" not in settled and options.copies is None:
        _warn_of_copies(sheet, columns, roles, log)
    return {role: roles[role] for role in ITEM_ROLES if role in roles}


def _warn_of_copies(sheet: Sheet, columns: list[Column], roles: dict[str, int], log: Log) -> None:
    """Speak up where no header plainly says how many an item takes."""
    name_it = Remedy("Name their column", {"item_column": Blank("copies=COLUMN")})
    if "copies" in roles:
        header = sheet.header[roles["copies"]]
        is_plain = v.COPIES.occur(header) or v.bound(header) or v.PERSON.are(header)
        if header and not (is_plain or v.ID.occur(header)):
            log.warn(f"{quoted(header)} was read as the copies.", name_it, place=sheet.place)
        return
    unused = [c for c in columns if c.number not in roles.values() and not (c.numeric or c.times)]
    if counts := [c.number for c in unused if c.mostly(bounds) and not v.TRAIT.occur(c.header)]:
        cause = f"each item has 1 copy, as {headings(sheet, counts, 3)} was ignored."
        log.warn(cause, name_it, place=sheet.place)


def _counts_rows(column: Column) -> bool:
    cells = column.cells[:100]
    return len(cells) > 2 and cells == [str(row + 1) for row in range(len(cells))]


def _likeness(column: Column, mentions: Names) -> float:
    """How well a column's cells serve as the names that people chose by."""
    # Ranks in a grid look like item numbers, so a match of text counts for more.
    return mentions.share(column.cells) * column.variety * (0.5 if column.numeric else 1)


def _ask_which(sheet: Sheet, role: str, columns: list[Column], log: Log) -> None:
    numbers = [c.number for c in columns[:6]]
    log.problem(
        f"{sheet.place}: cannot tell which column gives each item's {role}: "
        f"{words.joined([sheet.heading(c) for c in numbers], len(columns), 'or')}?",
        *(
            Remedy(f"Use {sheet.heading(c)}", {"item_column": (f"{role}={address(sheet, c)}",)})
            for c in numbers
        ),
        Remedy("Use no column", {"item_column": (f"{role}=",)}),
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
