"""A sheet's cells as a spreadsheet shows them, and warnings where the two cannot agree."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, TypeAlias

from popmatch import words
from popmatch.errors import Finding
from popmatch.io.read.cells.markup import Markup, Position
from popmatch.io.read.cells.sheet import letter

Rows: TypeAlias = list[list[Any]]  # all of one length; "" is a blank

_MOST_NAMED = 5


def show(rows: Rows, markup: Markup, place: str) -> tuple[Finding, ...]:
    """Change the rows to what the user sees, and return what to tell them if the sheet is used."""
    if bool in set(map(type, chain.from_iterable(rows))):  # to Python, True is 1
        rows[:] = [[str(x).upper() if type(x) is bool else x for x in row] for row in rows]
    for r, c in [*markup.uncalculated, *markup.errors]:
        if r < len(rows) and c < len(rows[r]):
            rows[r][c] = ""
    shared = _spread(rows, markup.merged)
    return tuple(_cautions(rows, markup, shared, place))


def _spread(rows: Rows, merged: Sequence[tuple[Position, Position]]) -> list[Position]:
    """Give a merged cell's value to the cells under it. Return the figures that rows now share.

    Merging is also used for looks alone, so an empty row stays empty. Only a figure or a short
    mark spreads sideways, and only under other headers: a title does not become a row of headers.
    """
    if not merged or not rows:
        return []
    is_filled = [any(cell != "" for cell in row) for row in rows]
    tops = [
        next((r for r, row in enumerate(rows) if row[c] != ""), len(rows))
        for c in range(len(rows[0]))
    ]
    shared = []
    for (top, left), (bottom, right) in merged:
        if top >= len(rows) or left >= len(tops) or (value := rows[top][left]) == "":
            continue
        is_figure = isinstance(value, int | float)
        spreads = (is_figure or len(str(value)) <= 3) and any(x != "" for x in rows[top][:left])
        beside = [
            c for c in range(left + 1, min(right + 1, len(tops))) if spreads and tops[c] < top
        ]
        below = [r for r in range(top + 1, min(bottom + 1, len(rows))) if is_filled[r]]
        for r in (top, *below):
            for c in (left, *beside):
                rows[r][c] = value
        if is_figure and below and left:
            shared.append((top, left))
    return shared


def _cautions(rows: Rows, markup: Markup, shared: list[Position], place: str) -> Iterator[Finding]:
    if markup.errors:
        kinds = words.listing(list(dict.fromkeys(markup.errors.values())), "or")
        yield Finding.of(
            f"{kinds} was read as empty.",
            "If it matters, correct the formula",
            place=_cells(place, list(markup.errors)),
        )
    if markup.uncalculated:
        yield Finding.of(
            "a formula that was never calculated was read as empty.",
            "Open the workbook in a spreadsheet program, and save it again",
            place=_cells(place, markup.uncalculated),
        )
    if markup.struck:
        cause = "struck through, but read like any other."
        yield Finding.of(cause, "To leave it out, delete it", place=_cells(place, markup.struck))
    if shared:
        cause = "a merged figure was read as that of each of its rows, and not as their total."
        yield Finding.of(cause, place=_cells(place, shared))
    width = len(rows[0]) if rows else 0
    hidden = {
        "row": [str(r + 1) for r in _within(markup.hidden_rows, len(rows)) if set(rows[r]) != {""}],
        "column": [
            letter(c)
            for c in _within(markup.hidden_columns, width)
            if any(row[c] != "" for row in rows)
        ],
    }
    for kind, names in hidden.items():
        if names:
            yield Finding.of(
                "hidden, but read like any other.",
                f"To leave out a {kind}, delete it",
                place=_listed(place, kind, names),
            )


def _within(spans: list[range], size: int) -> Iterator[int]:
    return chain.from_iterable(range(span.start, min(span.stop, size)) for span in spans)


def _cells(place: str, cells: list[Position]) -> str:
    return _listed(place, "cell", [f"{letter(c)}{r + 1}" for r, c in sorted(cells)])


def _listed(place: str, kind: str, names: list[str]) -> str:
    plural = "s" if len(names) > 1 else ""
    return f"{place}, {kind}{plural} {words.joined(names[:_MOST_NAMED], len(names))}"
