"""The report, which is one file that needs no network, and a notebook's view of a result."""

import base64
import hashlib
from importlib.metadata import version
from importlib.resources import files
from typing import TYPE_CHECKING

from markupsafe import Markup

from popmatch.present.presenter import Presenter
from popmatch.present.report.excerpt import Excerpt
from popmatch.present.report.templating import environment
from popmatch.present.report.view import View, rank_charts
from popmatch.results.result import Result

if TYPE_CHECKING:
    from popmatch.io.read.reading import Reading

_TEMPLATES = environment()
_NOTEBOOK_BYTES = 2_000  # of the summary's table: a dozen rows or so


def render(
    presenter: Presenter[Result], *, reading: "Reading | None" = None, command: str | None = None
) -> str:
    """Return the report of any result, as a whole HTML document.

    `reading` tells how the input was read, and `command` is the command line that repeats the run.
    """
    return document(View.of(presenter, reading), command)


def document(view: View, command: str | None) -> str:
    """Return the report of a result that is already arranged."""
    script = _asset("search.js")
    return _TEMPLATES.get_template("report.html").render(
        view=view,
        command=command,
        libraries=_libraries(),
        style=_asset("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def fragment(presenter: Presenter[Result]) -> str:
    """Return a result's summary and chart, with styles that do not leak into a notebook."""
    summary = presenter.summary()
    return _TEMPLATES.get_template("fragment.html").render(
        summary=summary,
        table=Excerpt.of(summary.table, _NOTEBOOK_BYTES) if summary.table else None,
        rank_charts=rank_charts(presenter),
    )


def _libraries() -> str:
    """Name the versions of what can shape an answer: the random numbers and the solver."""
    return f"NumPy {version('numpy')} and HiGHS {version('highspy')}"


def _asset(name: str) -> Markup:
    return Markup(files("popmatch.present.report").joinpath("static", name).read_text("utf-8"))
