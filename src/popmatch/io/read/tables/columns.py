"""What each column of a table looks like, and finding one that an option names."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import takewhile

import numpy as np

from popmatch import words
from popmatch.errors import Blank, Remedy
from popmatch.io.read.cells.sheet import Sheet, letter
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import times
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.grades import figure
from popmatch.io.read.tables.names import MISSING, Names
from popmatch.io.read.tables.numbers import is_number

_SAMPLE = 300
_PART = re.compile(r"(.*?) ?\[(.+)\]")
_LEVEL = re.compile(" - | >> ")
_JOINT = re.compile(" ?[-–] ")
_WORDS = re.compile(r"[^\W\d_]++(?:(?:[.,]?\s|[-'’.])[^\W\d_]++){0,4}\.?")
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    header: str
    question: str  # of "Rank these [Dune]", the part that its neighbours share
    label: str  # and the rest, which is the whole header where there is no question
    filled: int
    cells: list[str]  # a sample of those that say something, from top to bottom
    annex: bool = False  # whether it only adds to another column, as "Dune - Text" does to "Dune"

    def mostly(self, test: Callable[[str], object]) -> bool:
        half, passed, failed = self._tally.total() / 2, 0, 0
        for cell, count in self._tally.items():
            if passed > half or failed >= half:
                break
            if test(cell):
                passed += count
            else:
                failed += count
        return passed > half

    @cached_property
    def _tally(self) -> Counter[str]:
        """Its cells, less any conflict of interest, which may stand among cells of any kind."""
        return Counter({x: n for x, n in Counter(self.cells).items() if not v.CONFLICT.are(x)})

    @cached_property
    def numeric(self) -> bool:
        return self.mostly(is_number)

    @cached_property
    def graded(self) -> bool:
        """Whether it holds ranks or scores, in figures or in words."""
        if self.numeric or self.placed:
            return True
        # The ends of a scale may be labelled, as in "1 (best)". Items may be too, but all of them.
        return self.mostly(lambda cell: figure(cell) is not None) and any(
            map(is_number, self.cells)
        )

    @cached_property
    def placed(self) -> bool:
        """Whether it holds ranks in words, such as "1st choice"."""
        return self.mostly(v.rank_in_words)

    @cached_property
    def worded(self) -> bool:
        """Whether it holds scores in words, such as yes, maybe and no."""
        return self.mostly(lambda cell: v.score_in_words(cell) is not None)

    @cached_property
    def stem(self) -> str | None:
        """The words that a header such as "Project 2" shares with the rest of its series."""
        return (v.numbered(self.label) or (0, None))[1]

    @cached_property
    def place(self) -> int | None:
        """The number in such a header."""
        return (v.numbered(self.label) or (None, ""))[0]

    @property
    def is_prefixed(self) -> bool:
        """Whether the question is joined on by a dash, and so may be part of an item's name."""
        return self.header == f"{self.question} - {self.label}"

    @cached_property
    def ordinal(self) -> bool:
        """Whether the header is a rank in words, such as "1st" or "Choice 2"."""
        return v.rank_in_words(self.label) is not None

    @cached_property
    def times(self) -> bool:
        return self.mostly(times.is_time)

    @cached_property
    def emails(self) -> bool:
        return self.mostly(_EMAIL.fullmatch)

    @cached_property
    def personal(self) -> bool:
        """Whether its cells are written as full names are."""
        return self.mostly(is_full_name)

    @cached_property
    def variety(self) -> float:
        """The part of its cells that differ."""
        return len(set(self.cells)) / max(len(self.cells), 1)

    @cached_property
    def aside(self) -> bool:
        """Whether it is a form's bookkeeping, a mark or a comment, rather than a choice."""
        if self.annex:
            return True
        if self.question and self.graded:
            return False
        remark = v.REMARK.occur(self.header) and not self.graded
        return v.BOOKKEEPING.are(self.header) or remark or self.emails


def is_full_name(cell: str) -> bool:
    if not _WORDS.fullmatch(cell):
        return False
    parts = cell.split()
    if cell.lower() == cell.upper():  # a script without capitals, which may lack spaces too
        return len(parts) > 1 or 1 < len(cell) < 5
    return len(parts) > 1 and parts[0][0].isupper() and parts[-1][0].isupper()


def names_in(columns: Iterable[Column]) -> Names:
    """Return the names that these columns' cells hold."""
    return Names(list({cell for column in columns for cell in column.cells}))


def item_of(column: Column, known: Names | None) -> str:
    """Return the item that a grid's column is about."""
    if known is not None:
        tails = [column.header.split(joint, 1)[-1] for joint in (" - ", ": ", ".", "_", "-")]
        for text in (column.header, column.label, *tails, *_LEVEL.split(column.label)):
            if known.has(text):
                return text
    return column.label


def items_of(columns: list[Column], known: Names | None) -> list[str]:
    """Return the same for a whole grid, less the parts that all its headers share."""
    items = [item_of(column, known) for column in columns]
    if len(items) < 2 or (known is not None and known.share(items)):
        return items
    if len({c.question for c in columns}) > 1:
        items = [c.header if c.is_prefixed else c.label for c in columns]
    parts = [item.split(" - ") for item in items]
    for end in (0, -1):
        while min(map(len, parts)) > 1 and len({own[end] for own in parts}) == 1:
            for own in parts:
                del own[end]
    return [" - ".join(own) for own in parts]


