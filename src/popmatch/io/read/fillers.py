"""Answers such as "No preference", which fill a place on a form and name no item.

In a language that we lack, such an answer still shows itself: it is never anyone's first choice,
no other choice ever follows it, and it may stand twice in one list.
"""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids, Ints
from popmatch.errors import Remedy
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.names import tidy
from popmatch.io.read.tables.vocabulary import means_nothing

_SAMPLE = 200_000  # people
_ERROR = re.compile(
    r"#(N/[AD]|NV|[¡¿]?[A-ZÀ-Ý/0]{3,}[!?])"
)  # as a spreadsheet exports a failed formula


def without_fillers(
    start: Ints,
    item: Ids,
    tier: Ids | None,
    spellings: list[str],
    unlisted: list[int],
    place: Callable[[int], str],
    log: Log,
) -> list[int]:
    """Return `unlisted`, the spellings that no item table has, less those that mean no choice."""
    start = start[: _SAMPLE + 1]
    closers, repeaters = _closing(start, item[: start[-1]])
    among_words = not all(spellings[s].strip().isdecimal() for s in unlisted[:100])

    def is_filler(s: int) -> bool:
        zero = among_words and spellings[s] == "0"
        is_error = _ERROR.fullmatch(spellings[s].strip()) is not None
        return (
            zero or is_error or means_nothing(spellings[s]) or (s in closers and repeaters[s] > 1)
        )

    if fillers := list(filter(is_filler, unlisted)):
        texts = list(dict.fromkeys(tidy([spellings[s] for s in fillers])))
        shown = words.joined([words.quoted(text) for text in texts[:5]], len(texts), "or")
        log.warn(f"{shown} was read as no choice.", place=place(fillers[0]))
        unlisted = sorted(set(unlisted) - set(fillers))
    # Where everyone ranks everything, something may well be last on every list.
    partial = len(spellings) > np.diff(start).max(initial=0)
    often = max(4, (len(start) - 1) // 5)
    suspects = [s for s in unlisted if s in closers][:100]
    tied = _tied(start, item, tier) if suspects else set()
    for s in suspects:
        is_usual_end = partial and closers[s] >= often and s not in tied
        if is_usual_end or (repeaters[s] and closers[s] > 2):
            [text] = tidy([spellings[s]])
            log.warn(
                f"{words.quoted(text)} was read as an item, though it only ever ends a list.",
                Remedy("Read it as no choice", {"rename": (f"{text}=none",)}),
                place=place(s),
            )
    return unlisted


def _tied(start: Ints, item: Ids, tier: Ids | None) -> set[int]:
    """Return what someone ties with the entry before. Within a tie, coming last says nothing."""
    if tier is None:
        return set()
    is_tied = np.append(False, np.diff(tier[: start[-1]]) == 0)[: start[-1]]
    is_tied[start[start < start[-1]]] = False
    return set(np.unique(item[: start[-1]][is_tied]).tolist())


def _closing(start: Ints, item: Ids) -> tuple[dict[int, int], Counter[int]]:
    """Count the uses of what only ends lists, and the people who name each thing twice running."""
    follows = np.ones(len(item) + 1, np.bool_)  # whether an entry follows one of the same list
    follows[start] = False
    within, same = follows[1:-1], item[1:] == item[:-1]
    uses = np.bincount(item)
    uses[item[~follows[:-1]]] = uses[item[:-1][within & ~same]] = 0
    again = np.flatnonzero(within & same)
    owners = np.searchsorted(start, again, side="right")
    repeaters = Counter(s for s, _ in set(zip(item[again].tolist(), owners.tolist(), strict=True)))
    return {s: int(uses[s]) for s in np.flatnonzero(uses).tolist()}, repeaters
