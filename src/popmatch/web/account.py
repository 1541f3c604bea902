"""The account of how the files were read, as the page shows it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from markupsafe import escape

from popmatch import words
from popmatch.io.project.edits import Revision
from popmatch.io.read.further import each_file
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.preview import IGNORED, Preview, PreviewColumn
from popmatch.io.read.reading import Reading
from popmatch.web import editor, wire
from popmatch.web.events import html
from popmatch.web.findings import button, notice
from popmatch.web.first_rows import first_rows
from popmatch.web.work import TO_CHECK

_WITH_MENUS = ("prefs", "items", "groups")
_PRIORITY = "priority (higher counts more)"


def reading_event(
    reading: Reading, revision: Revision, files: Mapping[str, Any], options: ReadOptions
) -> bytes:
    counts, parts = revision.counts, editor.parts(revision)
    notices = [notice(warning, options) for warning in reading.warnings]
    parts |= {
        "counts": escape(counts),
        "ready": html(
            "ready.html",
            counts=counts,
            reading=reading,
            rules=editor.rules_counted(revision),
            seats_unsaid="items" not in reading.previews and _has_one_seat_each(revision),
            unused=_unused(reading, options),
            to_check=files.get(TO_CHECK),
        ),
        "warnings": html("warnings.html", notices=notices),
    }
    others = [x for role in files if role not in _WITH_MENUS for x in each_file(files[role])]
    played = [(upload.name, role) for role, given in files.items() for upload in each_file(given)]
    return wire.event(
        "reading",
        html=previews_html(
            reading.previews, options, reading, first_rows(others, options.encoding)
        ),
        editor=parts.pop("editor"),
        parts=parts,
        rows=editor.rows(revision),
        roles={role: name for name, role in played},
        parts_played=played,
    )


def previews_html(
    previews: Mapping[str, Preview],
    options: ReadOptions,
    reading: Reading | None = None,
    others: Sequence[Preview] = (),
) -> str:
    """Return the first rows of each table, under a menu of the roles that each column can have."""
    return html(
        "reading.html",
        reading=reading,
        previews=[
            _with_priority(preview, options) if role == "prefs" else preview
            for role, preview in sorted(previews.items(), key=lambda entry: entry[0] != "prefs")
        ],
        others=others,
        button=partial(button, options=options),
        ignored=IGNORED,
        has_options=bool(options.given()),
    )


def _with_priority(preview: Preview, options: ReadOptions) -> Preview:
    """Let a column of the choices that has no other use be the priorities."""

    def offering(column: PreviewColumn) -> PreviewColumn:
        if options.weight_column and options.weight_column in (column.letter, column.header):
            return replace(column, role=_PRIORITY, recasts={IGNORED: {"weight_column": None}})
        if column.role != IGNORED:
            return column
        as_priority = {"weight_column": column.header or column.letter}
        return replace(column, recasts={**column.recasts, _PRIORITY: as_priority})

    return replace(preview, columns=tuple(map(offering, preview.columns)))


def _has_one_seat_each(revision: Revision) -> bool:
    """Whether every item has a single seat, and those are too few for the people."""
    seats = [row["seats"] for row in revision.kept("item").values()]
    return set(seats) == {"1"} and len(seats) < len(revision.kept("person"))


def _unused(reading: Reading, options: ReadOptions) -> list[str]:
    """Return the headers of the columns that were passed over in the table of choices."""
    if "prefs" not in reading.previews:
        return []
    columns = _with_priority(reading.previews["prefs"], options).columns
    return [
        words.quoted(column.header)
        for column in columns
        if column.role == IGNORED and column.header
    ]
