"""The table of group limits, which may also list each group's items."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from popmatch import words
from popmatch.errors import Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import GROUP_ROLES, ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import rankings
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.blocks import one_block
from popmatch.io.read.tables.columns import Column, address, headings, locate, profile
from popmatch.io.read.tables.item_roles import role_of
from popmatch.io.read.tables.names import MISSING, Names
from popmatch.io.read.tables.records import (
    describe,
    named_rows,
    preview,
    read_figures,
    warn_of_conditions,
)
from popmatch.words import quoted

_OPTION = "group_column"
_FIGURES = {"copies": "limit", "cost": "cost", "max_copies": "max_limit", "minimum": "minimum"}


def read_groups(
    sheet: Sheet, items: Names, member_of: Sequence[str | None], options: ReadOptions, log: Log
) -> dict[str, dict[str, Any]]:
    """Return groups as `Instance` takes them. `member_of` is the item table's group column."""
    sheet = one_block(sheet, log)
    columns = [c for c in profile(sheet) if c.filled]
    roles = _roles(sheet, columns, items, any(member_of), options, log)
    log.previews["groups"] = preview(sheet, roles, GROUP_ROLES, _OPTION, ["name", "limit"])
    sheet, rows = named_rows(sheet, roles["name"], log)
    sheet = _with_blanks_for_no_limit(sheet, roles["limit"])
    table = {
        key: read_figures(sheet, roles.get(key), options.decimal, log, whole=key != "cost")
        for key in _FIGURES.values()
    }
    groups: dict[str, dict[str, Any]] = {}
    for name, found in rows.items():
        groups[name] = {"items": []}
        for key, values in table.items():
            given = {value for row in found if (value := values[row]) is not None}
            if len(given) > 1:
                log.problem(
                    f"{sheet.place}, {sheet.rows(found)}: {quoted(name)} is listed again with a "
                    f"different {key}.",
                    "Keep one.",
                )
            groups[name][key] = min(given, default=None)
    _join_by_column(sheet, groups, items, member_of, log)
    if "items" in roles:
        _join_by_list(sheet, roles["items"], rows, groups, items, log)
    elif not any(member_of):
        log.problem(
            f"{sheet.place} gives limits, but nothing says which items are in each group.",
            "Add a group column to the item table, or a column of items to this one.",
        )
    unlimited = [
        name for name, found in rows.items() if not sheet.codes[found, roles["limit"]].any()
    ]
    for name in unlimited:
        if groups.pop(name)["minimum"]:
            cause = f"{quoted(name)} has a minimum, so it needs a limit too."
            log.problem(cause, "Give one", place=sheet.at(rows[name][0], roles["limit"]))
    if unlimited:
        log.warn(
            f"{sheet.heading(roles['limit'])} has no figure for {words.listing(unlimited)}, which "
            "was read as no limit.",
            place=sheet.place,
        )
    if "cost" in roles and (unpriced := [name for name in groups if groups[name]["cost"] is None]):
        log.warn(
            f"{sheet.heading(roles['cost'])} is blank for {words.listing(unpriced)}, and was read "
            "as 1.",
            place=sheet.place,
        )
    warn_of_conditions(sheet, [c for c in columns if c.number not in roles.values()], log)
    log.note("Groups", describe(sheet, roles, columns))
    return groups


def bare_names(sheet: Sheet) -> Names | None:
    """Return the groups of a table that has only names and figures, and so lists no items."""
    columns = [c for c in profile(one_block(sheet, Log())) if c.filled]
    listing = any(v.ITEM.occur(c.header) or not c.numeric for c in columns[1:])
    return Names(columns[0].cells) if columns and not listing else None


def _with_blanks_for_no_limit(sheet: Sheet, column: int) -> Sheet:
    cells = sheet.column(column)
    codes = sheet.codes.copy()
    codes[[x == "∞" or v.means_nothing(x) or v.UNLIMITED.are(x) for x in cells], column] = 0
    return replace(sheet, codes=codes)


