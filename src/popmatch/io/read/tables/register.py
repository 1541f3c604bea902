"""What a table of preferences says of each person, besides their choices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.columns import locate


@dataclass(frozen=True, eq=False)
class Register:
    """The rows that count, each with its person. Cells are decoded only when they are wanted."""

    sheet: Sheet
    people: Sequence[str]
    person: Ids  # of each row
    contact_columns: Mapping[str, Sequence[int]]  # of "name", "id" and "email", where there are any

    def column(self, wanted: str, option: str, log: Log) -> tuple[int, Ids]:
        """Return the column that `option` names, and the row of each person's cell in it."""
        column = locate(self.sheet, wanted, option, log)[0]
        rows, codes = self._rows(column), self.sheet.codes[:, column]
        differing = np.flatnonzero((codes > 0) & (codes != codes[rows][self.person]))
        if len(differing):
            row = int(differing[0])
            log.problem(
                f"{words.quoted(self.people[self.person[row]])} has something else here than on "
                f"{self.sheet.rows([rows[self.person[row]]])}.",
                "Make the rows agree",
                place=self.sheet.at(row, column),
            )
        return column, rows

    def cells(self, wanted: str, option: str, log: Log) -> dict[str, str]:
        """Return each person's cell in the column that `option` names; "" for a blank."""
        column, _ = self.column(wanted, option, log)
        return self.joined([column])

    def contacts(self) -> dict[str, dict[str, str]]:
        """Return each person's name, id and email as they came, under those three keys."""
        return {kind: self.joined(columns) for kind, columns in self.contact_columns.items()}

    def _rows(self, column: int) -> Ids:
        """Return each person's first row that has a cell in a column, or else their first row."""
        filled_first = np.argsort(self.sheet.codes[:, column] == 0, kind="stable")
        _, first = np.unique(self.person[filled_first], return_index=True)
        return filled_first[first].astype(np.int32)

    def joined(self, columns: Sequence[int]) -> dict[str, str]:
        """Return each person's cells in these columns, as one text."""
        parts = [self.sheet.decode(self.sheet.codes[self._rows(c), c]) for c in columns]
        cells = (" ".join(map(str.strip, row)).strip() for row in zip(*parts, strict=True))
        return dict(zip(self.people, cells, strict=True))
