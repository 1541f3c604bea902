"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from popmatch.errors import Finding
from popmatch.io.formulas import unguard
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import SEPARATORS
from popmatch.io.read.problems import Log

LARGE = 4_000_000  # characters from which Polars repays the time that it takes to import
_HEAD = 1 << 17
_JOINTS = (":", " -", " –", " —", " ->", " →", " =")
_NAMES = {mark: name for name, mark in SEPARATORS.items()}


def parse(place: str, text: str, separator: str | None, log: Log) -> Sheet:
    if "\r" in text:
        text = text.replace("\r\n", "\n") if "\n" in text else text.replace("\r", "\n")
    if text.startswith("```"):  # pasted with its Markdown fence; the rows keep their numbers
        text = re.sub(r"\A```\w*$|^```\s*\Z", "", text, flags=re.MULTILINE)
    if text.startswith("|"):  # a Markdown table has a rule under its header
        text = re.sub(r"(?m)^\|[-:| ]+$", "", text, count=1)
    mark = SEPARATORS.get(separator or "")
    if declared := re.match(r'"?sep=([,;\t|])"?[,;]*\n', text):
        mark, text = mark or declared[1], text[declared.end() - 1 :]
    if mark is None:
        text = _without_padding(text)
        mark = _separator(text)
    text = _unwrapped(place, text, mark, log)
    if joint := _after_names(_first_rows(text, mark)):
        text = re.sub(rf"(?m)^(.*?){joint}(?: |$)", rf"\1{mark}", text)
    sheet = _in_bulk(place, text, mark) if len(text) >= LARGE and mark != " " else None
    if sheet is None:
        sheet = Sheet.of_rows(place, _rows(place, text, mark, log), unguard)
    if _ends_early(text, mark):
        log.warn(f"{sheet.at(-1)} is shorter than the rows above. The file may be cut off.")
    return replace(sheet, form=f"{_NAMES[mark]}-separated", points=mark in ", ")


def from_one_column(sheet: Sheet) -> Sheet:
    """Split the rows of a workbook's sheet that are each a whole line of CSV."""
    if sheet.width > 1 or len(sheet) < 2:
        return sheet
    cells = sheet.column(0)
    mark = _packing(cells)
    if mark is None or any("\n" in cell for cell in cells):
        return sheet
    try:
        rows = list(csv.reader(cells, delimiter=mark, skipinitialspace=True, strict=True))
    except csv.Error:
        return sheet
    split = Sheet.of_rows(sheet.place, rows, str)
    if len(rows) < len(cells) or not len(split):  # a quotation mark ran on into the next row
        return sheet
    caution = Finding.of(f"its one column was split at each {_NAMES[mark]}.", place=sheet.place)
    return replace(
        sheet,
        texts=split.texts,
        codes=split.codes,
        lines=sheet.lines[split.lines - 1],
        points=mark == ",",
        cautions=(*sheet.cautions, caution),
    )


def _packing(lines: list[str]) -> str | None:
    """Return the separator, if these are lines of a table and no names such as "Lee, Ann"."""
    for mark in "\t;,":
        is_in_most = 4 * sum(mark in line for line in lines) > 3 * len(lines)
        if is_in_most and mark in lines[0].rstrip(mark) and f"{mark} " not in lines[0]:
            return mark
    return None


def _without_padding(text: str) -> str:
    """Take off the ";;" that Excel adds to each row of a file that it took for one column."""
    lines = [line for line in text[:_HEAD].split("\n")[:200] if line]
    for pad in ";,":
        if all(line.endswith(pad) for line in lines[:-1] or lines):
            bare = [line.rstrip(pad) for line in lines]
            if bare and not any(pad in line for line in bare) and _packing(bare):
                return re.sub(rf"(?m){pad}+$", "", text)
    return text


def _first_rows(text: str, mark: str) -> list[list[str]]:
    lines = io.StringIO(text[: _HEAD - 1], newline="")
    return list(islice(filter(None, csv.reader(lines, delimiter=mark, skipinitialspace=True)), 200))


def _separator(text: str) -> str:
    fitness = {mark: _fitness(_first_rows(text, mark)) for mark in _NAMES if mark != " "}
    mark = max(fitness, key=fitness.__getitem__)
    if fitness[mark][0]:
        return mark
    if text.startswith('"'):  # each row may be quoted whole
        cells = [row[0] for row in _first_rows(text, mark)]
        return next((sign for sign in ",\t;" if all(sign in cell for cell in cells)), mark)
    return " " if _is_spaced(_first_rows(text, " ")) else mark


