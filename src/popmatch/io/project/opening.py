"""From a project to the market that it describes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from popmatch import words
from popmatch.errors import Finding
from popmatch.io.project.document import Project, parse
from popmatch.io.project.edits import REMOVED, Revision
from popmatch.io.read.example import Example
from popmatch.io.read.further import TABLES, each_file
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.reading import Reading, load
from popmatch.io.read.roles import sort_uploads
from popmatch.io.read.sources import Source, fetch

_MOST_EDITS = 50  # named in the details


def load_project(
    source: Source, options: ReadOptions, log: Log, tables: Mapping[str, Any]
) -> Reading:
    """Read a saved project. A table or option beside it replaces its own, unless it repeats."""
    file = fetch(source)
    project = parse(file)
    options = project.read_options().answered(options.given())
    files = sort_uploads(project.files, options, project.roles)
    for role, given in tables.items():
        if beside := each_file(given):
            is_repeatable = TABLES[role].repeatable
            files[role] = [*files.get(role, []), *beside] if is_repeatable else given
    log.note("Project", file.place)
    reading = load_files(files, options, log)
    return with_edits(reading, Revision(reading.instance, project.edits), project)


def load_files(files: Mapping[str, Any], options: ReadOptions, log: Log) -> Reading:
    """Read those of a project's files, by role, that make up the market."""
    tables = {role: file for role, file in files.items() if role in TABLES}
    return load(files["prefs"], options=options, log=log, **tables)


def edit_warnings(reading: Reading, revision: Revision) -> list[str]:
    """Name the edits that have no effect, and the late answers that edits override."""
    late = reading.answers.late if reading.answers else set()
    overridden = {
        name: None
        for (kind, name, field), edit in revision.current.items()
        if kind == "person" and name in late and (field == "choices" or edit.value == REMOVED)
    }
    if not overridden:
        return revision.warnings
    return [
        *revision.warnings,
        f"The late answer of {words.listing(list(overridden))} is not used, as an edit removes "
        "them or gives them other choices. To use it, undo that under Your edits.",
    ]


def with_edits(reading: Reading, revision: Revision, project: Project) -> Reading:
    """Return the reading of the edited market, which says what was edited."""
    warnings = (*reading.warnings, *map(Finding, edit_warnings(reading, revision)))
    reading = replace(reading, warnings=warnings, project=project)
    market = revision.market()  # which may refuse an edit that changes nothing
    if not (edits := [text for _, text in revision.changes]):
        return reading
    items = reading.instance.texts[1]
    return replace(
        reading,
        instance=market,
        example=Example.of(market),
        headline=f"{reading.headline}\nAfter {words.count(len(edits), 'edit')}: {revision.counts}.",
        details=[*reading.details, ("Edits", words.joined(edits[:_MOST_EDITS], len(edits)))],
        minimums={
            b: n for b, n in reading.minimums.items() if ("item", items[b]) not in revision.removed
        },
        edits=edits,
    )
