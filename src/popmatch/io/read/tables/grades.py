"""Turning ranks or scores into an order."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from popmatch import words
from popmatch.core.lists import Flags, Ids
from popmatch.errors import Blank, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import numbers
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.names import renamed
from popmatch.words import quoted

_LABELLED = re.compile(r"([0-9]{1,3}) ?[-–=:(] ?([^\W\d].*)")  # "5 - Very keen"
# "5 = favourite", "1 (least wanted)" or "3 points to your top"; but not "1 to 5 (best first)"
_LEGEND = re.compile(
    r"(?i)(?<!\w)(?<![0-9][-–])(?<![0-9] [-–] )(?<![0-9] to )(?<!top )([0-9]{1,3}) ?"
    r"(?:[=(]|(?:is|being|for|means|points? (?:to|for))\b) ?((?:[^\W\d]+ ?){1,3})"
)
_MOST_MARKS = 50  # different cells, in a grid of ticks
_CODES_FOR_BLANK = (99, 999, 9999)  # as statistics packages mark a missing answer


class Grades(NamedTuple):
    kind: str  # "rank" or "score"
    tier: Ids  # for each cell; lower is better
    chosen: Flags
    conflict: Flags


def figure(cell: str) -> float | None:
    """Return roughly the number or rank in a cell, by which to judge its column."""
    if found := numbers.readings(_unlabelled(cell)):
        return min(max(float(min(found.values())), -1e15), 1e15)
    return v.rank_in_words(cell)


def _unlabelled(cell: str) -> str:
    return found[1] if (found := _LABELLED.fullmatch(cell.strip())) else cell


def order(
    sheet: Sheet,
    codes: Ids,
    person: Ids,
    place: Callable[[int], str],
    options: ReadOptions,
    log: Log,
    *,
    header: str | None = None,
    question: str = "",
) -> Grades:
    """Order the cells `codes`, each of which is one person's grade for one item.

    `header` is that of the one column that holds them all, in the long layout, and `question`
    is what a grid's headers share.
    """
    texts, which = sheet.distinct(codes)

    def first(text: int) -> str:
        return place(int(np.argmax(which == text)))

    texts = _with_crosses(renamed(texts, options.rename, log), sheet.place, log)
    figures = numbers.parse(list(map(_unlabelled, texts)), options.decimal, first, log, points=True)
    figures = [None if v.means_nothing(t) else x for t, x in zip(texts, figures, strict=True)]
    values, stated = _values(texts, figures)
    worded = stated is not None
    conflict = np.array(list(map(v.CONFLICT.are, texts)), np.bool_)
    unread = [i for i, value in enumerate(values) if value is None and not conflict[i]]
    faulty = [i for i in unread if not v.means_nothing(texts[i])]
    verdicts = () if any(figures) or stated == "rank" else ("yes", "maybe", "no")
    for i in faulty:
        log.problem(
            f"{'' if log.full else first(i)}: {quoted(texts[i])} is not a rank or a score.",
            *(Remedy(f"Read it as {x}", {"rename": (f"{texts[i]}={x}",)}) for x in verdicts),
            Remedy("Give it a number", {"rename": Blank(f"{words.name(texts[i])}=N")}),
            Remedy("Or leave the column out", {"choice_columns": Blank("COLUMNS")}),
        )
    if unread:
        log.warn(f"{first(unread[0])}: {quoted(texts[unread[0]])} was read as not chosen.")
    scale = sorted({value for value in values if value is not None})
    levels = {value: level for level, value in enumerate(scale)}
    level = np.array([-1 if x is None else levels[x] for x in values], np.int32)[which]
    given = level >= 0
    if header is not None and stated is None:
        stated = "score" if v.SCORE.occur(header) else "rank" if _says_rank(header) else None
    labels = [f"{found[1]} = {found[2]}" for found in map(_LABELLED.fullmatch, texts) if found]
    legend = "; ".join([sheet.caption, header or question, *labels])
    if options.values is None and not worded and scale and (told := _told(legend, scale[-1])):
        stated, phrase = told
        if stated == "score":
            cause = f"the highest number was read as the best, because of {quoted(phrase)}."
            log.warn(cause, Remedy("Take 1 as the best", {"values": "rank"}), place=sheet.place)
    kind = options.values or stated or _evident(scale, level, person)
    if kind is None and not faulty:
        log.problem(
            f"{place(_unlike_ranks(scale, level, person))}: the numbers could be ranks, where 1 is"
            " best, or ratings, where the highest is best.",
            Remedy("Read them as ranks", {"values": "rank"}),
            Remedy("Read them as ratings", {"values": "score"}),
        )
    kind = kind or "rank"
    if len(scale) > 1 and scale[-1] in _CODES_FOR_BLANK and scale[-1] > 2 * scale[-2]:
        text = texts[values.index(scale[-1])].strip()
        log.warn(
            f"{quoted(text)} was read as a {kind}, though it lies far from all the others.",
            Remedy("Read it as not chosen", {"rename": (f"{text}=none",)}),
            place=sheet.place,
        )
    least = sum(value <= 0 for value in scale)  # the first level that is a choice
    zero = level == levels.get(Decimal(0), len(scale))
    if kind == "rank" and _counts_from_zero(person[given], zero[given], header is not None):
        least -= 1
        log.warn(f"{sheet.place}: everyone has one rank of 0, which was read as the best.")
    elif least and (kind == "rank" or scale[0] < 0):
        log.warn(f"{sheet.place}: a {kind} of 0 or less was read as not chosen.")
    return Grades(
        kind, level if kind == "rank" else len(scale) - level, level >= least, conflict[which]
    )


def _with_crosses(texts: list[str], place: str, log: Log) -> list[str]:
    """An X alone is a tick. Beside ticks it is a cross, and beside "Yes" it may be either."""
    crosses = [text for text in texts[:_MOST_MARKS] if text.strip() in ("x", "X")]
    yeses = [x for x in texts[:_MOST_MARKS] if x not in crosses and v.score_in_words(x) == 1]
    if not (crosses and yeses):
        return texts
    taken, other = ("yes", "no") if v.terms(yeses[0]) else ("no", "yes")
    log.warn(
        f"beside {quoted(yeses[0])}, {quoted(crosses[0])} was read as {taken}.",
        Remedy(f"Read it as {other}", {"rename": (f"x={other}",)}),
        place=place,
    )
    return [taken if text in crosses else text for text in texts]


def _told(legend: str, top: Decimal) -> tuple[str, str] | None:
    """Return "rank" or "score", and the phrase that shows it, if an end of the scale is named."""
    told = {}
    for found in _LEGEND.finditer(legend):
        number, is_best, is_worst = int(found[1]), v.BEST.occur(found[2]), v.WORST.occur(found[2])
        is_denied = {"not", "at"} & set(v.terms(found[2]))  # as in "1 for at least one"
        if (is_best or is_worst) and (number == 1) != (number == top) and not is_denied:
            # "Least favourite" has a word of each kind.
            told["score" if is_worst == (number == 1) else "rank"] = found[0].strip()
    return told.popitem() if len(told) == 1 else None


def _counts_from_zero(person: Ids, zero: Flags, long: bool) -> bool:
    """Whether 0 is the best rank. In a grid with no blanks, it stands for a blank instead."""
    if not zero.any() or (np.bincount(person, zero)[person] != 1).any():
        return False
    return long or bool(np.ptp(np.bincount(person)[person]))


def _says_rank(header: str) -> bool:
    """A "preference" of 5 may be a strong one, so that word settles nothing."""
    return v.RANK.occur(header) and not header.lower().startswith("pr")


def _values(
    texts: list[str], figures: list[Decimal | None]
) -> tuple[list[Decimal | None], str | None]:
    """Add the values that are written in words, and say which kind the words show them to be."""
    for kind, meaning in (("rank", v.rank_in_words), ("score", v.score_in_words)):
        worded = [meaning(t) if x is None else None for t, x in zip(texts, figures, strict=True)]
        # "Yes" has no place on a scale of numbers, whereas "1st" and 2 agree.
        if any(word is not None for word in worded) and (kind == "rank" or not any(figures)):
            pairs = zip(worded, figures, strict=True)
            return [x if word is None else Decimal(word) for word, x in pairs], kind
    return figures, None


def _evident(scale: list[Decimal], level: Ids, person: Ids) -> str | None:
    if all(0 <= value <= 1 for value in scale):
        return "score"
    return "rank" if _unlike_ranks(scale, level, person) < 0 else None


def _unlike_ranks(scale: list[Decimal], level: Ids, person: Ids) -> int:
    """Return a cell of someone whose grades are not 1 to k with no repeats; -1 if there is none."""
    cells = np.flatnonzero(level >= 0)
    cells = cells[np.argsort(person[cells].astype(np.int64) << 32 | level[cells], kind="stable")]
    expected = np.arange(len(cells)) - np.searchsorted(person[cells], person[cells]) + 1
    odd = np.array(scale, np.float64)[level[cells]] != expected
    return int(cells[odd.argmax()]) if odd.any() else -1
