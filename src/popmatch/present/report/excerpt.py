"""As much of a table as a page can hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from popmatch import words
from popmatch.present.summary import shown
from popmatch.results.table import Cell, Table

MOST_ROWS = 10_000
_CELL_BYTES = len('<td class="num"></td>')


@dataclass(frozen=True)
class Excerpt:
    """The first `rows` of a table of `total`, as escaped text."""

    title: str
    header: Sequence[str]
    numeric: Sequence[bool]  # for each column
    rows: Sequence[Sequence[Markup]]
    total: int

    @staticmethod
    def of(table: Table, budget: int = 250_000) -> "Excerpt":
        header = list(table.columns)
        return Excerpt.of_rows(table.title, header, table.rows(MOST_ROWS), len(table), budget)

    @staticmethod
    def of_rows(
        title: str, header: Sequence[str], rows: Iterable[Sequence[Cell]], total: int, budget: int
    ) -> "Excerpt":
        """Take rows until they fill `budget` bytes of HTML, however long the names are."""
        kept: list[list[Markup]] = []
        numeric: set[int] = set()
        for row in rows:
            cells = [escape(_text(cell)) for cell in row]
            budget -= sum(len(cell.encode()) + _CELL_BYTES for cell in cells)
            if budget < 0:
                break
            kept.append(cells)
            numeric.update(c for c, cell in enumerate(row) if not isinstance(cell, str | None))
        return Excerpt(title, header, [c in numeric for c in range(len(header))], kept, total)


def _text(cell: Cell) -> str:
    """Unlike a sentence, a table has room for the whole of a name."""
    return words.printable(cell) if isinstance(cell, str) else shown(cell)