def _is_spaced(rows: list[list[str]]) -> bool:
    """Whether rows of words are a table, and not a list of names such as "Red Fir" or "Room 7".

    Each row must start with a word of its own, and go on with choices or with figures.
    """
    rows = [list(filter(None, row)) for row in rows if any(row)]
    if len(rows) < 2 or len({row[0] for row in rows}) < len(rows):
        return False
    if all(len(row) == 2 and row[0].endswith(":") for row in rows):  # "Clay: 2"
        return False
    if any(all(row[c:] and row[c].isdecimal() for row in rows) for c in (1, 2)):
        return len(set(map(len, rows))) == 1 or all(row[-1].isdecimal() for row in rows)
    firsts = [row[1] for row in rows if len(row) > 1]
    later = {word for row in rows for word in row[2:]}
    return 2 * sum(word in later for word in firsts) > len(rows)


def _unwrapped(place: str, text: str, mark: str, log: Log) -> str:
    """Undo what Excel does to a file that it took for one column: it quotes each row whole."""
    header, *rows = _first_rows(text, mark) or [[]]
    whole = [row[0] for row in [header, *rows] if row and mark in row[0] and not any(row[1:])]
    widths = {len(cells) for row in whole for cells in _first_rows(row, mark)}
    if len(header) > 1:
        wrapped = widths == {len(header)} and (len(header) > 2 or len(whole) == len(rows))
    else:  # "Lee, Ann" is one cell, and so is a ranking under a header of its own
        wrapped = len(whole) > len(rows) > 0 and len(widths) == 1 and f"{mark} " not in header[0]
    if not wrapped:
        return text
    log.warn("rows were wrapped whole in quotation marks, which were taken off.", place=place)
    row = re.compile(rf'(?m)^"((?:[^"\n]|"")*+)"{re.escape(mark)}*$')
    return row.sub(lambda found: found[1].replace('""', '"'), text)


def _fitness(rows: list[list[str]]) -> tuple[int, int, int]:
    """The true separator splits the most rows, leaves no stray quotes, and splits most evenly."""
    split = [row for row in rows if len(row) > 1]
    strays = sum(any(cell.endswith('"') for cell in row) for row in split)
    width, alike = max(Counter(map(len, split)).items(), key=lambda p: p[1], default=(0, 0))
    return 2 * len(split) - strays, alike, width


def _after_names(rows: list[list[str]]) -> str | None:
    """Return the colon or dash in rows like "Ann: Dune, Emma", where what follows it recurs."""
    for joint in _JOINTS:
        lists = [[row[0].partition(f"{joint} ")[2], *row[1:]] for row in rows]
        # A title has no such mark, and neither has a person without choices.
        lists = [" > ".join(own).split(" > ") for own in lists if any(own)]
        firsts = {own[0] for own in lists}
        recurs = not firsts.isdisjoint(cell for own in lists for cell in own[1:])
        if recurs and "" not in firsts and 2 * len(lists) > len(rows):
            return joint
    return None


def _ends_early(text: str, mark: str) -> bool:
    """Whether the last line is unfinished and short, in a file whose rows are all one length."""
    last = text[text.rfind("\n") + 1 :]
    if not last.strip(f"{mark} ") or '"' in last:
        return False
    widths = [len(row) for row in _first_rows(text, mark)[:-1]]
    return len(widths) > 2 and len(set(widths)) == 1 and last.count(mark) + 1 < widths[0]


def _rows(place: str, text: str, mark: str, log: Log) -> Iterator[list[str]]:
    if '" ' in text and mark != " ":  # spaces typed after a closing quote
        text = re.sub(rf'(?<![^\n{mark}]) *("(?:[^"]|"")*+") *(?![^\n{mark}])', r"\1", text)
    lines = io.StringIO(text, newline="")
    done = 0
    try:
        for row in csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=True):
            yield row
            done += 1
    except csv.Error as error:
        if "expected after" in str(error):
            cause = "a quotation mark is out of place."
        elif "limit" in str(error):
            cause = "a cell is far too long, or opens a quotation mark that never closes."
        else:
            cause = "a quotation mark never closes. The file may be cut off."
        raise log.fatal(
            f"{place}, row {done + 1}: {cause}", "Correct the cell, or export the file again."
        ) from None


def _in_bulk(place: str, text: str, mark: str) -> Sheet | None:
    from popmatch.io.read.cells.bulk import read_regular  # which loads Polars

    width = max(map(len, _first_rows(text, mark)), default=1)
    return read_regular(place, text, mark, width)
