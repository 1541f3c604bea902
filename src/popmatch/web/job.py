"""One job, from the project that the browser sent to the events that it gets back."""

import threading

from popmatch.errors import InputError
from popmatch.io.project.edits import Revision
from popmatch.io.project.opening import edit_warnings, load_files, with_edits
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.roles import sort_uploads
from popmatch.web import wire
from popmatch.web.account import previews_html, reading_event
from popmatch.web.allocate import allocate
from popmatch.web.answer import send_answer
from popmatch.web.events import Send, status
from popmatch.web.findings import problem_html
from popmatch.web.form import ALLOCATE, OPEN, READ, Form
from popmatch.web.work import Work

__all__ = ["fault", "run", "status"]


def run(body: bytes, stop: threading.Event, send: Send) -> None:
    """Send the reading, the result and the downloads, or the problem that stands in their way."""
    options = ReadOptions()
    try:
        form = Form.parse(body)
        if form.task == OPEN:
            send(wire.event("project", project=form.project.parts()))
            return
        options = form.project.read_options()
        work = _read(form, options, stop, send)
        if work is None or form.task == READ:
            return
        send(status("Working it out…"))
        if form.task == ALLOCATE:
            allocate(work)
        else:
            send_answer(work, work.answer(form.task))
    except InputError as error:
        send(wire.event("problem", html=problem_html(error, options)))


def fault(error: Exception) -> bytes:
    """Return the event for an error that is not the user's."""
    message = f"popmatch failed with {type(error).__name__}. The terminal shows the details."
    return wire.event("problem", html=problem_html(InputError(message), ReadOptions()))


def _read(form: Form, options: ReadOptions, stop: threading.Event, send: Send) -> Work | None:
    """Send the account of the files. Where they cannot be read, send why, and return nothing."""
    project, log = form.project, Log()
    try:
        files = sort_uploads(project.files, options, project.roles)
        reading = load_files(files, options, log)
    except InputError as error:
        previews = previews_html(log.previews, options)
        problem = problem_html(error, options, project.files)
        send(wire.event("problem", html=problem, previews=previews))
        return None
    revision = Revision(reading.instance, project.edits)
    send(reading_event(reading, revision, files, options))
    edited, cautions = with_edits(reading, revision, project), edit_warnings(reading, revision)
    return Work(project, files, edited, cautions, form.letters, stop, send)
