"""The account of how the files were read, as the page shows it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from markupsafe import escape

from popmatch.io.project.edits import Revision
from popmatch.io.read.further import each_file
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.preview import IGNORED, Preview
from popmatch.io.read.reading import Reading
from popmatch.web import editor, wire
from popmatch.web.events import html
from popmatch.web.findings import button, notice
from popmatch.web.work import TO_CHECK


def reading_event(
    reading: Reading, revision: Revision, files: Mapping[str, Any], options: ReadOptions
) -> bytes:
    counts, parts = revision.counts, editor.parts(revision)
    notices = [notice(warning, options) for warning in reading.warnings]
    parts |= {
        "counts": escape(counts),
        "ready": html("ready.html", counts=counts, reading=reading, to_check=files.get(TO_CHECK)),
        "warnings": html("warnings.html", notices=notices),
    }
    played = [(upload.name, role) for role, given in files.items() for upload in each_file(given)]
    return wire.event(
        "reading",
        html=previews_html(reading.previews, options, reading),
        editor=parts.pop("editor"),
        parts=parts,
        rows=editor.rows(revision),
        roles={role: name for name, role in played},
        parts_played=played,
    )


def previews_html(
    previews: Mapping[str, Preview], options: ReadOptions, reading: Reading | None = None
) -> str:
    """Return the first rows of each table, under a menu of the roles that each column can have."""
    return html(
        "reading.html",
        reading=reading,
        previews=sorted(previews.items(), key=lambda entry: entry[0] != "prefs"),
        button=partial(button, options=options),
        ignored=IGNORED,
        has_options=bool(options.given()),
    )
