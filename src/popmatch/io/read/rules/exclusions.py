"""What people must not get: rows of person and item, a grid, or an earlier result.

A tick may mean "may" or "must not", and the wrong reading would turn the rule inside out. So a
table is read only where its words or its marks say which, or the user does.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from popmatch import words
from popmatch.core.lists import Flags
from popmatch.errors import InputError, Remedy
from popmatch.io.read.assignment import Holdings, saved_result
from popmatch.io.read.cells.files import Content
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.rules import lists, marks
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.rules.grid import Cells, read_grid
from popmatch.io.read.rules.person_table import ASSIGNED, PersonTable, headed, person_table
from popmatch.io.read.sheets import sheet_for
from popmatch.io.read.tables import rankings
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.cautions import warn_of_leavers
from popmatch.io.read.tables.columns import Column, headings
from popmatch.io.read.tables.names import MISSING, Names
from popmatch.words import quoted

Pairs: TypeAlias = set[tuple[int, int]]

_ONLY = v.Words("only must")
_AS_BANS = Remedy("Read them as what people must not get", {"exclude_marks": "banned"})
_AS_ELIGIBLE = Remedy("Read them as all that people may get", {"exclude_marks": "allowed"})


def read_exclusions(
    content: Content,
    people: Directory,
    items: Directory,
    groups: Mapping[Hashable, Sequence[int]],
    stated: str | None,
    log: Log,
) -> Pairs:
    """Return the excluded pairs. `groups` gives each group's items, and `stated` is the option."""
    if (result := saved_result(content, people, items, log)) is not None:
        pairs, shape = _held_before(result, people, items, log), "an earlier result"
    else:
        sheet = sheet_for("exclude", content, log)
        redrawn = lists.listed_by_item(sheet, people, items)
        if redrawn is None and (grid := read_grid(sheet, people, items, log)):
            pairs, shape = _marked(grid, stated, log)
        else:
            sheet = redrawn or headed(sheet, people, items, log)
            pairs, shape = _rows(sheet, people, items, groups, stated, log, by_item=bool(redrawn))
    if log.problems:
        return set()
    found = words.count(len(pairs), "pair")
    if pairs:
        a, b = min(pairs)
        found += f", such as {words.name(people.names[a])} and {words.name(items.names[b])}"
    else:
        log.warn(f"{content.place} excludes nothing.")
    log.note("Exclusions", f"{content.place} ({shape}): {found}")
    return pairs


def _held_before(result: Holdings, people: Directory, items: Directory, log: Log) -> Pairs:
    """An earlier round may have had other people and other items, and those need no rule."""
    result.require_this_market(people, items, log)
    held = [i for i, text in enumerate(result.item_names) if text]
    for kind, names, numbers in (
        ("people", result.person_names, result.person),
        ("items", result.item_names, result.item),
    ):
        if absent := list(dict.fromkeys(names[i] for i in held if numbers[i] == MISSING)):
            log.warn(
                f"passed over {kind} that this market does not have: {words.listing(absent)}.",
                place=result.file,
            )
    return {pair for pair in zip(result.person, result.item, strict=True) if MISSING not in pair}


def _marked(cells: Cells, stated: str | None, log: Log) -> tuple[Pairs, str]:
    """Return the pairs that marks ban, and how the marks were read."""
    codes, first, which = np.unique(cells.code, return_index=True, return_inverse=True)
    texts = cells.sheet.decode(codes)
    kinds = list(map(marks.mark_of, texts))
    for text, kind, cell in zip(texts, kinds, first.tolist(), strict=True):
        if kind is None:
            log.problem(
                f"{quoted(text)} is neither yes nor no.", "Correct it", place=cells.place(cell)
            )
    log.check()

    def having(*wanted: marks.Mark) -> Flags:
        flags: Flags = np.array([kind in wanted for kind in kinds], np.bool_)[which]
        return flags

    yes, no, blank = having("yes"), having("no"), having("blank")
    banned, allowed = having("banned"), having("allowed")
    meaning = "in words"
    if yes.any() or no.any():
        sense = stated or _sense(cells, yes, no, log)
        allowing, banning = (yes, no) if sense == "allowed" else (no, yes)
        allowed, banned = allowed | allowing, banned | banning
        meaning = f"a yes means {sense}"
    if not banned.any() and allowed.any() and not no.any():
        banned = blank  # only what is allowed has been ticked
    elif blank.any() and banned.any() and allowed.any():
        blanks = words.count(int(blank.sum()), "blank")
        log.warn(f"read {blanks} as allowed.", place=cells.place(int(blank.argmax())))
    pairs = zip(cells.person[banned].tolist(), cells.item[banned].tolist(), strict=True)
    return set(pairs), f"{cells.shape}; {meaning}"


