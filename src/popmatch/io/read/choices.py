"""People's choices as a file spells them, and matching those spellings to items."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids, Ints
from popmatch.errors import Remedy
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.names import MISSING, Names, first_spellings, keys, tidy
from popmatch.io.read.tables.register import Register
from popmatch.io.read.tables.vocabulary import means_nothing
from popmatch.words import quoted

_MOST_COMPARED = 300  # items, each with every other
_SERIAL = re.compile(r"[0-9]+|\b([A-Za-z]|[IVX]+)$")


@dataclass(frozen=True)
class Choices:
    """Raw lists, as `assemble` takes them, except that each item is a position in `spellings`."""

    people: Sequence[Hashable]
    spellings: list[str]
    start: Ints
    item: Ids
    tier: Ids | None
    how: str  # how they were read, to follow the file's name
    place: Callable[[int], str]  # where a spelling first occurs
    declared: bool = False  # whether the file lists its items, so that each spelling is one
    register: Register | None = None


def match(
    choices: Choices, known: Names | None, table: str, options: ReadOptions, log: Log
) -> tuple[list[str], Ids]:
    """Return the items, and the item of each entry, or -1 where the entry is dropped.

    `known` holds the items of the item table, which messages call `table`.
    """
    spellings = _renamed(choices.spellings, options.rename, log)
    items = list(known.names) if known is not None else []
    number = np.array(known.find(spellings) if known else [MISSING] * len(spellings), np.int32)
    uses = np.bincount(choices.item, minlength=len(spellings))
    rest = np.flatnonzero(number == MISSING).tolist()
    if not choices.declared and (gaps := [s for s in rest if means_nothing(spellings[s])]):
        texts = list(dict.fromkeys(tidy([spellings[s] for s in gaps])))
        shown = words.joined([quoted(text) for text in texts[:5]], len(texts), "or")
        log.warn(f"{choices.place(gaps[0])}: {shown} was read as no choice.")
        rest = sorted(set(rest) - set(gaps))
    if known and rest and number.max() == MISSING and (inner := _coded(spellings, rest, known)):
        example = f"{quoted(spellings[rest[0]])} as {quoted(items[inner[0]])}"
        log.warn(f"Each choice was matched to {table} by a part of it, such as {example}.")
        number[rest], rest = inner, []
    if known is not None and options.unknown_choices != "add":
        rest = [s for s in rest if uses[s]]
        if rest and options.unknown_choices is None:
            _ask(choices, spellings, rest, uses, known, table, log)
        elif rest:
            log.warn(
                f"Dropped {words.count(int(uses[rest].sum()), 'choice')} not in {table}: "
                f"{words.listing([spellings[s].strip() for s in rest])}."
            )
    elif rest:
        labels = _labels(choices, spellings, rest, uses, log)
        added = {label: b for b, label in enumerate(dict.fromkeys(labels), len(items))}
        number[rest] = [added[label] for label in labels]
        items += added
        if known is not None:
            log.warn(f"Added items that are not in {table}: {words.listing(list(added))}.")
    return items, number[choices.item]


def _coded(spellings: list[str], rest: list[int], known: Names) -> list[int]:
    """Return the items, if every choice is written as "P1 - Dune" and one of its parts is one."""
    found: list[int] = []
    for s in rest:
        parts = set(known.find(re.split(r" [-–] |[:.)] ", spellings[s], maxsplit=1))) - {MISSING}
        if len(parts) != 1:
            return []
        found += parts
    return found if len(set(found)) == len(set(keys([spellings[s] for s in rest]))) else []


def _renamed(spellings: list[str], renames: tuple[str, ...], log: Log) -> list[str]:
    if not renames:
        return spellings
    spelled = keys(spellings)
    new: dict[str, str] = {}
    present = set(spelled)
    for rename in renames:
        # Either name may itself hold an equals sign.
        cuts = [(rename[:i], rename[i + 1 :]) for i, sign in enumerate(rename) if sign == "="]
        found = {key: to for old, to in cuts for key in keys([old]) if key in present}
        if not found:
            log.warn(f"Renaming {quoted(rename)} changed nothing: nobody chose that.")
        new |= found
    return [new.get(key, text) for key, text in zip(spelled, spellings, strict=True)]


def _labels(
    choices: Choices, spellings: list[str], rest: list[int], uses: Ints, log: Log
) -> list[str]:
    """Name the items that no table lists. The commonest of several spellings wins."""
    if choices.declared:
        return [spellings[s] for s in rest]
    commonest = first_spellings(
        spellings[s] for s in sorted(rest, key=(-uses).tolist().__getitem__)
    )
    labels = [commonest[spellings[s]] for s in rest]
    typed = tidy([spellings[s] for s in rest])
    merged = {
        (text, label): None for text, label in zip(typed, labels, strict=True) if text != label
    }
    if merged:
        shown = [f"{quoted(text)} as {quoted(label)}" for text, label in list(merged)[:3]]
        log.warn(f"Spellings of one item were merged: {words.joined(shown, len(merged))}.")
    _warn_of_slips(labels, uses[rest], log)
    return labels


def _warn_of_slips(labels: list[str], uses: Ints, log: Log) -> None:
    """With no item table, a name that one person chose and that is nearly another may be a slip."""
    if len(labels) > _MOST_COMPARED:
        return
    chosen = Counter[str]()
    for label, times in zip(labels, uses.tolist(), strict=True):
        chosen[label] += times
    # Names that differ in a number or a last letter are a series.
    series = {label: _SERIAL.sub("", label) for label in chosen}
    for label in (label for label, times in chosen.items() if times == 1):
        others = [x for x in chosen if chosen[x] > 1 and series[x] != series[label]]
        for near in get_close_matches(label, others, n=1, cutoff=0.9):
            log.warn(
                f"{quoted(label)} and {quoted(near)} were read as two items.",
                Remedy("Read them as one", {"rename": (f"{label}={near}",)}),
            )


def _ask(
    choices: Choices,
    spellings: list[str],
    unknown: list[int],
    uses: Ints,
    known: Names,
    table: str,
    log: Log,
) -> None:
    general: tuple[Remedy, ...] = (
        Remedy("Drop all unknown choices", {"unknown_choices": "drop"}),
        Remedy("Add all unknown choices as items", {"unknown_choices": "add"}),
    )
    texts = tidy([spellings[s] for s in unknown])
    seen = set()
    for s, text, key in zip(unknown, texts, keys(texts), strict=True):
        if key in seen:
            continue
        seen.add(key)
        if log.full:
            log.problem(text)
            continue
        times = f" ({uses[s]:,} times)" * int(uses[s] > 1)
        problem = f"{choices.place(s)}: {quoted(text)}{times} is not in {table}."
        if (near := known.nearest(text)) is None:
            log.problem(problem, "Correct it, or add it there", *general)
        else:
            rename = Remedy(f"Read it as {quoted(near)}", {"rename": (f"{text}={near}",)})
            log.problem(f"{problem} Did you mean {quoted(near)}?", rename, *general)
        general = ()  # they settle every such choice, so are offered once
