"""An answer on its way to the page: its markup, its downloads, and what publishing it keeps."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any, TypeAlias

import numpy as np

from popmatch.api.write import warning_tables
from popmatch.io.project.edits import Edit
from popmatch.io.read.sources import Upload
from popmatch.io.write.formats import json_bytes, xlsx_bytes
from popmatch.present.flags import command_line, flag_words
from popmatch.present.letters import letters_table, missing_emails, public_table
from popmatch.present.report.decision import Decision
from popmatch.present.report.html import document
from popmatch.present.report.view import View
from popmatch.results.allocation import Allocation
from popmatch.results.lottery import Lottery
from popmatch.results.table import Table
from popmatch.tasks import TASKS, Run
from popmatch.web import events, wire
from popmatch.web.work import PREVIOUS, TO_CHECK, Answer, Work

Downloads: TypeAlias = dict[str, Callable[[], bytes]]  # what makes each file, by name

_WAYS_ON = ("augment", "perfect", "closest", "lottery")  # where no popular matching exists
_EDITED = "market.json"


def send_answer(
    work: Work, answer: Answer, way: str | None = None, published: bool = False
) -> None:
    """Send the result, then each download. `published` says that it is the list that went out."""
    result = answer.result
    view = View.of(result.presenter, work.reading)
    has_letters = work.wants_letters and isinstance(result, Allocation) and bool(result.matching)
    missed = missing_emails(work.reading) if has_letters else []
    view = replace(view, cautions=[*answer.cautions, *view.cautions, *missed])
    if published:
        assert isinstance(result, Allocation)
        rival = [view.table] if view.table else []  # of a check: it belongs with the proof
        decision = Decision.to_adopt(result)
        view = replace(view, decision=decision, table=None, tables=[*rival, *view.tables])
    inputs = _inputs(work, answer.run)
    downloads, publication = _downloads(work, answer, view, inputs), None
    if has_letters:
        letters = _letters(work, answer, published)
        publication = _publication(work, answer, letters)
        downloads |= _mailings(work, answer, letters)
    html = events.html(
        "answer.html",
        view=view,
        ways={name: TASKS[name] for name in _WAYS_ON} if view.drawing else {},
        downloads=downloads,
        inputs=list(inputs),
        publishable=publication is not None,
        has_spare_seats=isinstance(result, Allocation) and bool(result.filled),
        may_fill=not published and any(step.settings.get("fill") for step in view.summary.steps),
    )
    parts = {"downloads": list(downloads), "publication": publication, "published": published}
    work.send(wire.event("result", html=html, way=way, **parts))
    for name, make in downloads.items():
        work.send(events.download(name, make(), way))


def _inputs(work: Work, run: Run) -> Downloads:
    """Return the files that the report's command needs, and that the user never had."""
    made = [file for file in run.files.values() if file not in work.project.files]
    if work.reading.edits:  # the files alone no longer repeat the run
        inputs: Downloads = {_EDITED: lambda: json_bytes(work.reading.instance.to_dict())}
    else:
        inputs = {}
        made += [file for file in work.project.files if file.name == wire.TYPED_ROSTER]
    return inputs | {file.name: partial(bytes, file.data) for file in made}


def _downloads(work: Work, answer: Answer, view: View, inputs: Downloads) -> Downloads:
    """Return what makes each file. The result goes first, since a large workbook is slow."""
    reading, presenter = work.reading, answer.result.presenter
    downloads: Downloads = {
        "report.html": lambda: document(view, _command(work, answer.run)).encode(),
        **inputs,
    }
    edits = [Table("Edits", {"changed on the page": reading.edits})] if reading.edits else []
    doubts = warning_tables(list(dict.fromkeys([*view.warnings, *view.cautions])))
    downloads["result.xlsx"] = lambda: xlsx_bytes([*presenter.tables(), *edits, *doubts])
    return downloads


def _letters(work: Work, answer: Answer, published: bool) -> Table:
    """Return the sheet to mail from. That of a published list keeps the words that went out."""
    letters = letters_table(answer.result.presenter, work.reading)
    if not published or work.project.published is None:
        return letters
    sent = work.project.published.letters
    reasons = [sent.get(person) for person in work.reading.instance.texts[0]]
    return Table(letters.title, {**letters.columns, "reason": reasons})


def _mailings(work: Work, answer: Answer, letters: Table) -> Downloads:
    sheets = {
        "letters.xlsx": letters,
        "public-list.xlsx": public_table(answer.result.presenter, work.reading),
    }
    if "changed" in (header := list(letters.columns)):
        changed = [row for row in letters.rows() if row[header.index("changed")] == "yes"]
        if changed:
            sheets["changed-letters.xlsx"] = Table.of_rows(letters.title, header, changed)
    return {name: partial(xlsx_bytes, [sheet]) for name, sheet in sheets.items()}


def _command(work: Work, run: Run) -> str:
    if work.reading.edits:
        market = [_EDITED]
    else:
        files = {r: f for r, f in work.files.items() if r not in ("prefs", PREVIOUS, TO_CHECK)}
        options = work.project.read_options().given()
        market = [work.files["prefs"].name, *flag_words(_by_name(files)), *flag_words(options)]
    named = Run(run.task, _by_name(run.settings))
    return command_line(["popmatch", run.task.command, *market, *named.words()])


def _by_name(settings: Any) -> Any:
    """Put each file's name in its place."""
    if isinstance(settings, Upload):
        return settings.name
    if isinstance(settings, list):
        return [_by_name(value) for value in settings]
    if isinstance(settings, dict):
        return {key: _by_name(value) for key, value in settings.items()}
    return settings


def _publication(work: Work, answer: Answer, letters: Table) -> dict[str, Any]:
    """Return the record of the list, and the edits that add whatever it buys."""
    result = answer.result
    assert isinstance(result, Allocation) and result.assignment is not None
    before, after = work.reading.instance, result.instance
    edits = []
    for pool in np.flatnonzero(before.market.capacity != after.market.capacity).tolist():
        name, size = str(after.label(pool)), str(after.market.capacity[pool])
        is_item = pool < len(after.items)
        edit = Edit("item", name, "seats", size) if is_item else Edit("group", name, "limit", size)
        edits.append(edit._asdict())
    record = {
        "assignment": _as_text(result.assignment),
        "filled": [str(person) for person in result.filled],
        "market": work.digest(after),
        "letters": {row[0]: row[-1] for row in letters.rows()},
        "place_most": result.terms.place_most,
        "drawn": isinstance(result, Lottery),
        "earlier": _earlier(result),
        "no_losers": result.terms.no_losers,
    }
    return {"record": record, "edits": edits}


def _earlier(result: Allocation) -> dict[str, str | None] | None:
    """Return the previous assignment of the people who are still there."""
    if result.assignment is None or result.changes is None or result.terms.previous is None:
        return None
    before = result.assignment | {change["person"]: change["from"] for change in result.changes}
    stayed = (~result.terms.previous.is_new).tolist()
    return _as_text(dict(compress(before.items(), stayed)))


def _as_text(assignment: Mapping[Any, Any]) -> dict[str, str | None]:
    return {str(person): None if b is None else str(b) for person, b in assignment.items()}