def _roles(
    sheet: Sheet, columns: list[Column], items: Names, grouped: bool, options: ReadOptions, log: Log
) -> dict[str, int]:
    if not columns:
        raise log.fatal(f"{sheet.place} has no groups.", "Add a row for each, with its limit.")
    settled = dict(pair.split("=", 1) for pair in options.group_column)
    roles = {r: locate(sheet, at, _OPTION, log)[0] for r, at in settled.items() if at}
    free = [c for c in columns if c.number not in roles.values()]
    hints = {c: role_of(c) for c in free}
    named = [c for c in free if hints[c] == "group"] or [c for c in free if v.NAME.are(c.header)]
    roles.setdefault("name", (named or free or columns)[0].number)
    for role, key in _FIGURES.items():
        if key in settled:
            continue
        found = [c for c in free if hints[c] == role and c.number != roles["name"]]
        found = [c for c in found if v.PERSON.occur(c.header)] or found  # not "Max projects"
        if len(found) > 1:
            none = [] if key == "limit" else [Remedy("Use no column", {_OPTION: (f"{key}=",)})]
            raise log.fatal(
                f"{sheet.place}: each of {headings(sheet, [c.number for c in found], 4)} could "
                f"be the {key}.",
                *_offers(sheet, key, found),
                *none,
            )
        if found:
            roles[key] = found[0].number
    spare = [c for c in columns if c.number not in roles.values() and not c.aside]
    if "limit" not in roles:
        counts = [c for c in spare if c.numeric and not v.ITEM.occur(c.header)]
        if not counts or (len(counts) > 1 and any(sheet.header)) or "limit" in settled:
            offers = _offers(sheet, "limit", counts) or ['Head it "limit".']
            raise log.fatal(f"{sheet.place} has no column of limits.", *offers)
        roles["limit"] = counts[0].number
        spare.remove(counts[0])
        log.warn(f"{sheet.place}: column {sheet.heading(counts[0].number)} was read as the limit.")
    if "items" in settled:
        return roles
    for column in spare:
        parts = [part for cell in _lists(column.cells, items) for part in cell]
        headed = v.ITEM.occur(column.header) or not column.header
        if (headed and not grouped) or (not column.numeric and items.share(parts) > 0.5):
            roles.setdefault("items", column.number)
    return roles


def _offers(sheet: Sheet, role: str, columns: list[Column]) -> list[Remedy | str]:
    return [
        Remedy(f"Use {sheet.heading(c.number)}", {_OPTION: (f"{role}={address(sheet, c.number)}",)})
        for c in columns[:6]
    ]


def _lists(cells: Sequence[str], items: Names) -> list[list[str]]:
    numbered = all(part.isdecimal() for cell in cells for part in cell.split())
    split = rankings.split(cells, None if numbered else items)
    return [[item for tier in tiers for item in tier] for tiers in split]


def _join_by_column(
    sheet: Sheet,
    groups: dict[str, dict[str, Any]],
    items: Names,
    member_of: Sequence[str | None],
    log: Log,
) -> None:
    members = defaultdict(list)
    for item, group in zip(items.names, member_of, strict=True):
        if group is not None:
            members[group].append(item)
    known = Names(list(groups))
    for (group, inside), g in zip(members.items(), known.find(list(members)), strict=True):
        if g != MISSING:
            groups[known.names[g]]["items"] += inside
        else:
            log.problem(
                f"{quoted(inside[0])} is in the group {quoted(group)}, which is not in "
                f"{sheet.place}.",
                "" if log.full else f"{known.hint(group, '')} Add it there, or correct it.".strip(),
            )


def _join_by_list(
    sheet: Sheet,
    column: int,
    rows: dict[str, list[int]],
    groups: dict[str, dict[str, Any]],
    items: Names,
    log: Log,
) -> None:
    lists = _lists(sheet.column(column), items)
    by_number = defaultdict(list)  # a list may say 7 for "Project 7"
    for b, item in enumerate(items.names):
        if ending := re.fullmatch(r"\D+(\d+)", item):
            by_number[ending[1]].append(b)
    owner = {item: name for name, group in groups.items() for item in group["items"]}
    for name, found in rows.items():
        for row in found:
            for text, b in zip(lists[row], items.find(lists[row]), strict=True):
                matches = by_number[text] if b == MISSING else [b]
                if len(matches) != 1:
                    log.problem(
                        f"{sheet.at(row, column)}: there is no item {quoted(text)}.",
                        "" if log.full else items.hint(text, "Remove it, or add it to the items."),
                    )
                elif owner.setdefault(item := items.names[matches[0]], name) != name:
                    log.problem(
                        f"{sheet.at(row, column)}: {quoted(item)} is in two groups, "
                        f"{words.joined([quoted(owner[item]), quoted(name)], 2)}.",
                        "Keep it in one.",
                    )
                else:
                    groups[name]["items"].append(item)
