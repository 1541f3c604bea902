"""One job, from the files that the browser sent to the events that it gets back."""

import base64
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeAlias

from popmatch import words
from popmatch.api.result import Result
from popmatch.errors import InputError
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.reading import load
from popmatch.io.read.roles import sort_uploads
from popmatch.io.read.sources import Upload
from popmatch.io.write.formats import json_bytes, xlsx_bytes
from popmatch.model.instance import Instance
from popmatch.present.flags import as_flags, command_line, flag_words
from popmatch.present.report.html import document
from popmatch.present.report.templating import environment
from popmatch.present.report.view import View
from popmatch.solvers.mip.clock import Progress
from popmatch.tasks import TASKS
from popmatch.web import edits, wire
from popmatch.web.form import Form, as_fields

Send: TypeAlias = Callable[[bytes], None]

_WAYS_ON = ("augment", "perfect", "closest", "lottery")  # where no popular matching exists
_TEMPLATES = environment("popmatch.web")
_EDITED = "market.json"
_MOST_CHANGES = 50  # named in the report


def run(body: bytes, stop: threading.Event, send: Send) -> None:
    """Send the reading, the result and the downloads, or the problem that stands in their way."""
    options = ReadOptions()
    try:
        form = Form.parse(body)
        options = form.options
        _answer(form, stop, send)
    except InputError as error:
        send(_problem(error, options))


def status(text: str) -> bytes:
    return wire.event("status", text=text)


def fault(error: Exception) -> bytes:
    """Return the event for an error that is not the user's."""
    message = f"popmatch failed with {type(error).__name__}. The terminal shows the details."
    return _problem(InputError(message), ReadOptions())


def _answer(form: Form, stop: threading.Event, send: Send) -> None:
    files = sort_uploads(form.uploads, form.options)
    reading = load(**files, options=form.options, log=Log())
    warnings = [warning.text(as_flags) for warning in reading.warnings]
    account = _html("reading.html", reading=reading, warnings=warnings)
    editor = _html("editor.html", sheets=edits.sheets(reading.instance))
    roles = {role: upload.name for role, upload in files.items()}
    send(wire.event("reading", html=account, editor=editor, roles=roles))

    instance, changes = edits.edited(reading.instance, form.edits)
    if changes:
        note = f"{words.joined(changes[:_MOST_CHANGES], len(changes))}; saved as {_EDITED}"
        reading = replace(reading, details=[*reading.details, ("Changed on the page", note)])
    send(status("Solving…"))
    result = _solve(form, instance, stop, send)

    view = View.of(result.presenter, reading)
    ways = {name: TASKS[name] for name in _WAYS_ON} if view.drawing else {}
    send(wire.event("result", html=_html("answer.html", view=view, ways=ways)))
    arguments = [_EDITED] if changes else _arguments(files, form.options)
    command = command_line(["popmatch", form.run.task.command, *arguments, *form.run.words()])
    send(_download("report.html", document(view, command).encode()))
    if changes:  # the files alone no longer repeat the run
        send(_download(_EDITED, json_bytes(instance.to_dict())))
    send(_download("result.xlsx", xlsx_bytes(result.presenter.tables())))


def _solve(form: Form, instance: Instance, stop: threading.Event, send: Send) -> Result:
    def watch(progress: Progress) -> bool:
        best = "none yet" if progress.best is None else words.amount(progress.best)
        text = f"Best so far: {best}. Proven bound: {words.amount(progress.bound)}."
        send(wire.event("progress", text=text, seconds=progress.seconds))
        return stop.is_set()

    return form.run.answer(instance, form.options.encoding, watch)


def _arguments(files: Mapping[str, Upload], options: ReadOptions) -> list[str]:
    beside = {role: file.name for role, file in files.items() if role != "prefs"}
    return [files["prefs"].name, *flag_words(beside), *flag_words(options.given())]


def _problem(error: InputError, options: ReadOptions) -> bytes:
    """Ask what an option can settle, and say the rest as the command line would."""
    questions, rest = [], []
    for finding in error.findings:
        answers = [
            (remedy.action, as_fields(options.answered(remedy.settings)))
            for remedy in finding.remedies
            if remedy.is_complete and remedy.settings.keys() <= vars(options).keys()
        ]
        if answers:
            questions.append((finding.statement(as_flags), answers))
        else:
            rest.append(finding)
    lines = InputError.listing(rest).text(as_flags).splitlines() if rest else []
    return wire.event("problem", html=_html("problem.html", questions=questions, lines=lines))


def _download(name: str, data: bytes) -> bytes:
    return wire.event("download", name=name, data=base64.b64encode(data).decode())


def _html(template: str, **parts: object) -> str:
    return _TEMPLATES.get_template(template).render(parts)
