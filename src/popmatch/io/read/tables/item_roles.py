"""Finding which column of an item table holds the names, the copies, the costs and the rest."""

import re

from popmatch import words
from popmatch.errors import Blank, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ITEM_ROLES, ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, address, find_column, headings, locate
from popmatch.io.read.tables.membership import limit_of
from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.numbers import is_money
from popmatch.io.read.tables.sizes import bounds
from popmatch.words import quoted

_COUNT = re.compile(r"(?i)(up to|max\.?|about|approx\.?|ca\.|[~<≤])? ?[0-9]+(?![0-9:/])")


def group_and_limit(
    sheet: Sheet, columns: list[Column], options: ReadOptions
) -> tuple[int, int] | None:
    """Return the columns of groups and of their limits, if the table has both."""
    settled = dict(pair.split("=", 1) for pair in options.item_column)
    groups = [c for c in columns if role_of(c) == "group" and not c.numeric]
    if len(groups) != 1 or "group" in settled:
        return None
    loads = [c for c in columns if v.LOAD.occur(c.header) or v.TOTAL.occur(c.header)]
    figures = [c for c in columns if role_of(c) == "copies" or (c in loads and c.numeric)]
    limit = limit_of(sheet, groups[0], figures)
    if limit is None or limit.number in {find_column(sheet, at) for at in settled.values()}:
        return None
    return groups[0].number, limit.number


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


def _identifies(header: str) -> bool:
    counts = "of" in v.terms(header)  # "Number of sessions"
    return (v.ID.occur(header) and not counts) or v.ACCOUNT.occur(header)


def _names_groups(header: str) -> bool:
    return v.GROUP.occur(header) and not v.EMAIL.occur(header)


def find_roles(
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
