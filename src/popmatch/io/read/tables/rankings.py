"""Cells that hold several items: "Dune; Emma; Ulysses" or "Dune > Emma = Ulysses"."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from popmatch.io.read.tables.names import Names

Tiers: TypeAlias = list[list[str]]

_MARKS = (";", ">", "|", "\n", ",")
_LIST_NUMBER = re.compile(r"^[0-9]{1,3}[.):] +")
_RUN_ON = re.compile(r"1[.):] [^;>|\n,]+")  # "1. Dune 2. Emma"
_NEXT_NUMBER = re.compile(r" (?=[0-9]{1,3}[.):] )")
_BRACED = re.compile(r"(?:\{[^{}]*\}[ ;,]*)+")  # "{Dune} {Emma}", as Moodle writes an ordering
_ARRAY = re.compile(r"\[(.*)\]")  # as a program prints a list


def split(cells: Sequence[str], known: Names | None) -> list[Tiers]:
    """Split each cell into tiers of items, by the one mark that these cells use most."""
    cells = list(map(_plain, cells))
    sample = [cell for cell in cells[:1000] if known is None or not known.has(cell)]
    uses = {mark: sum(mark in cell for cell in sample) for mark in _MARKS}
    uses[","] //= 3 if any(uses[mark] for mark in _MARKS[:-1]) else 1  # names hold commas too
    mark = max(_MARKS, key=uses.__getitem__)
    if not uses[mark]:
        parts = [part for cell in sample for part in cell.split()]
        spaced = all(map(str.isdecimal, parts)) if known is None else known.share(parts) > 0.8
        mark = " " if spaced else ";"
    return [_tiers(cell, mark, known) for cell in cells]


def _plain(cell: str) -> str:
    """Rewrite a list that has no single mark between its items."""
    if _RUN_ON.fullmatch(cell):
        return _NEXT_NUMBER.sub(";", cell)
    if _BRACED.fullmatch(cell):
        return "".join(f"{item};" for item in re.findall(r"\{(.*?)\}", cell))
    if array := _ARRAY.fullmatch(cell):
        items = re.findall(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]+))""", array[1])
        return "".join(f"{''.join(spellings)};" for spellings in items)
    return cell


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
    for mark in ";,=|/":
        if mark in cell and not known.has(cell):
            parts = _rejoined(cell.split(mark), mark, known)
            if known.share(parts) == 1:
                return parts
    return [cell]
