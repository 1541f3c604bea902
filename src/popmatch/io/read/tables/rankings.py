"""Cells that hold several items: "Dune; Emma; Ulysses" or "Dune > Emma = Ulysses"."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.vocabulary import numbered, rank_in_words

Tiers: TypeAlias = list[list[str]]

_PLAIN_MARKS = (";", ">", "→", "|", "\n", "；")
_COMMON_MARKS = (",", "、", "，", " / ")  # which names hold too
_MARKS = _PLAIN_MARKS + _COMMON_MARKS
_LIST_NUMBER = re.compile(r"^[0-9]{1,3}[.):] +")
_RUN_ON = re.compile(r"1[.):] [^;>|\n,]+")  # "1. Dune 2. Emma"
_NEXT_NUMBER = re.compile(r" (?=[0-9]{1,3}[.):] )")
# "{Dune} {Emma}", as Moodle writes an ordering
_BRACED = re.compile(r"(?:\{[^{}]*\}[ ;,]*)+|(?:\[[^][]*\][ ;]*){2,}")
_PAIR = re.compile(r"([^=,]+)=>([^=,]+)(?:,|$)")  # "First=>Dune", from a matching question
_ARRAY = re.compile(r"\[(.*)\]")  # as a program prints a list
_ENCLOSED = re.compile(r"\{[^{}]*\}|\([^()]*\)")  # the same from a database, or as a tuple
_CONJUNCTION = re.compile(r"(?:^| )(?:and then|and|then|&|und|et) ")
_PLACED = re.compile(r"(.+?) ?(?:\(|: ?| - )([0-9]{1,2})\)?")  # "Dune (2)", "Dune: 2"
TIE_MARKS = (";", ",", "=", "|", "/", " or ")


def split(cells: Sequence[str], known: Names | None) -> list[Tiers]:
    """Split each cell into tiers of items, by the one mark that these cells use most."""
    if all(map(_ENCLOSED.fullmatch, filter(None, cells))) and any("," in cell for cell in cells):
        cells = [f"[{cell[1:-1]}]" if cell else "" for cell in cells]
    plain = {cell: _plain(cell) for cell in set(cells)}
    cells = [plain[cell] for cell in cells]
    sample = [cell for cell in cells[:1000] if known is None or not known.has(cell)]
    uses = {mark: sum(mark in cell for cell in sample) for mark in _MARKS}
    if any(uses[mark] for mark in _PLAIN_MARKS):
        uses |= {mark: uses[mark] // 3 for mark in _COMMON_MARKS}
    mark = max(_MARKS, key=uses.__getitem__)
    if not uses[mark]:
        parts = [part for cell in sample for part in cell.split()]
        spaced = all(map(str.isdecimal, parts)) if known is None else known.share(parts) > 0.8
        mark = " " if spaced else ";"
    tiers = {cell: _tiers(cell, mark, known) for cell in dict.fromkeys(cells)}
    if mark == "," and any(map(_CONJUNCTION.search, sample)):
        tiers = _without_conjunctions(tiers, known)
    tiers = _by_own_places(tiers, known) or tiers
    return [list(tiers[cell]) for cell in cells]


def _without_conjunctions(lists: dict[str, Tiers], known: Names | None) -> dict[str, Tiers]:
    """Read "Dune, Emma and Ulysses" as three items, and "Dune, War and Peace" as two."""
    earlier = {text for tiers in lists.values() for tier in tiers[:-1] for text in tier}
    items = known or Names([text for text in earlier if not _CONJUNCTION.match(text)])
    joined = sum(bool(tiers and _CONJUNCTION.search(tiers[-1][0])) for tiers in lists.values())
    # Where most lists end so and no table tells, one of the two may be named nowhere else.
    enough = 0.5 if known is None and 2 * joined > len(lists) else 1

    def pieces(text: str) -> list[str]:
        for joint in [] if items.has(text) else _CONJUNCTION.finditer(text):
            before, after = text[: joint.start()], text[joint.end() :]
            if not before:
                return pieces(after)
            if items.share([before, after]) >= enough:
                return [before, after]
        return [text]

    return {
        cell: [
            new
            for tier in tiers
            for new in ([tier] if len(tier) > 1 else [[piece] for piece in pieces(tier[0])])
        ]
        for cell, tiers in lists.items()
    }


def _by_own_places(lists: dict[str, Tiers], known: Names | None) -> dict[str, Tiers]:
    """Put lists such as "Dune (2); Emma (1)" in order, if every one is numbered from 1 to k."""
    ordered = {}
    for cell, tiers in lists.items():
        texts = [text for tier in tiers for text in tier]
        found = [m for m in map(_PLACED.fullmatch, texts) if m and not (known and known.has(m[0]))]
        items = {int(match[2]): match[1] for match in found}
        if sorted(items) != list(range(1, len(texts) + 1)) or len(set(items.values())) < len(items):
            return {}
        ordered[cell] = [[items[place]] for place in sorted(items)]
    return ordered if any(len(tiers) > 1 for tiers in ordered.values()) else {}


def _plain(cell: str) -> str:
    """Rewrite a list that has no single mark between its items."""
    if _RUN_ON.fullmatch(cell):
        return _NEXT_NUMBER.sub(";", cell)
    if _BRACED.fullmatch(cell):
        inside = r"\[(.*?)\]" if cell[0] == "[" else r"\{(.*?)\}"
        return "".join(f"{item};" for item in re.findall(inside, cell))
    if "=>" in cell and not _PAIR.sub("", cell) and (items := _by_place(_PAIR.findall(cell))):
        return "".join(f"{item};" for item in items)
    if array := _ARRAY.fullmatch(cell):
        parts = re.findall(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]+))""", array[1])
        return "".join(f"{''.join(spellings)};" for spellings in parts)
    return cell.replace("->", ">")


def _by_place(pairs: list[tuple[str, str]]) -> list[str]:
    """Return the items in order, if one side of every pair is a place."""
    for sides in (pairs, [pair[::-1] for pair in pairs]):
        placed = [(found[0], item) for place, item in sides if (found := numbered(place))]
        if len(dict(placed)) == len(pairs) and all(_is_place(place) for place, _ in sides):
            return [item for _, item in sorted(placed)]
    return []


def _is_place(text: str) -> bool:
    return text.isdecimal() or rank_in_words(text) is not None


def _tiers(cell: str, mark: str, known: Names | None) -> Tiers:
    parts = _rejoined(cell.split(mark), mark, known)
    if parts and all(map(_LIST_NUMBER.match, parts)) and not (known and known.has(parts[0])):
        parts = [_LIST_NUMBER.sub("", part) for part in parts]
    return [
        _rejoined(part.split("="), "=", known) if "=" in part[1:-1] else [part] for part in parts
    ]


def _rejoined(pieces: list[str], mark: str, known: Names | None) -> list[str]:
    """Strip the pieces, and put together again any item whose own name holds the mark."""
    parts, start = [], 0
    while start < len(pieces):
        end = start + 1
        if known is not None and mark in known.characters:
            ends = range(min(start + 6, len(pieces)), end, -1)
            end = next((e for e in ends if known.has(mark.join(pieces[start:e]))), end)
        parts.append(mark.join(pieces[start:end]).strip())
        start = end
    return [part for part in parts if part]


def tied(cell: str, known: Names) -> list[str]:
    """Return the items in one choice's cell: several, if it is a list of nothing but items."""
    for mark in TIE_MARKS:
        if mark in cell and not known.has(cell):
            parts = _rejoined(cell.split(mark), mark, known)
            if known.share(parts) == 1:
                return parts
    return [cell]
