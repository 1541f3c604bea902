"""Large delimited files, split by Polars. Only a regular file is read this way."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import polars as pl

from popmatch.core.lists import Ids
from popmatch.core.numbering import number_hashes, prepare_to_number
from popmatch.io.formulas import unguard
from popmatch.io.read import limits
from popmatch.io.read.cells.sheet import Sheet

_QUOTE, _BREAK = ord('"'), ord("\n")


class _Numbered(NamedTuple):
    texts: pl.Series  # each once
    codes: Ids  # of each cell


def read_regular(place: str, text: str, mark: str, width: int) -> Sheet | None:
    """Return the sheet, or `None` wherever the `csv` module might read another."""
    with ThreadPoolExecutor(2) as pool:
        splitting = pool.submit(_split, place, text, mark, width)
        prepare_to_number(len(text))  # meanwhile, as Polars lets go of Python's lock
        if (frame := splitting.result()) is None:
            return None
        # A column at a time: its few items fit the processor's cache, where a million names do not.
        columns = list(pool.map(_numbered, frame.get_columns()))
    whole = _numbered(pl.concat([pl.Series([""]), *(column.texts for column in columns)]))
    codes, start = np.empty((frame.height, width), np.int32, order="F"), 1
    for number, column in enumerate(columns):
        codes[:, number] = whole.codes[start:][column.codes]
        start += len(column.texts)
    texts = whole.texts.to_list()
    return Sheet.of_codes(place, list(map(unguard, texts)) if "'" in text else texts, codes)


def _split(place: str, text: str, mark: str, width: int) -> pl.DataFrame | None:
    # A header of our own fixes the width, whatever title or blank line comes first.
    data = mark.join(map(str, range(width))).encode() + b"\n" + text.encode(errors="replace")
    if b"\r" in data or not _quoted_regularly(data, mark):
        return None
    rows = _row_count(data) - 1
    limits.require(rows * width, limits.CELLS, "cells", place)
    try:
        frame = pl.read_csv(data, separator=mark, infer_schema=False)
    except pl.exceptions.PolarsError:
        return None
    # No version of Polars may lose a row unnoticed.
    return frame.fill_null("") if frame.height == rows else None


def _numbered(cells: pl.Series, seed: int = 0) -> _Numbered:
    first, codes = number_hashes(cells.hash(seed).to_numpy().view(np.int64))
    if len(first) == len(cells):
        return _Numbered(cells, codes)
    texts = cells.gather(first)
    if not texts.gather(codes).equals(cells):  # two texts share a hash
        return _numbered(cells, seed + 1)
    return _Numbered(texts, codes)


def _row_count(data: bytes) -> int:
    """Count the rows of a regularly quoted file, in which a cell may hold a line break."""
    signs, unfinished = np.frombuffer(data, np.uint8), not data.endswith(b"\n")
    if b'"' not in data:
        return int(np.count_nonzero(signs == _BREAK)) + unfinished
    quotes, breaks = np.flatnonzero(signs == _QUOTE), np.flatnonzero(signs == _BREAK)
    return int(np.count_nonzero(np.searchsorted(quotes, breaks) % 2 == 0)) + unfinished


def _quoted_regularly(data: bytes, mark: str) -> bool:
    """Whether every quotation mark opens a cell, closes one, or is doubled inside one."""
    if b'"' not in data:
        return True
    padded = np.frombuffer(b"\n" + data + b"\n", np.uint8)
    quotes = np.flatnonzero(padded == _QUOTE)
    outside = np.concatenate([padded[quotes[::2] - 1], padded[quotes[1::2] + 1]])
    return len(quotes) % 2 == 0 and bool(np.isin(outside, [ord(mark), _BREAK, _QUOTE]).all())
