"""The few lines that tell a coordinator what happened."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from popmatch import words
from popmatch.present.flags import as_flags
from popmatch.results.table import Cell, Table

# An answer; a proof that there is none, or that a matching is not popular; or neither.
Outcome: TypeAlias = Literal["yes", "no", "unknown"]
Style: TypeAlias = Outcome | Literal["text", "heading", "bar", "command"]

_MOST_ROWS = 6
_MOST_CHANGES = 20
_BAR = 30


class Step(NamedTuple):
    """A command to run next, on the same input."""

    command: str
    settings: Mapping[str, object]
    purpose: str

    @property
    def flags(self) -> str:
        return as_flags(self.settings)


@dataclass(frozen=True)
class Summary:
    outcome: Outcome
    verdict: str
    facts: Sequence[str] = ()
    table: Table | None = None
    bars: Sequence[tuple[str, float]] = ()  # how many people got each rank
    steps: Sequence[Step] = ()
    changes: Table | None = None  # from the previous allocation; they come first

    def with_files(self, files: Mapping[str, object]) -> "Summary":
        """Name the files that the steps leave blank, such as that of the previous allocation."""
        steps = [
            step._replace(settings={k: files.get(k, v) for k, v in step.settings.items()})
            for step in self.steps
        ]
        return replace(self, steps=steps)

    def lines(self, arguments: str = "PREFS", width: int = 80) -> Iterator[tuple[Style, str]]:
        """Yield the text line by line. `arguments` name the input in the commands to run next."""
        yield from ((self.outcome, line) for line in _wrap(self.verdict, width))
        if self.changes:
            yield from _table_lines(self.changes, _MOST_CHANGES)
            yield "text", ""
        for fact in self.facts:
            yield from (("text", line) for line in _wrap(fact, width))
        if self.table:
            yield from _table_lines(self.table, _MOST_ROWS)
        if self.bars:
            yield "text", ""
            yield from (("bar", line) for line in _bars(self.bars))
        if self.steps:
            yield "text", ""
        for step in self.steps:
            yield "text", f"{step.purpose}:"
            yield "command", f"  popmatch {step.command} {arguments} {step.flags}".rstrip()

    def __str__(self) -> str:
        return "\n".join(line for _, line in self.lines())


def aligned(table: Table, most: int) -> list[str]:
    """Return a header and up to `most` rows in columns, then a count of the rest."""
    rows = list(table.rows(None if len(table) <= most + 1 else most))
    texts = [list(table.columns), *([shown(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    is_text = [any(isinstance(row[i], str) for row in rows) for i in range(len(widths))]
    lines = [
        "  ".join(
            cell.ljust(width) if left else cell.rjust(width)
            for cell, width, left in zip(row, widths, is_text, strict=True)
        ).rstrip()
        for row in texts
    ]
    if len(table) > len(rows):
        lines.append(f"… and {len(table) - len(rows):,} more")
    return lines


def shown(cell: Cell) -> str:
    if isinstance(cell, Decimal | int):
        return words.amount(cell)
    if isinstance(cell, float):
        return f"{cell:,.2f}"
    return "" if cell is None else words.name(cell)


def _table_lines(table: Table, most: int) -> Iterator[tuple[Style, str]]:
    header, *rows = aligned(table, most)
    yield from (("text", ""), ("heading", header))
    yield from (("text", row) for row in rows)


def _wrap(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def _bars(bars: Sequence[tuple[str, float]]) -> Iterator[str]:
    counts = [count for _, count in bars]
    label_width, count_width = max(len(label) for label, _ in bars), len(shown(max(counts)))
    for label, count in bars:
        length = max(round(_BAR * count / (max(counts) or 1)), count > 0)
        share = count / (sum(counts) or 1)
        figures = f"{shown(count):>{count_width}} {share:>4.0%}"
        yield f"{label:<{label_width}}  {figures}  {'█' * length}".rstrip()
