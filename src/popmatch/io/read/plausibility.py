"""Warnings for a market that looks unlike any that people would make."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from popmatch.core.lists import Ids, Ints
from popmatch.errors import Blank, Remedy
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.sizes import name_and_size
from popmatch.words import listing, quoted

_FEWEST = 8  # people or items; among fewer, anything may be chance
_SAMPLE = 1000
_PART = re.compile(r"[][():*]| [-–] ")
_CHECK = "Check that the right columns were read as choices"


def warn_of_same_lists(start: Ints, item: Ids, tier: Ids | None, log: Log) -> None:
    """Such lists come from a form's default order, or from columns that are no choices."""
    people = len(start) - 1
    lists = Counter[tuple[bytes, bytes]]()
    for person in range(0, people, people // _SAMPLE + 1):
        first, end = start[person], start[person + 1]
        if end > first:
            ties = b"" if tier is None else (np.diff(tier[first:end]) == 0).tobytes()
            lists[item[first:end].tobytes(), ties] += 1
    if lists.total() >= _FEWEST and max(lists.values()) >= 0.9 * lists.total():
        log.warn("Nearly everyone has the same list.", _CHECK)


def warn_of_lone_items(item: Ids, log: Log) -> None:
    """Such items are more likely comments, times or ids."""
    uses = np.bincount(item[item >= 0])
    once, named = np.count_nonzero(uses == 1), np.count_nonzero(uses)
    if named >= _FEWEST and once > 0.75 * named:
        log.warn(f"{once:,} of the {named:,} items are named only once.", _CHECK)


def warn_of_telling_names(items: Sequence[str], copies: Sequence[object], log: Log) -> None:
    """An item's name may say that it is cancelled, or how many it takes.

    `copies` are those that the user gave, with `None` for an item that has none.
    """
    named = list(zip(items[:_SAMPLE], copies, strict=False))
    if sized := [name for name, given in named if given is None and name_and_size(name)]:
        log.warn(
            f"The size in a name such as {quoted(sized[0])} was not used, so it has 1 copy.",
            Remedy("Give the copies in a table of items", {"items": Blank("FILE")}),
        )
    closed = [name for name, given in named if given != 0 and _says_closed(name)]
    if closed:
        log.warn(
            f"{listing(closed)} can be given out, whatever the name says.",
            "To close an item, give it 0 copies",
        )


def _says_closed(name: str) -> bool:
    parts = _PART.split(name)
    return len(parts) > 1 and any(map(v.CLOSED.are, parts))


def warn_of_unlisted(unlisted: int, choices: int, table: str, log: Log) -> None:
    if 2 * unlisted > choices:
        log.warn(
            f"{unlisted:,} of the {choices:,} choices are not in {table}.",
            f"{_CHECK}, and that the two files belong together",
        )
