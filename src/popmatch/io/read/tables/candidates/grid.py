"""Readings with a column for each item, whose cells are ranks or scores."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.candidates.evidence import Candidate, Sample, without_repeats
from popmatch.io.read.tables.columns import Column, item_of
from popmatch.io.read.tables.grades import figure

_MOST_DROPPED = 12  # columns, in search of ranks
_CLOSED_SCALE = 10  # the top of a scale that a form fixes, as with stars
_MOST_WORDS = 5  # on a scale
_FEWEST = 5  # rows, from which a column can be told to be unlike the rest
_DOUBT = 0.25  # of shape: enough to bring two readings within a question of each other


def propose(sample: Sample) -> Iterator[Candidate]:
    """Yield the grades under each question: all of them, and those that fit one scale."""
    questions = defaultdict(list)
    for column in sample.free:
        if column.header and (_is_listed(sample, column) or _may_be_an_item(column)):
            questions[column.question].append(column)
    for kind in ("graded", "worded"):
        members = {question: _members(sample, own, kind) for question, own in questions.items()}
        if joined := _across_prefixes(sample, [columns for columns in members.values() if columns]):
            yield (whole := as_grid(sample, joined))
            if whole.shape == 1 or sample.agreement(whole.items) == 1:
                continue
        asked = []
        for question, columns in members.items():
            if columns:
                yield from _subsets(sample, columns, questions[question])
                asked += columns if question else []
        # Items may stand under several headings, such as "Sports" and "Arts".
        if len({c.question for c in asked}) > 1 and len({c.label for c in asked}) == len(asked):
            yield as_grid(sample, sorted(asked, key=lambda c: c.number))


def _across_prefixes(sample: Sample, families: list[list[Column]]) -> list[Column]:
    """Return the columns, if "Art - Clay" and "Art - Ink" are items beside "Chess"."""
    columns = sorted((c for family in families for c in family), key=lambda c: c.number)
    prefixed = [c for c in columns if c.question]
    if len(families) < 2 or not prefixed or not all(c.is_prefixed for c in prefixed):
        return []
    if any(rank_fit(sample, family) == 1 for family in families):
        return []
    if any(c.graded for c in columns) and not sample.scored:
        ranked = _ranked_subsets(sample, columns)
        if ranked and len({c.question for c in ranked[0]}) > 1:
            return ranked[0]
    listed = [c for c in columns if sample.known and sample.known.has(c.header)]
    if set(prefixed) <= set(listed):
        return listed
    strays = _strays(sample, columns)
    kept = [c for c in columns if c not in strays]
    # What most columns share is a question, in whatever language.
    sizes = Counter(c.question for c in kept if c.question)
    asks = any(_is_a_question(prefix) or 2 * size > len(kept) for prefix, size in sizes.items())
    return [] if asks or not sizes else kept


def _is_a_question(text: str) -> bool:
    words = (v.CHOICE, v.RATING, v.ITEM, v.PERIOD)
    return len(text.split()) > 3 or bool(v.numbered(text)) or any(w.occur(text) for w in words)


def as_grid(sample: Sample, columns: list[Column]) -> Candidate:
    items = [item_of(c, sample.known) for c in columns]
    filled = [c for c in columns if c.cells]
    if not all(c.graded or c.worded for c in filled) and not any(c.graded for c in filled):
        shape = 0.4 if _share_a_scale(sample, filled) else -1.0
    elif len(filled) == 1 and not any(c.placed or c.question for c in filled):
        shape = 0
    elif any(c.placed for c in filled):
        shape = max(rank_fit(sample, columns), 0.65)
    else:
        shape = max(rank_fit(sample, columns), _scale_fit(sample, filled))
    return Candidate("grid", sample.names, columns, items, shape, grid_wording(columns))


def grid_wording(columns: list[Column]) -> float:
    question = columns[0].question
    if v.CHOICE.occur(question) or any(c.placed for c in columns):
        return 1
    return 0.5 if question else 0.25


def rank_fit(sample: Sample, columns: list[Column]) -> float:
    """Return 1 if every row ranks from 1 to k, falling to 0 where half of them do not."""
    ranks = _ranks(sample, columns)
    answered = ranks.any(axis=1)
    if not answered.any() or ranks.max() < 2:
        return 0
    return max(1 - 2 * float((_misfits(ranks)[answered] > 0).mean()), 0)


def _is_listed(sample: Sample, column: Column) -> bool:
    return sample.known is not None and sample.known.has(item_of(column, sample.known))


def _may_be_an_item(column: Column) -> bool:
    numbered_choice = column.ordinal if not column.stem else v.CHOICE.occur(column.stem)
    return not (column.annex or column.emails or column.times or numbered_choice)


def _is_bookkeeping(sample: Sample, column: Column) -> bool:
    figures = (v.COPIES, v.COST, v.EMAIL, v.NAME, v.PERSON)
    labelled = not column.question and any(words.are(column.header) for words in figures)
    return (column.aside or labelled) and not _is_listed(sample, column)


def _members(sample: Sample, family: list[Column], kind: str) -> list[Column]:
    """Return a question's columns that hold one `kind` of grade, and any that nobody filled."""
    scaled = _in_other_words(sample, family) if kind == "worded" else []
    grades = [c for c in family if getattr(c, kind) or c in scaled]
    grades = [c for c in grades if not _is_bookkeeping(sample, c)]
    if sum(c.placed for c in grades) > 1:  # beside "1st" and "2nd", bare numbers are no ranks
        grades = [c for c in grades if c.placed or c.question or _is_listed(sample, c)]
    if not grades or (kind == "worded" and grades[0].question and any(c.graded for c in family)):
        return []
    listed = [c for c in family if _is_listed(sample, c)]
    scale = {cell for column in grades for cell in sample.cells(column)} - {""}
    first, last = grades[0].number, grades[-1].number
    complete = sample.known is not None and len(listed) >= len(sample.known)

    def belongs(column: Column) -> bool:
        if column in listed or complete:
            return column in listed
        if column.question:  # a cell that is no grade must be refused, unless it is a write-in
            unlike = scale.isdisjoint(sample.cells(column)) and not (column.graded or column.worded)
            return not (column.cells and unlike)
        if not column.cells:  # nobody chose this item
            return not listed and first - 1 <= column.number and not _is_bookkeeping(sample, column)
        called_otherwise = getattr(column, kind) and _is_bookkeeping(sample, column)
        return column in grades or (called_otherwise and first < column.number < last)

    return [c for c in family if belongs(c)] if not listed or set(listed) & set(grades) else []


