"""The first rows of a file whose columns have no menus, such as one that is being asked about."""

from collections.abc import Iterable
from contextlib import suppress

from popmatch.errors import InputError
from popmatch.io.read.cells.files import Book, open_source
from popmatch.io.read.preview import Preview
from popmatch.io.read.problems import Log
from popmatch.io.read.sheets import visible
from popmatch.io.read.sources import Upload
from popmatch.io.read.tables.header import with_header

_MOST_SHEETS = 3


def first_rows(files: Iterable[Upload], encoding: str | None) -> list[Preview]:
    """Return the top of each table as it stands, with any header among its rows."""
    previews = []
    for file in files:
        with suppress(InputError):  # whoever reads the file says what is wrong with it
            content = open_source(file, Log(), encoding)
            sheets = visible(content)[:_MOST_SHEETS] if isinstance(content, Book) else []
            previews += [Preview.of(with_header(sheet, Log(), row=0), {}) for sheet in sheets]
    return previews