def profile(sheet: Sheet) -> list[Column]:
    """Describe each column that has a header or a cell."""
    found = []
    for number, (question, label) in enumerate(_split(sheet.header)):
        filled = np.flatnonzero(sheet.codes[:, number])
        # A run from the top shows repeats, and a spread shows what comes later.
        spread = filled[_SAMPLE :: len(filled) // _SAMPLE + 1]
        sample = sheet.decode(sheet.codes[np.concatenate([filled[:_SAMPLE], spread]), number])
        empty = {cell for cell in set(sample) if v.means_nothing(cell)}
        cells = [cell.strip() for cell in sample if cell not in empty]
        if sheet.header[number] or len(filled):
            found.append(Column(number, sheet.header[number], question, label, len(filled), cells))
    return _with_annexes(sheet, found)


def _with_annexes(sheet: Sheet, columns: list[Column]) -> list[Column]:
    """Mark the columns whose header extends another's, unless they are more of the same kind."""
    by_header = {column.header: column for column in columns}

    labels = {(column.question, column.label) for column in columns if column.question}

    def is_annex(column: Column) -> bool:
        if (column.question, column.label.partition(" - ")[2]) in labels:
            return True  # "Rank - Display Order - Dune", beside "Rank - Dune"
        joints = list(_JOINT.finditer(column.header))
        sides = [
            side for j in joints for side in (column.header[: j.start()], column.header[j.end() :])
        ]
        base = next((by_header[side] for side in sides if side and side in by_header), None)
        if base is None or v.numbered(column.header.replace(base.header, "", 1)):
            return False
        own, other = sheet.codes[:_SAMPLE, [column.number, base.number]].T
        kinds = {(c.numeric, c.graded, c.worded) for c in (column, base)}
        return (
            len(kinds) > 1
            or not column.cells
            or bool((own == other)[own > 0].sum() > 0.7 * np.count_nonzero(own))
        )

    return [replace(column, annex=True) if is_annex(column) else column for column in columns]


@lru_cache(maxsize=8)
def _split(headers: tuple[str, ...]) -> list[tuple[str, str]]:
    """Split each header into the question that it shares with others, and its own label."""
    pieces, families = [], defaultdict(list)
    for header in headers:
        bracketed = _PART.fullmatch(header)
        parts = [bracketed[1] or "?", bracketed[2]] if bracketed else _LEVEL.split(header)
        pieces.append(parts)
        if len(parts) > 1:
            families[parts[0]].append(parts[:-1])
    shared = {
        start: len(list(takewhile(lambda alike: len(set(alike)) == 1, zip(*family, strict=False))))
        for start, family in families.items()
        if len(family) > 1
    }
    return [
        (" - ".join(parts[:cut]), " - ".join(parts[cut:]))
        if len(parts) > 1 and (cut := shared.get(parts[0]))
        else ("", header)
        for header, parts in zip(headers, pieces, strict=True)
    ]


def locate(sheet: Sheet, wanted: str, option: str, log: Log) -> list[int]:
    """Return the columns that an option means: by header, letter or number; ranges; lists."""
    if (column := find_column(sheet, wanted)) is not None:
        return [column]
    if "," in wanted:
        return [c for part in wanted.split(",") for c in locate(sheet, part, option, log)]
    for joint in re.finditer("[:-]", wanted):
        first, last = (
            find_column(sheet, wanted[: joint.start()]),
            find_column(sheet, wanted[joint.end() :]),
        )
        if first is not None and last is not None:
            return list(range(first, last + 1) if first <= last else range(first, last - 1, -1))
    headings = [sheet.heading(c) for c in range(min(sheet.width, 12))]
    raise log.fatal(
        f"{sheet.place} has no column {words.quoted(wanted)}. "
        f"Its columns are {words.joined(headings, sheet.width)}.",
        Remedy("Name one of them", {option: Blank("COLUMN")}),
    )


def find_column(sheet: Sheet, wanted: str) -> int | None:
    """Return the one column that a header, a letter or a number means, if there is one."""
    wanted = wanted.strip()
    if wanted and sheet.header.count(wanted) > 1:
        return None  # only a letter or a number can tell them apart
    return _find_column(tuple(sheet.header), sheet.width, wanted)


@lru_cache(maxsize=1024)  # a preview asks for each column many times
def _find_column(header: tuple[str, ...], width: int, wanted: str) -> int | None:
    for names in (header, [label for _, label in _split(header)]):
        if wanted and (column := Names(names).find([wanted])[0]) != MISSING:
            return column
    return next((c for c in range(width) if wanted.upper() in (letter(c), str(c + 1))), None)


def address(sheet: Sheet, column: int) -> str:
    """Return a text by which `locate` finds this column."""
    texts = (sheet.header[column], letter(column), str(column + 1))
    return next((text for text in texts if find_column(sheet, text) == column), letter(column))


def addresses(sheet: Sheet, columns: list[int]) -> tuple[str, ...]:
    """Return the same for several columns, as a range if they are many and side by side."""
    if len(columns) > 3 and columns == list(range(columns[0], columns[-1] + 1)):
        ends = [letter(columns[0]), letter(columns[-1])]
        if [find_column(sheet, end) for end in ends] == [columns[0], columns[-1]]:
            return (":".join(ends),)
    return tuple(address(sheet, column) for column in columns)


def headings(sheet: Sheet, columns: list[int], most: int = 40) -> str:
    return words.joined([sheet.heading(c) for c in columns[:most]], len(columns))
