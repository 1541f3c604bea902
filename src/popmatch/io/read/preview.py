"""The top of a table, with what each column was taken for and what else it could be."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from popmatch.io.read.cells.sheet import Sheet, letter

IGNORED = "ignored"
_ROWS, _COLUMNS = 5, 60

# For each other role that a column could have, the settings that would give it that role.
Recasts: TypeAlias = Mapping[str, Mapping[str, object]]


@dataclass(frozen=True)
class PreviewColumn:
    letter: str
    header: str
    role: str
    recasts: Recasts  # to be applied by `ReadOptions.answered`


@dataclass(frozen=True)
class Preview:
    place: str  # the file, and the sheet in it
    columns: tuple[PreviewColumn, ...]
    rows: tuple[tuple[str, ...], ...]
    total_rows: int
    total_columns: int

    @staticmethod
    def of(
        sheet: Sheet, roles: Mapping[int, str], recasts: Callable[[int], Recasts] = lambda _: {}
    ) -> "Preview":
        """Describe a sheet that has its header. A column with none of the `roles` is ignored."""
        shown = range(min(sheet.width, _COLUMNS))
        columns = (
            PreviewColumn(letter(c), sheet.header[c], roles.get(c, IGNORED), recasts(c))
            for c in shown
        )
        rows = (tuple(sheet.row(r)[:_COLUMNS]) for r in range(min(len(sheet), _ROWS)))
        return Preview(sheet.place, tuple(columns), tuple(rows), len(sheet), sheet.width)