def _in_other_words(sample: Sample, family: list[Column]) -> list[Column]:
    """Return the columns that share a scale of words, whether we know those or not."""
    texts = [c for c in family if c.cells and not (c.graded or sample.holds_items(c))]
    scales = {c: set(sample.cells(c)) - {""} for c in texts}
    scales = {c: scale for c, scale in scales.items() if len(scale) <= _MOST_WORDS}
    uses = Counter(word for scale in scales.values() for word in scale)
    found = [c for c, scale in scales.items() if all(uses[word] > 1 for word in scale)]
    return found if _share_a_scale(sample, found) else []


def _share_a_scale(sample: Sample, columns: list[Column]) -> bool:
    """Whether a few words fill these columns, and recur along a row as choices would not."""
    rows = [[cell for cell in row if cell] for row in sample.across(columns)]
    words = {cell for row in rows for cell in row}
    return len(columns) > 2 and len(words) <= _MOST_WORDS and without_repeats(rows) < 0


def _subsets(sample: Sample, columns: list[Column], family: list[Column]) -> Iterator[Candidate]:
    """Yield the columns, and the ways to leave out an age, a class or a mark among them."""
    whole = as_grid(sample, columns)
    if columns[0].question or whole.shape == 1:
        yield whole
        return
    may_be_ranks = any(c.graded for c in columns) and not sample.scored
    wider = [c for c in family if c in columns or c.graded]  # an item may be called "Time"
    if may_be_ranks and (
        ranked := _ranked_subsets(sample, columns) or _ranked_subsets(sample, wider)
    ):
        # A few rows of ratings can look like ranks by chance.
        pairs = np.count_nonzero(_ranks(sample, ranked[0]) > 1)
        for subset in ranked:
            found = as_grid(sample, subset)
            yield replace(found, shape=found.shape * min(0.4 + pairs / 10, 1))
    strays = _strays(sample, columns)
    worst = max(strays.values(), default=0)
    yield replace(whole, shape=whole.shape - worst)
    for most in sorted({0, _DOUBT}):
        kept = [c for c in columns if strays.get(c, 0) <= most]
        if 1 < len(kept) < len(columns):
            found = as_grid(sample, kept)
            yield replace(found, shape=found.shape - max(strays.get(c, 0) for c in kept))