def _sense(cells: Cells, yes: Flags, no: Flags, log: Log) -> str:
    """Return whether a yes means "allowed" or "banned"."""
    title = cells.sheet.title
    if sense := marks.sense_of(cells.caption):
        return sense
    mostly_yes, sense = 2 * yes.sum() >= len(yes), marks.sense_of(title)
    if sense == "allowed" or (no.any() and not yes.any() and sense is None):
        return "allowed"
    if marks.EXCLUDE.occur(title):  # a file may be named for its flag, whatever it holds
        if no.any() and (mostly_yes or not yes.any()):
            return "allowed"
        if not no.any() and not mostly_yes:
            return "banned"
    elif sense == "banned":
        if not mostly_yes or not no.any():
            return "banned"
    elif no.any():
        if not mostly_yes:
            log.warn(
                "a yes was read as allowed, which bans most pairs.",
                Remedy("If a yes is a ban, say so", {"exclude_marks": "banned"}),
                place=cells.sheet.place,
            )
        return "allowed"
    example = cells.sheet.texts[cells.code[(yes if yes.any() else no).argmax()]]
    raise _ask_of_marks(quoted(example), cells.sheet.place, log)


def _ask_of_marks(mark: str, place: str, log: Log) -> InputError:
    return log.fatal(
        f"nothing says whether the pairs marked {mark} are allowed or banned.",
        Remedy("Read a yes as a ban", {"exclude_marks": "banned"}),
        Remedy("Read a yes as allowed", {"exclude_marks": "allowed"}),
        place=place,
    )


def _rows(
    body: Sheet,
    people: Directory,
    items: Directory,
    groups: Mapping[Hashable, Sequence[int]],
    stated: str | None,
    log: Log,
    *,
    by_item: bool,
) -> tuple[Pairs, str]:
    """`by_item` says that the table listed the people of each item."""
    table = person_table(body, people, items, log)
    sheet = table.sheet
    targets = _Targets(items, groups)
    columns = _listing_columns(table, targets, stated, log)
    table.require_known(people, log)
    rows, listed = targets.named_in(sheet, columns, log)
    log.check()
    person = np.array(table.person, np.int32)[rows]
    shape = f"rows of {table.heading} and {headings(sheet, [c.number for c in columns])}"
    if verdict := _verdict_column([c for c in table.others if c not in columns]):
        # Under "Still applies" or "Medical", a no is no ban.
        is_told = (
            stated or marks.sense_of(verdict.header) or marks.sense_of(sheet.title) == "allowed"
        )
        if (
            verdict.header
            and not is_told
            and {"yes", "no"} <= set(map(marks.mark_of, verdict.cells))
        ):
            raise _ask_of_marks(f"yes under {quoted(verdict.header)}", sheet.place, log)
        cells = Cells(
            replace(sheet, title=""),
            person,
            np.array(listed, np.int32),
            sheet.codes[rows, verdict.number],
            lambda i: sheet.at(rows[i], verdict.number),
            shape,
            verdict.header,
        )
        return _marked(cells, stated, log)
    pairs = set(zip(person.tolist(), listed, strict=True))
    warn_of_leavers(sheet, [c for c in table.others if c not in columns], log, pairs=True)
    people_header = sheet.header[table.name_columns[0]]
    if stated is None:
        nearest_first = [*(c.header for c in columns), people_header, sheet.caption, sheet.title]
        if next(filter(None, map(_sense_of_rows, nearest_first)), None) == "allowed":
            cause = "these rows look like what people may get, and not like bans."
            raise log.fatal(cause, _AS_ELIGIBLE, _AS_BANS, place=sheet.place)
    if stated == "allowed" and (by_item or marks.sense_of(people_header) == "allowed"):
        every = {(a, b) for a in range(len(people)) for b in set(listed)}
        return every - pairs, f"{shape}; all who may get these items"
    if stated == "allowed":
        every = {(a, b) for a in set(table.person) for b in range(len(items))}
        return every - pairs, f"{shape}; all that these people may get"
    for column in (c for c in table.others if c not in columns and not c.aside):
        if "banned" in (kinds := set(map(marks.mark_of, column.cells))) and len(kinds) > 1:
            cause = f"every row was read as a ban, whatever {sheet.heading(column.number)} says."
            log.warn(cause, "Delete the rows that are not", place=sheet.place)
    return pairs, shape


