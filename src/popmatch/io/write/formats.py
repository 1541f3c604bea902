"""Tables and documents as the bytes of a file."""

import io
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, cast

import numpy as np

from popmatch import words
from popmatch.errors import InputError
from popmatch.io.formulas import guard
from popmatch.results.table import Cell, Coded, Column, Table

EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384
EXCEL_CHARACTERS = 32_767

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^ ')
_ESCAPE = "backslashreplace"  # for the lone surrogates that a name may hold


def json_bytes(doc: Mapping[str, Any]) -> bytes:
    text = json.dumps(doc, ensure_ascii=False, allow_nan=False, indent=1)
    return (text + "\n").encode(errors=_ESCAPE)


def csv_bytes(table: Table) -> bytes:
    """Return CSV that Excel opens with its accents intact, and in which no name is a formula."""
    width = len(table.columns)
    fields = [""] * (width * len(table))  # row by row, each with its separators
    for c, column in enumerate(table.columns.values()):
        fields[c::width] = _fields(column, "," if c else "", "" if c < width - 1 else "\r\n")
    header = ",".join(map(_field, table.columns)) + "\r\n"
    return header.encode("utf-8-sig", _ESCAPE) + "".join(fields).encode(errors=_ESCAPE)


def _fields(column: Column, before: str, after: str) -> Sequence[str]:
    if isinstance(column, Coded):
        labels = [*_fields(column.labels, before, after), before + after]
        return cast(list[str], np.array(labels, object)[column.codes].tolist())
    cells: Sequence[Any] = column.tolist() if isinstance(column, np.ndarray) else column
    fields = cells if _are_plain_texts(cells) else list(map(_field, cells))
    return [before + field + after for field in fields] if before or after else fields


def _are_plain_texts(cells: Sequence[Any]) -> bool:
    """Whether `_field` would leave every cell as it is."""
    try:
        joined = "\0" + "\0".join(cells)
    except TypeError:
        return False
    starts_badly = any(sign in joined and f"\0{sign}" in joined for sign in "'=+-@ ")
    return not starts_badly and not any(sign in joined for sign in '",;|\t\r\n')


def _field(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else str(cell)
    text = guard(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def xlsx_bytes(tables: Sequence[Table]) -> bytes:
    """Return a workbook with a sheet for each table. Nothing touches the disk on the way."""
    import xlsxwriter

    for table in tables:
        if len(table) >= EXCEL_ROWS or len(table.columns) > EXCEL_COLUMNS:
            raise InputError(
                f"{words.quoted(table.title)} has {len(table):,} rows and {len(table.columns):,} "
                f"columns, and Excel holds {EXCEL_ROWS - 1:,} by {EXCEL_COLUMNS:,}. "
                "Write a .csv or .json file."
            )
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # equal runs give equal files
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
        for table, title in zip(tables, _titles(tables), strict=True):
            _fill(book.add_worksheet(title), table, heading)
    return file.getvalue()


def _titles(tables: Sequence[Table]) -> Iterator[str]:
    """Yield titles that Excel accepts: short, distinct, and free of its reserved signs."""
    taken = set()
    for number, table in enumerate(tables, 1):
        title = re.sub(r"[][:*?/\\'\x00-\x1f]", " ", table.title)[:31].strip() or "Sheet"
        while title.lower() in taken:
            title, number = f"{title[:24]} ({number})", number + 1
        taken.add(title.lower())
        yield title


def _fill(sheet: Any, table: Table, heading: Any) -> None:
    widths = [len(header) + 2 for header in table.columns]  # the filter's button needs room
    for c, header in enumerate(table.columns):
        sheet.write_string(0, c, header, heading)
    for r, row in enumerate(table.rows(), 1):
        for c, cell in enumerate(row):
            if cell is None:
                continue
            text = str(cell)
            widths[c] = max(widths[c], len(text))
            if not isinstance(cell, str):
                sheet.write_number(r, c, cell)
            elif len(text) > EXCEL_CHARACTERS:
                raise InputError(
                    f"{words.quoted(text)} is longer than the {EXCEL_CHARACTERS:,} characters "
                    "that an Excel cell holds. Write a .csv or .json file."
                )
            elif text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take this for its own markup, and write it unescaped.
                sheet.write_rich_string(r, c, text[0], text[1], text[2:])
            else:
                sheet.write_string(r, c, text.encode(errors=_ESCAPE).decode())
    for c, width in enumerate(widths):
        sheet.set_column(c, c, min(width + 2, 80))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(widths) - 1)
