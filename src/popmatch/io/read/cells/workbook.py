"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from dataclasses import replace

from popmatch.errors import InputError
from popmatch.io.read import limits
from popmatch.io.read.cells.sheet import Sheet, shown
from popmatch.io.read.problems import Log
from popmatch.io.read.sources import Upload
from popmatch.words import quoted

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def is_workbook(file: Upload) -> bool:
    return file.data.startswith((_ZIP, _OLE))


def sheets(file: Upload, log: Log) -> list[Sheet]:
    """Return the sheets that hold anything."""
    if file.data.startswith(_OLE) and _ENCRYPTED in file.data:
        raise log.fatal(f"{file.place} has a password.", "Save a copy without one.")
    try:
        if file.data.startswith(_ZIP):
            _check_size(file)
        found = _read(file)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in Calamine is not an `Exception`
        raise log.fatal(
            f"{file.place} is cut off, damaged, or not a workbook.",
            "Save it again as .xlsx or CSV. If it is a .zip archive, unpack it first.",
        ) from None
    if not found:
        raise log.fatal(f"{file.place} is empty.", "Save or export it again.")
    return found


def _read(file: Upload) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    found = []
    with CalamineWorkbook.from_filelike(io.BytesIO(file.data)) as book:
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            place = file.place + f", sheet {quoted(about.name)}" * (len(book.sheet_names) > 1)
            cells = book.get_sheet_by_name(about.name)
            rows, columns = cells.end or (0, 0)
            limits.require(rows * columns, limits.WORKBOOK_CELLS, "cells", place)
            sheet = Sheet.of_rows(place, cells.to_python(skip_empty_area=False), shown)
            hidden = about.visible != SheetVisibleEnum.Visible
            form = f"sheet {quoted(about.name)}"
            found.append(replace(sheet, form=form, title=about.name, hidden=hidden))
    return [sheet for sheet in found if len(sheet)]


def _check_size(file: Upload) -> None:
    """Calamine lays a sheet out in full, so one far-off cell could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.require(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked", file.place)
        for part in archive.infolist():
            if re.search(r"sheets/[^/]*\.xml$|^content\.xml$", part.filename):
                measure = _ods_area if part.filename == "content.xml" else _xlsx_area
                area = measure(archive.read(part))
                limits.require(area, limits.WORKBOOK_CELLS, "cells in a sheet", file.place)


def _xlsx_area(xml: bytes) -> int:
    """Return the cells up to the last that is filled; 0 where the sheet is plainly narrow."""
    if not re.search(rb""" r=["'][A-Z](?:[A-Z]|\d{8})""", xml):
        return 0
    filled = rb""" r=["']%s["'][^>]*(?<!/)>"""  # a formatted blank closes itself
    rows = set(re.findall(filled % rb"[A-Z]+(\d+)", xml))
    columns = set(re.findall(filled % rb"([A-Z]+)\d+", xml))
    return max(map(int, rows), default=0) * max(map(_number, columns), default=0)


def _number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[::-1]))


def _ods_area(xml: bytes) -> int:
    """Return the same for the largest sheet, whose rows and cells say how often they repeat."""
    row = column = width = area = 0
    for tag in re.finditer(rb"<table:table(-row|-cell|)(?=[\s>/])[^>]*", xml):
        repeat = re.search(rb"""-repeated=["'](\d+)""", tag[0])
        times = int(repeat[1]) if repeat else 1
        if not tag[1]:
            row = width = 0
        elif tag[1] == b"-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value-type" in tag[0]:
                width = max(width, column)
                area = max(area, row * width)
    return area