def _values(sample: Sample, columns: list[Column]) -> NDArray[np.float64]:
    """Return the sample's grades, with 0 for a cell that holds none."""
    rows = sample.across(columns)
    value = {cell: figure(cell) or 0 for cell in {cell for row in rows for cell in row}}
    return np.array([[value[cell] for cell in row] for row in rows], np.float64)


def _ranks(sample: Sample, columns: list[Column]) -> NDArray[np.int64]:
    """Return the same as ranks. Whatever cannot be one is two past the last."""
    values = _values(sample, columns)
    possible = (values == values.round()) & (values >= 0) & (values <= len(columns))
    return np.where(possible, values, len(columns) + 2).astype(np.int64)


def _tallies(ranks: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return how often each row gives each rank, and the k up to which it gives them all."""
    uses = np.zeros((len(ranks), ranks.max() + 2), np.int64)
    np.add.at(uses, (np.arange(len(ranks))[:, None], ranks), 1)
    return uses, np.argmin(uses[:, 1:] > 0, axis=1)


def _misfits(ranks: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return how many cells each row has beyond a ranking from 1 to k."""
    return np.asarray(np.count_nonzero(ranks, axis=1) - _tallies(ranks)[1])


def _ranked_subsets(sample: Sample, columns: list[Column]) -> list[list[Column]]:
    """Return the ways to make nearly every row a ranking, by dropping columns that spoil most.

    Dropping a cell removes a misfit if its rank is a repeat or lies past the row's k. Otherwise
    it breaks the ranking there, and each later rank becomes one.
    """
    ranks, kept = _ranks(sample, columns), np.ones(len(columns), np.bool_)
    fixed = np.array([_is_listed(sample, column) for column in columns])
    for _ in range(_MOST_DROPPED):
        left = ranks * kept
        uses, k = _tallies(left)
        spare = (np.take_along_axis(uses, left, axis=1) > 1) | (left > k[:, None])
        gain = np.where(left > 0, np.where(spare, 1, left - k[:, None]), 0).sum(axis=0)
        # One person's slip is no reason to drop an item.
        gain[fixed | (gain < 2) | (3 * gain < np.count_nonzero(left, axis=0))] = 0
        if gain.max() <= 0:
            break
        kept[len(gain) - 1 - gain[::-1].argmax()] = False
    subsets = [kept]
    for dropped in np.flatnonzero(~kept):  # it may serve as well as one that was kept
        for twin in np.flatnonzero(
            kept & ~fixed & ((ranks == ranks[:, [dropped]]).mean(axis=0) > 0.7)
        ):
            subsets.append(kept.copy())
            subsets[-1][[dropped, twin]] = True, False
    found = [[c for c, keep in zip(columns, subset, strict=True) if keep] for subset in subsets]
    return [subset for subset in found if len(subset) > 1 and rank_fit(sample, subset) >= 0.8]


def _scale_fit(sample: Sample, columns: list[Column]) -> float:
    """Scores say less than ranks do, and two values, as in yes and no, say least."""
    scale = {cell for column in columns for cell in sample.cells(column)} - {""}
    if len(scale) < 3:
        return 0.2
    evident = all(c.worded for c in columns) or _values(sample, columns).max() <= 1
    return 0.6 if evident else 0.4


def _strays(sample: Sample, columns: list[Column]) -> dict[Column, float]:
    """Return the columns that are off the scale of the rest: 1 if plainly, `_DOUBT` if maybe."""
    if not any(c.graded for c in columns):
        return _other_questions(sample, columns)
    columns = [c for c in columns if c.cells]
    values = _values(sample, columns)
    shared_out = len(values) > 2 and not np.ptp(values.sum(axis=1))  # everyone has the same points
    if (shared_out and np.ptp(values, axis=0).all()) or values.max() <= 1:
        return {}
    listed = np.array([_is_listed(sample, column) for column in columns])
    tops = values.max(axis=0)
    # The scale is that of the item table's items, or else that which most columns keep to.
    alike = (tops[:, None] <= 1.7 * tops) & (tops <= 1.7 * tops[:, None])
    core = listed if listed.any() else alike[np.lexsort([tops, -alike.sum(axis=1)])[0]]
    top = float(np.median(tops[core]))
    whole = top > 1 and (values[:, core] % 1 == 0).mean() > 0.5
    # Few rows may not show all of a scale, and an open one has no top to go by.
    reach = top * (1 + 1.5 / len(values)) + (top > 1) if top <= _CLOSED_SCALE else 10 * top
    reach = max(reach, _CLOSED_SCALE) if len(values) < _FEWEST else reach
    off = ((values > reach) | (whole & (values % 1 > 0))).sum(axis=0)
    off = off / np.maximum(np.count_nonzero(values, axis=0), 1)
    found = {}
    for i in np.flatnonzero(~listed).tolist():
        column, own = columns[i], values[:, i]
        others = values[:, (off <= 0.15) & (np.arange(len(columns)) != i)]
        asked = column.header.endswith("?") or _is_bookkeeping(sample, column)
        asked = asked or v.COHORT.are(column.header)
        if off[i] > 0.4 or _counts_rows(own):
            found[column] = 1.0
        elif off[i] > 0.15 or asked or _is_a_trait(own, others):
            found[column] = _DOUBT
    return found


def _other_questions(sample: Sample, columns: list[Column]) -> dict[Column, float]:
    """Return the same for grades in words: "Paid" with yes and no, beside items with ticks."""
    scales = {column: set(sample.cells(column)) - {""} for column in columns}
    uses = Counter(word for scale in scales.values() for word in scale)
    asked = [c for c in columns if c.header.endswith("?") or v.PAPERWORK.occur(c.header)]
    found = dict.fromkeys(asked, _DOUBT) if 2 * len(asked) < len(columns) else {}
    if max(uses.values(), default=0) > 1:
        for column, scale in scales.items():
            if len(scale) > 1 and all(uses[word] == 1 for word in scale):
                found[column] = 1.0
    return {column: doubt for column, doubt in found.items() if not _is_listed(sample, column)}


def _counts_rows(own: NDArray[np.float64]) -> bool:
    return len(own) >= _FEWEST and bool((np.diff(own[:_FEWEST]) == 1).all())


def _is_a_trait(own: NDArray[np.float64], others: NDArray[np.float64]) -> bool:
    """Whether everyone has a value here, as they have a floor or a year, and it is no grade."""
    scale = np.unique(others[others != 0])
    if len(own) < _FEWEST or not own.all() or not len(scale):
        return False
    if not np.ptp(own):
        return len(own) > 5
    closed = len(scale) <= _CLOSED_SCALE and np.count_nonzero(others) >= 2 * len(scale)
    foreign = np.count_nonzero(~np.isin(own, scale) & (own < scale[-1]))
    # Where people grade only a few items, they would not all grade one that none of them likes.
    unloved = own.max() < scale[-1] and (others != 0).mean() < 0.7
    return bool(unloved or (closed and foreign >= max(len(own) / 5, 2)))
