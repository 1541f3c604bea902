"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from dataclasses import replace

from popmatch.io import limits
from popmatch.io.cells.sheet import Sheet, shown
from popmatch.io.problems import Log, ReadError
from popmatch.io.sources import Upload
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
    except (ReadError, KeyboardInterrupt, SystemExit):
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
            if re.search(r"sheets/[^/]*\.xml$", part.filename):
                xml = archive.read(part)
                filled = rb""" r=["']%s["'][^>]*(?<!/)>"""  # a formatted blank closes itself
                rows = set(re.findall(filled % rb"[A-Z]+(\d+)", xml))
                columns = set(re.findall(filled % rb"([A-Z]+)\d+", xml))
                area = max(map(int, rows), default=0) * max(map(_number, columns), default=0)
                limits.require(area, limits.WORKBOOK_CELLS, "cells in a sheet", file.place)


def _number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[::-1]))
