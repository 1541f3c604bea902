"""Readings with a row for each person and item."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, product

import numpy as np

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.candidates.evidence import Candidate, Sample, said, without_repeats
from popmatch.io.read.tables.columns import Column
from popmatch.io.read.tables.grades import figure

_MOST_TRIED = 8  # columns, for each of person, item and grade
_TOP_ROWS, _MOST_ROWS = 60, 2000


def propose(sample: Sample, named: bool, unfit: set[Column]) -> Iterator[Candidate]:
    """Yield each person, item and grade. `named` says that the people's column is settled.

    `unfit` columns hold choices in another layout, so a repeated name is a second submission.
    """
    columns = [c for c in sample.names + sample.free if c.cells and c not in unfit]
    columns.sort(key=lambda c: c.number)
    grades = [c for c in columns if _says_grade(c) or ((c.graded or c.worded) and not c.aside)]
    grades = sorted((c for c in grades if not v.ITEM.are(c.header)), key=_says_grade, reverse=True)
    items = [c for c in columns if not (c.aside or c.worded or (c.graded and _says_grade(c)))]
    items = [c for c in items if 2 * c.filled >= len(sample.sheet) or not c.graded]
    items.sort(key=lambda c: (not sample.holds_items(c), not v.ITEM.occur(c.header), c.graded))
    for names in [sample.names] if named else [[c] for c in _people(sample, columns)]:
        if not names:
            continue
        rows = _Rows(sample.sheet, names)
        for item, grade in product(items[:_MOST_TRIED], grades[:_MOST_TRIED]):
            if len({item, grade, *names}) == len(names) + 2:
                found = rows.weigh([item, grade])
                yield found if named else replace(found, shape=found.shape - rows.doubt(item))


def as_long(sample: Sample, columns: list[Column]) -> Candidate:
    if len(columns) == 2 and columns[0].graded and not (columns[1].graded or columns[1].worded):
        columns = columns[::-1]  # the grade was named first, and can be nothing else
    return _Rows(sample.sheet, sample.names).weigh(columns)


def rows_of_some(sheet: Sheet, names: Sequence[Column]) -> Sheet:
    """Return every row of the people near the top, wherever in the table it stands."""
    if not names:
        return sheet.take(slice(_TOP_ROWS))
    codes = sheet.codes[:, names[-1].number]
    wanted = np.zeros(len(sheet.texts), np.bool_)
    wanted[codes[:_TOP_ROWS]] = True
    return sheet.take(np.flatnonzero(wanted[codes])[:_MOST_ROWS])


def _people(sample: Sample, columns: list[Column]) -> list[Column]:
    """Return the columns that may say who a row is, less those that only describe the named."""
    found = [c for c in columns if _may_be_people(c, first=c is columns[0])][:_MOST_TRIED]
    for names in [c for c in found if c.personal and not sample.holds_items(c)]:
        people = len(set(sample.cells(names)))
        if names in found and people < 0.9 * len(sample.rows):
            found = [c for c in found if c is names or len(set(sample.across([names, c]))) > people]
    return found


def _may_be_people(column: Column, first: bool) -> bool:
    if column.times or column.worded or _says_grade(column) or v.ITEM.occur(column.header):
        return False
    return first or not column.graded or v.ID.occur(column.header) or v.PERSON.occur(column.header)


def _says_grade(column: Column) -> bool:
    if column.graded or column.worded:
        return v.RANK.occur(column.header) or v.SCORE.occur(column.header)
    return v.SCORE.are(column.header)  # in words that we do not know, which must be refused


class _Rows:
    """The rows of some people, each row once."""

    def __init__(self, sheet: Sheet, names: list[Column]) -> None:
        self.names, self.sheet = names, rows_of_some(sheet, names)
        self.person, above = [], ""
        for parts in zip(*(said(self.sheet, column) for column in names), strict=True):
            above = " ".join(parts).strip() or above
            self.person.append(above)
        self.person = self.person or [""] * len(self.sheet)
        self._cells: dict[Column, list[str]] = {}

    def cells(self, column: Column) -> list[str]:
        if column not in self._cells:
            self._cells[column] = said(self.sheet, column)
        return self._cells[column]

    def weigh(self, columns: list[Column]) -> Candidate:
        """Each person names an item once and grades it; other people name the same items."""
        item, grade = columns[0], columns[-1]
        entries = defaultdict(list)
        rows = zip(self.person, self.cells(item), self.cells(grade), strict=True)
        for person, name, value in dict.fromkeys(rows):
            if name:
                entries[person].append((name, value))
        lists = [[name for name, _ in own] for own in entries.values()]
        fans = Counter(name for names in lists for name in set(names))
        recurring = sum(n for n in fans.values() if n > 1) / max(fans.total(), 1)
        shape = without_repeats(lists) * (0.2 + 0.8 * min(3 * recurring, 1))
        if shape > 0:
            shape *= _grade_fit([[value for _, value in own] for own in entries.values()])
            shape *= 0.7 if item.graded and not v.ITEM.occur(item.header) else 1
            shape *= 0.25 if item.times else 1
            shape *= min(
                1.5 * min(item.filled, grade.filled) / max(item.filled, grade.filled, 1), 1
            )
        elif _says_grade(grade) and not v.PERIOD.occur(item.header):  # again, for another day
            shape = 0
        says_item = v.ITEM.occur(item.header) or v.CHOICE.occur(item.header)
        wording = 0.5 * says_item + 0.5 * _says_grade(grade)
        items = item.cells
        if 4 * len(lists) > 3 * sum(map(len, lists)):  # hardly anyone has a second row
            says_grade = v.RANK.are(grade.header) or v.SCORE.are(grade.header)
            if says_grade and self.sheet.width < 4 and not v.CHOICE.occur(item.header):
                shape, wording = 0.5, 1
            else:
                shape, wording, items = -0.25, 0, []
        return Candidate("long", self.names, columns, items, shape, wording)

    def doubt(self, item: Column) -> float:
        """Return what speaks against this column of people: it follows the items, or is mixed."""
        runs = sum(1 for _ in groupby(self.person))
        scattered = runs > 1.5 * len(set(self.person))
        return 0.3 * (item.number < self.names[0].number) + 0.15 * scattered


def _grade_fit(lists: list[list[str]]) -> float:
    """Return 1 where each person ranks from 1 to k, less for scores, and little for a constant."""
    several = [values for values in lists if len(values) > 1]
    if not several:
        return 0

    def counts_up(values: list[str]) -> bool:
        figures = sorted(figure(value) or 0 for value in values)
        return figures[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(figures))

    ranked = sum(map(counts_up, several)) / len(several)
    varied = sum(len(set(values)) > 1 for values in several) / len(several)
    return max(ranked, 0.1 + 0.5 * min(2 * varied, 1))
