"""Counts as people write them: "2-4", "up to 12" or "12 pupils"."""

import re
from dataclasses import replace

import numpy as np

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import vocabulary as v
from popmatch.words import quoted

_SIZE = re.compile(
    r"(?i)(?:([0-9]{1,4}) ?(?:[-–]|to) ?|up to |max\.? ?|≤ ?)?([0-9]{1,4})(?: (\w+))?"
)
_SIZED = re.compile(r"(.{1,200}?)(?: ?[(:]| [-–]) ?([^():]{1,20})\)?")


def bounds(cell: str) -> tuple[str, str] | None:
    """Return the least, or "", and the most that a cell allows; `None` for a plain number too."""
    found = _SIZE.fullmatch(cell.strip())
    if found is None or found[0] == found[2] or int(found[1] or 0) > int(found[2]):
        return None
    unit = found[3] or "seats"  # "2 groups" is no count of seats
    forms = (unit, unit.removesuffix("s"), f"{unit}s")
    counts = any(v.COPIES.are(form) or v.PERSON.are(form) for form in forms)
    return (found[1] or "", found[2]) if counts else None


def name_and_size(text: str) -> tuple[str, str] | None:
    """Split "Clay (max 12)" or "Clay: 12 places". A bare "Clay (7-9)" may give ages."""
    found = _SIZED.fullmatch(text.strip())
    if found and bounds(found[2]) and any(map(str.isalpha, found[2])):
        return found[1], found[2]
    return None


def with_plain_sizes(sheet: Sheet, roles: dict[str, int], log: Log) -> tuple[Sheet, dict[str, int]]:
    """Leave the most in the column of copies, and give the least a column if it has none."""
    column = roles["copies"]
    texts, which = sheet.distinct(sheet.codes[:, column])
    found = list(map(bounds, texts))
    if not any(found):
        return sheet, roles
    text, size = next((text, size) for text, size in zip(texts, found, strict=True) if size)
    cause = f"a cell such as {quoted(text)} was read as at most {size[1]}."
    log.warn(cause, place=f"{sheet.place}, column {sheet.heading(column)}")

    least, most = zip(
        *(size or ("", text) for text, size in zip(texts, found, strict=True)), strict=True
    )
    added = [*least, *most]
    code = np.array([len(sheet.texts) + i if text else 0 for i, text in enumerate(added)], np.int32)
    codes = np.column_stack([sheet.codes, code[which]])
    codes[:, column] = code[len(least) + which]
    if any(least):
        roles = {"minimum": sheet.width} | roles
    header = (*sheet.header, sheet.header[column])
    return replace(sheet, texts=sheet.texts + added, codes=codes, header=header), roles
