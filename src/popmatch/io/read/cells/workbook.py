"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from dataclasses import replace

from popmatch.errors import InputError
from popmatch.io.read import limits
from popmatch.io.read.cells.display import show
from popmatch.io.read.cells.markup import Markup, column_number, read_markup
from popmatch.io.read.cells.sheet import Sheet, shown
from popmatch.io.read.problems import Log
from popmatch.io.read.sources import Upload
from popmatch.words import quoted

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_MANIFEST = "META-INF/manifest.xml"


def is_workbook(file: Upload) -> bool:
    return file.data.startswith((_ZIP, _OLE))


def sheets(file: Upload, log: Log) -> list[Sheet]:
    """Return the sheets that hold anything."""
    from python_calamine import PasswordError

    try:
        found = _read(file, _inspect(file), log)
    except PasswordError:
        raise log.fatal(f"{file.place} has a password.", "Save a copy without one.") from None
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in Calamine is not an `Exception`
        raise log.fatal(
            f"{file.place} is cut off, damaged, or not a workbook.",
            "Save it again as .xlsx or CSV. If it is a .zip archive, unpack it first.",
        ) from None
    if not found:
        log.problems += [
            caution for caution in log.warnings if caution.place.startswith(file.place)
        ]
        raise log.fatal(f"{file.place} is empty.", "Save or export it again.")
    return found


def _inspect(file: Upload) -> dict[str, Markup]:
    """Refuse what is locked or too large, and return each sheet's markup."""
    from python_calamine import PasswordError

    if file.data.startswith(_OLE):
        if _ENCRYPTED in file.data:
            raise PasswordError
        return {}
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.require(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked", file.place)
        if _MANIFEST in archive.namelist() and b":encryption-data" in archive.read(_MANIFEST):
            raise PasswordError
        _check_areas(archive, file.place)
        return read_markup(archive)


def _read(file: Upload, markups: dict[str, Markup], log: Log) -> list[Sheet]:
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
            markup = markups.get(about.name, Markup())
            markup.merged += cells.merged_cell_ranges or []
            values = cells.to_python(skip_empty_area=False)
            cautions = show(values, markup, place)
            sheet = replace(
                Sheet.of_rows(place, values, shown),
                form=f"sheet {quoted(about.name)}",
                title=about.name,
                hidden=about.visible != SheetVisibleEnum.Visible,
                cautions=cautions,
            )
            if len(sheet):
                found.append(sheet)
            else:  # nothing else would speak of a sheet that holds only formulas
                log.warnings += cautions
    return found


def _check_areas(archive: zipfile.ZipFile, place: str) -> None:
    """Calamine lays a sheet out in full, so one far-off cell could exhaust the memory."""
    for part in archive.infolist():
        if re.search(r"sheets/[^/]*\.xml$|^content\.xml$", part.filename):
            measure = _ods_area if part.filename == "content.xml" else _xlsx_area
            area = measure(archive.read(part))
            limits.require(area, limits.WORKBOOK_CELLS, "cells in a sheet", place)


def _xlsx_area(xml: bytes) -> int:
    """Return the cells up to the last that is filled; 0 where the sheet is plainly narrow."""
    if not re.search(rb""" r=["'][A-Z](?:[A-Z]|\d{8})""", xml):
        return 0
    filled = rb""" r=["']%s["'][^>]*(?<!/)>"""  # a formatted blank closes itself
    rows = set(re.findall(filled % rb"[A-Z]+(\d+)", xml))
    columns = set(re.findall(filled % rb"([A-Z]+)\d+", xml))
    width = max((column_number(letters.decode()) for letters in columns), default=0)
    return max(map(int, rows), default=0) * width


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
