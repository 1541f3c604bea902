"""People's choices as a file spells them, and matching those spellings to items."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from statistics import median

import numpy as np

from popmatch import words
from popmatch.core.lists import Ids, Ints
from popmatch.errors import Remedy
from popmatch.io.read import plausibility
from popmatch.io.read.fillers import without_fillers
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.names import (
    MISSING,
    Names,
    first_spellings,
    keys,
    name_parts,
    renamed,
    tidy,
)
from popmatch.io.read.tables.register import Register
from popmatch.words import quoted

_MOST_COMPARED = 300  # items, each with every other
_MOST_STRAYS, _USUAL_DEMAND = 5, 4  # so few names with one use stand out, where most have so many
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
    conflicts: Mapping[Hashable, Sequence[str]] = field(default_factory=dict)  # items, as spelled
    settings: Mapping[str, object] = field(default_factory=dict)  # that repeat this reading
    rivals: Callable[[], Sequence[Remedy]] = list  # offers the other readings of the file


def match(
    choices: Choices, known: Names | None, table: str, options: ReadOptions, log: Log
) -> tuple[list[str], Ids]:
    """Return the items, and the item of each entry, or -1 where the entry is dropped.

    `known` holds the items of the item table, which messages call `table`.
    """
    spellings = renamed(choices.spellings, options.rename, log)
    for rename in options.rename:
        if rename not in log.renames_used:
            log.warn(f"Renaming {quoted(rename)} changed nothing: nobody chose that.")
    items = list(known.names) if known is not None else []
    number = np.array(known.find(spellings) if known else [MISSING] * len(spellings), np.int32)
    rest = np.flatnonzero(number == MISSING).tolist()
    uses = np.bincount(
        choices.item if rest else choices.item[:0], minlength=len(spellings)
    )  # of the rest
    if rest and not choices.declared:
        lists = (choices.start, choices.item, choices.tier)
        rest = without_fillers(*lists, spellings, rest, choices.place, log)
    if known and rest and number.max() == MISSING and (inner := _coded(spellings, rest, known)):
        example = f"{quoted(spellings[rest[0]])} as {quoted(items[inner[0]])}"
        log.warn(f"Each choice was matched to {table} by a part of it, such as {example}.")
        number[rest], rest = inner, []
    if known is not None:
        plausibility.warn_of_unlisted(int(uses[rest].sum()), len(choices.item), table, log)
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
    item = number[choices.item]
    if not choices.declared:
        plausibility.warn_of_same_lists(choices.start, item, choices.tier, log)
    if not choices.declared and known is None:
        plausibility.warn_of_lone_items(item, log)
    return items, item


def exclusions(choices: Choices, items: Sequence[str], log: Log) -> dict[Hashable, list[str]]:
    """Return the items with which each person has a conflict of interest."""
    if not choices.conflicts:
        return {}
    known = Names(items)
    spellings = list(dict.fromkeys(x for own in choices.conflicts.values() for x in own))
    number = dict(zip(spellings, known.find(spellings), strict=True))
    for text in [text for text in spellings if number[text] == MISSING]:
        number[text] = max(known.find(name_parts(text)))
    if unknown := [text for text in spellings if number[text] == MISSING]:
        log.warn(f"A conflict names {words.listing(unknown)}, which is not among the items.")
    found = {
        person: [items[b] for b in dict.fromkeys(map(number.__getitem__, own)) if b != MISSING]
        for person, own in choices.conflicts.items()
    }
    pairs = words.count(sum(map(len, found.values())), "pair")
    log.note("Conflicts", f"{pairs} of person and item, never assigned")
    return {person: own for person, own in found.items() if own}


def _coded(spellings: list[str], rest: list[int], known: Names) -> list[int]:
    """Return the items, if every choice is written as "P1 - Dune" and one of its parts is one."""
    found: list[int] = []
    for s in rest:
        parts = set(known.find(name_parts(spellings[s]))) - {MISSING}
        if len(parts) != 1:
            return []
        found += parts
    return found if len(set(found)) == len(set(keys([spellings[s] for s in rest]))) else []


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
    """With no item table, a name that only one person chose may be a slip, or a remark."""
    if len(labels) > _MOST_COMPARED:
        return
    chosen = Counter[str]()
    for label, times in zip(labels, uses.tolist(), strict=True):
        chosen[label] += times
    _warn_of_counters(list(chosen), log)
    twins = _warn_of_twins([label for label, _ in chosen.most_common()], log)
    # Names that differ in a number or a last letter are a series.
    series = {label: _SERIAL.sub("", label) for label in chosen}
    lone = [label for label, times in chosen.items() if times == 1 and label not in twins]
    stands_out = len(lone) <= _MOST_STRAYS and median(chosen.values()) >= _USUAL_DEMAND
    for label in lone:
        others = [x for x in chosen if chosen[x] > 1 and series[x] != series[label]]
        if near := get_close_matches(label, others, n=1, cutoff=0.9):
            _warn_of_two(label, near[0], log)
        elif stands_out and series[label] == label:
            log.warn(
                f"{quoted(label)} was read as an item, though only one person names it.",
                Remedy("Read it as no choice", {"rename": (f"{label}=none",)}),
            )


def _warn_of_twins(labels: list[str], log: Log) -> list[str]:
    """Name and return each that differs from an earlier one only by "&", or as "Chess club"."""
    first: dict[str, str] = {}
    names, twins = Names(labels), []
    for label, key in zip(labels, keys(labels), strict=True):
        plain = key.replace(" & ", " and ")
        start, _, last = plain.rpartition(" ")
        is_longer = v.ITEM.are(last) and names.has(start)
        if (other := first.setdefault(start if is_longer else plain, label)) != label:
            _warn_of_two(label, other, log)
            twins.append(label)
    return twins


def _warn_of_two(label: str, other: str, log: Log) -> None:
    log.warn(
        f"{quoted(label)} and {quoted(other)} were read as two items.",
        Remedy("Read them as one", {"rename": (f"{label}={other}",)}),
    )


def _warn_of_counters(labels: list[str], log: Log) -> None:
    """A form may show how many places are left, and so spell one item in many ways."""
    first: dict[str, str] = {}
    for label in labels:
        name, bracket, remark = label.partition("(")
        other = first.setdefault(name + bracket + re.sub("[0-9]+", "", remark), label)
        if other != label:
            log.warn(
                f"Names such as {quoted(other)} and {quoted(label)} were read as different items.",
                "If they are one, delete what is in brackets",
            )
            return


def _ask(
    choices: Choices,
    spellings: list[str],
    unknown: list[int],
    uses: Ints,
    known: Names,
    table: str,
    log: Log,
) -> None:
    mostly = 2 * uses[unknown].sum() > uses.sum()
    general: tuple[Remedy, ...] = (
        Remedy("Drop all unknown choices", {"unknown_choices": "drop"}),
        Remedy("Add all unknown choices as items", {"unknown_choices": "add"}),
        *(choices.rivals() if mostly else ()),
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
        times = f" ({uses[s]:,} times)" if uses[s] > 1 else ""
        problem = f"{choices.place(s)}: {quoted(text)}{times} is not in {table}."
        if (near := known.nearest(text)) is None:
            log.problem(problem, "Correct it, or add it there", *general)
        else:
            rename = Remedy(f"Read it as {quoted(near)}", {"rename": (f"{text}={near}",)})
            log.problem(f"{problem} Did you mean {quoted(near)}?", rename, *general)
        general = ()  # they settle every such choice, so are offered once
