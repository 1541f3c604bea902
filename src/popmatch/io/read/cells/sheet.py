"""A rectangle of text, held so that work is done once for each distinct cell."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Flags, Ids, Ints
from popmatch.errors import Finding
from popmatch.io.read import limits
from popmatch.words import joined, quoted


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cell in row `r` and column `c` is `texts[codes[r, c]]`. Only code 0 is blank."""

    place: str  # the file, and the sheet in it, as messages name them
    texts: list[str]
    codes: Ids
    lines: Ints  # each row's number in the file; blank rows are gone
    form: str = ""  # how it was stored, such as "UTF-8, comma-separated"
    title: str = ""  # the name of the sheet, or of the file
    hidden: bool = False
    points: bool = True  # whether 1.250 can be trusted to have a decimal point
    headed: bool = False  # whether the first row is known to be the header
    header: tuple[str, ...] = ()  # once it has been taken off the rows
    caption: str = ""  # the words above the header, likewise
    cautions: tuple[Finding, ...] = ()  # for whoever puts this sheet to use

    @staticmethod
    def of_codes(place: str, texts: list[str], codes: Ids) -> "Sheet":
        """Build a sheet from every row of a file. `texts[0]` must be empty."""
        limits.require(codes.shape[1], limits.COLUMNS, "columns", place)
        if texts.count("") > 1 or any(map(str.isspace, texts)):
            blanks = [code for code, text in enumerate(texts) if not text.strip()]
            codes[np.isin(codes, blanks)] = 0
        sheet = Sheet(place, texts, codes, np.arange(1, len(codes) + 1))
        filled = sheet.filled(slice(None))
        return sheet if filled.all() else sheet.take(filled)

    @staticmethod
    def of_rows(place: str, rows: Iterable[Sequence[Any]], text: Callable[[Any], str]) -> "Sheet":
        """Build a sheet from rows of any lengths, calling `text` once for each distinct value."""
        index: dict[Any, int] = defaultdict(count(1).__next__, {"": 0})
        lengths = []

        def measured() -> Iterator[Sequence[Any]]:
            for row in rows:
                lengths.append(len(row))
                yield row

        flat = np.fromiter(map(index.__getitem__, chain.from_iterable(measured())), np.int32)
        width = max(lengths, default=0)
        limits.require(len(lengths) * width, limits.CELLS, "cells", place)
        codes = np.zeros((len(lengths), width), np.int32)
        codes[np.arange(width) < np.array(lengths)[:, None]] = flat
        return Sheet.of_codes(place, list(map(text, index)), codes)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def width(self) -> int:
        return int(self.codes.shape[1])

    def take(self, rows: slice | NDArray[Any]) -> "Sheet":
        return replace(self, codes=self.codes[rows], lines=self.lines[rows])

    def filled(self, columns: slice | list[int]) -> Flags:
        """Return the rows that have a cell in any of these columns."""
        return np.asarray(self.codes[:, columns].any(axis=1))

    def decode(self, codes: NDArray[Any]) -> list[str]:
        return list(map(self.texts.__getitem__, codes.tolist()))

    def row(self, row: int) -> list[str]:
        return [text.strip() for text in self.decode(self.codes[row])]

    def column(self, column: int) -> list[str]:
        """Return a column's cells exactly as they were stored."""
        codes = self.codes[:, column]
        if len(codes) and (np.diff(codes) == 1).all():  # as those of names are, in a large file
            return self.texts[codes[0] : codes[-1] + 1]
        return self.decode(codes)

    def distinct(self, codes: Ids) -> tuple[list[str], Ids]:
        """Return the texts that `codes` use, and `codes` as positions among them.

        They are in order of first use, so the order of items does not depend on the parser.
        """
        first = np.full(len(self.texts), codes.size, np.int32)
        np.minimum.at(first, codes.ravel(), np.arange(codes.size, dtype=np.int32))
        used = np.flatnonzero(first < codes.size)
        used = used[np.argsort(first[used])]
        position = np.empty_like(first)
        position[used] = np.arange(len(used))
        return self.decode(used), position[codes]

    def heading(self, column: int) -> str:
        """Return a column as messages name it: by its header, or else by its letter."""
        header = self.header[column] if self.header else ""
        return quoted(header) if header else letter(column)

    def at(self, row: int, column: int | None = None) -> str:
        within = "" if column is None else f", column {self.heading(column)}"
        return f"{self.place}, row {self.lines[row]}{within}"

    def rows(self, rows: Sequence[int]) -> str:
        """Return "row 3" or "rows 3, 5 and 8"."""
        numbers = [str(self.lines[row]) for row in rows[:5]]
        return f"{'row' if len(rows) == 1 else 'rows'} {joined(numbers, len(rows))}"


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def shown(value: object) -> str:
    """Return a typed cell as a spreadsheet shows it, to 15 digits."""
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        return "" if value != value else f"{Decimal(f'{value:.15g}'):f}"
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value).replace("\0", "\ufffd")
