"""An answer on its way to the page: its markup, its downloads, and what publishing it keeps."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from popmatch.api.write import warning_tables
from popmatch.io.project.edits import Edit
from popmatch.io.read.sources import Upload
from popmatch.io.write.formats import json_bytes, xlsx_bytes
from popmatch.present.flags import command_line, flag_words
from popmatch.present.letters import letters_table, public_table
from popmatch.present.report.decision import Decision
from popmatch.present.report.html import document
from popmatch.present.report.view import View
from popmatch.results.allocation import Allocation
from popmatch.results.table import Table
from popmatch.tasks import TASKS, Run
from popmatch.web import events, wire
from popmatch.web.work import PREVIOUS, TO_CHECK, Answer, Work

_WAYS_ON = ("augment", "perfect", "closest", "lottery")  # where no popular matching exists
_EDITED = "market.json"


def send_answer(
    work: Work, answer: Answer, way: str | None = None, published: bool = False
) -> None:
    """Send the result, then each download. `published` says that it is the list that went out."""
    result = answer.result
    view = View.of(result.presenter, work.reading)
    view = replace(view, cautions=[*answer.cautions, *view.cautions])
    if published:
        assert isinstance(result, Allocation)
        view = replace(view, decision=Decision.to_adopt(result))
    publication = _publication(work, result) if isinstance(result, Allocation) else None
    downloads = _downloads(work, answer, view, publication is not None)
    html = events.html(
        "answer.html",
        view=view,
        ways={name: TASKS[name] for name in _WAYS_ON} if view.drawing else {},
        downloads=downloads,
        publishable=publication is not None,
    )
    parts = {"downloads": list(downloads), "publication": publication, "published": published}
    work.send(wire.event("result", html=html, way=way, **parts))
    for name, make in downloads.items():
        work.send(events.download(name, make(), way))


def _downloads(
    work: Work, answer: Answer, view: View, has_list: bool
) -> dict[str, Callable[[], bytes]]:
    """Return what makes each file. The result goes first, since a large workbook is slow."""
    reading, presenter = work.reading, answer.result.presenter
    downloads = {"report.html": lambda: document(view, _command(work, answer.run)).encode()}
    if reading.edits:  # the files alone no longer repeat the run
        downloads[_EDITED] = lambda: json_bytes(reading.instance.to_dict())
    if work.project.published and (previous := answer.run.settings.get(PREVIOUS)):
        downloads[previous.name] = lambda: previous.data
    edits = [Table("Edits", {"changed on the page": reading.edits})] if reading.edits else []
    doubts = warning_tables([*view.warnings, *view.cautions])
    downloads["result.xlsx"] = lambda: xlsx_bytes([*presenter.tables(), *edits, *doubts])
    if has_list and work.wants_letters:
        downloads["letters.xlsx"] = lambda: xlsx_bytes([letters_table(presenter, reading)])
        downloads["public-list.xlsx"] = lambda: xlsx_bytes([public_table(presenter, reading)])
    return downloads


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


def _publication(work: Work, result: Allocation) -> dict[str, Any] | None:
    """Return the record of the list, and the edits that add whatever it buys."""
    if result.assignment is None or not work.wants_letters:
        return None
    before, after = work.reading.instance, result.instance
    edits = []
    for pool in np.flatnonzero(before.market.capacity != after.market.capacity).tolist():
        name, size = str(after.label(pool)), str(after.market.capacity[pool])
        is_item = pool < len(after.items)
        edit = Edit("item", name, "seats", size) if is_item else Edit("group", name, "limit", size)
        edits.append(edit._asdict())
    record = {
        "assignment": {str(a): None if b is None else str(b) for a, b in result.assignment.items()},
        "filled": [str(person) for person in result.filled],
        "market": work.digest(after),
        "place_most": result.terms.place_most,
    }
    return {"record": record, "edits": edits}
