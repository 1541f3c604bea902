"""Telling what kind of file a source is. Its content decides, since names often mislead."""

import json
import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from popmatch.errors import InputError
from popmatch.io.read import limits
from popmatch.io.read.cells import delimited, frames, workbook
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.cells.text import decode
from popmatch.io.read.problems import Log
from popmatch.io.read.sources import Source, fetch, is_frame
from popmatch.words import quoted

PREFLIB_SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")


class Book(NamedTuple):
    place: str
    sheets: list[Sheet]


class Json(NamedTuple):
    place: str
    doc: Any


class PrefLib(NamedTuple):
    place: str
    text: str
    suffix: str


Content: TypeAlias = Book | Json | PrefLib


def open_source(
    source: Source, log: Log, encoding: str | None = None, separator: str | None = None
) -> Content:
    if is_frame(source):
        sheet = frames.sheet_of(source)
    else:
        file = fetch(source)
        if workbook.is_workbook(file):
            sheets = workbook.sheets(file, log)
            return Book(file.place, list(map(delimited.from_one_column, sheets)))
        text, encoding = decode(file, encoding, log)
        if file.suffix == ".json" or re.match(r'\s*(\{\s*["}]|\[\s*[\[{])', text):
            return Json(file.place, _parse_json(file.place, text, log))
        if file.suffix in PREFLIB_SUFFIXES or re.match(r"\s*# (FILE NAME|DATA TYPE):", text):
            return PrefLib(file.place, text, file.suffix)
        place, title = file.place, Path(file.name).stem
        del file  # a large file's bytes need not stay beside its text
        sheet = delimited.parse(place, text, separator, log)
        sheet = replace(sheet, form=f"{encoding}, {sheet.form}", title=title)
    if not len(sheet):
        raise log.fatal(f"{sheet.place} is empty.", "Save or export it again.")
    return Book(sheet.place, [sheet])


def _parse_json(place: str, text: str, log: Log) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            for key, times in Counter(key for key, _ in pairs).items():
                if times > 1:
                    log.problem(f"{place}: the key {quoted(key)} is given twice.", "Keep one.")
        return found

    limits.require(_depth(text), limits.NESTING, "levels of nesting", place)
    try:
        doc = json.loads(
            text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=mapping
        )
    except json.JSONDecodeError as error:
        ended = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if ended else f"not JSON ({error.msg.removesuffix(' at')})"
        raise log.fatal(
            f"{place}, line {error.lineno}, column {error.colno}: {cause}.",
            "Correct it, or write the file again.",
        ) from None
    except (ValueError, ArithmeticError):
        raise InputError(f"{place} holds a number that is far too long. Correct it.") from None
    log.check()
    return doc


def _depth(text: str) -> int:
    """Return how deep brackets nest outside strings, without the recursion of a parser."""
    data = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(data.translate(None, bytes(set(range(256)) - set(b'"[]{}'))), np.uint8)
    quote = marks == ord('"')
    brackets = marks[~quote & ~np.logical_xor.accumulate(quote)]
    return int(np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0))