def _sense_of_rows(heading: str) -> marks.Sense | None:
    return marks.sense_of(heading) or ("allowed" if _ONLY.occur(heading) else None)


class _Targets:
    """What a ban may name: an item, or a group, which stands for all its items."""

    def __init__(self, items: Directory, groups: Mapping[Hashable, Sequence[int]]) -> None:
        self.items = items
        self._groups, self._members = Names(list(map(str, groups))), list(groups.values())

    def parts(self, cells: Sequence[str]) -> list[list[str]]:
        """Split each cell that holds several names."""
        split = rankings.split(cells, self.items)
        return [
            [cell] if self.find(cell) is not None else [part for tier in tiers for part in tier]
            for cell, tiers in zip(cells, split, strict=True)
        ]

    def find(self, text: str) -> Sequence[int] | None:
        [item], [group] = self.items.find([text]), self._groups.find([text])
        if item != MISSING:
            return [item]
        return None if group == MISSING else self._members[group]

    def share(self, column: Column) -> float:
        parts = [part for cell in self.parts(column.cells) for part in cell]
        return sum(self.find(part) is not None for part in parts) / max(len(parts), 1)

    def named_in(
        self, sheet: Sheet, columns: list[Column], log: Log
    ) -> tuple[list[int], list[int]]:
        """Return the row and the item of every mention."""
        rows, listed = [], []
        for column in columns:
            texts, which = sheet.distinct(sheet.codes[:, column.number])
            meant: list[list[int]] = [[] for _ in texts]
            for i, parts in enumerate(self.parts(texts)):
                for part in parts:
                    if (found := self.find(part)) is not None:
                        meant[i] += found
                    elif not v.means_nothing(part):
                        row = int((which == i).argmax())
                        self.items.refuse(part, sheet.at(row, column.number), log)
            for row, i in enumerate(which.tolist()):
                rows += [row] * len(meant[i])
                listed += meant[i]
        return rows, listed


def _listing_columns(
    table: PersonTable, targets: _Targets, stated: str | None, log: Log
) -> list[Column]:
    """Return the columns that name what is banned."""
    sheet = table.sheet
    rest = [c for c in table.others if not (c.emails or v.ID.are(c.header))]
    if not rest:
        raise log.fatal(
            f"{sheet.place} is not a table of person and item.",
            "Give those two columns, or a column for each item",
        )
    shares = {column: targets.share(column) for column in rest if not _verdict_column([column])}
    found = [column for column, share in shares.items() if share > 0.5]
    for meant in (marks.sense_of, ASSIGNED.occur):
        found = [column for column in found if meant(column.header)] or found
    # Beside its item, a row may name the supervisor, or give a figure that looks like an item.
    found = [
        c for c in found if targets.items.share(c.cells) or not v.GROUP.occur(c.header)
    ] or found
    if not found:
        return [max(rest, key=lambda c: (shares.get(c, 0), v.ITEM.occur(c.header)))]
    series = [c for c in shares if c.stem == found[0].stem and (c.stem is not None or not c.header)]
    is_series = found[0].stem is not None or not found[0].header
    if is_series and set(found) <= set(series):
        return [c for c in series if c.header or shares[c] > 0]
    senses = {marks.sense_of(column.header) for column in found}
    is_alike = len(senses) == 1
    if len(found) > 1 and senses != {"banned"} and not (stated and is_alike):
        raise log.fatal(
            f"each of {headings(sheet, [column.number for column in found], 4)} holds items.",
            _AS_BANS if senses == {None} else "",
            'Keep only the columns of bans, and head them "must not"',
            place=sheet.place,
        )
    return found


def _verdict_column(columns: list[Column]) -> Column | None:
    """Return the column that says yes or no to each row's pair, if there is one."""
    for column in columns:
        kinds = set(map(marks.mark_of, column.cells))
        is_headed = marks.sense_of(column.header) is not None
        is_figure = column.numeric and not (is_headed and "no" in kinds)
        if kinds and None not in kinds and not is_figure:
            return column
    return None
