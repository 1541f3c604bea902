"""A project that has been read, and the runs of tasks on it."""

import hashlib
import threading
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from popmatch.api.arguments import require_seconds
from popmatch.api.result import Result
from popmatch.errors import InputError, InputWarning
from popmatch.io.project.document import Project
from popmatch.io.project.rows import number
from popmatch.io.read.reading import Reading
from popmatch.io.read.sources import Upload
from popmatch.io.write.formats import json_bytes
from popmatch.model.instance import Instance
from popmatch.solvers.mip.clock import Progress
from popmatch.tasks import TASKS, Option, Run
from popmatch.web import events

PREVIOUS, TO_CHECK = "previous", "assignment"  # the roles of files that are no part of the market
_INEXACT = ("time_limit", "gap")


class Answer(NamedTuple):
    run: Run
    result: Result
    cautions: list[str]


@dataclass(frozen=True)
class Work:
    project: Project
    files: Mapping[str, Any]  # by role: a file, or a list of them
    reading: Reading  # with the edits made
    cautions: list[str]  # about the edits: they go beside every verdict
    wants_letters: bool
    stop: threading.Event
    send: events.Send

    @cached_property
    def previous(self) -> Upload | None:
        """The published list: the page's own, or else one that came as a file."""
        published = self.project.published
        return published.as_result() if published else self.files.get(PREVIOUS)

    @property
    def time_limit(self) -> float:
        typed = self.project.settings.get("time_limit")
        return require_seconds(_figure(typed) if typed else 60)

    def digest(self, instance: Instance) -> str:
        """Return what tells whether a list was published for this market and these rules."""
        fills = bool(self.project.settings.get("fill"))
        return hashlib.sha256(json_bytes({"market": instance.to_dict(), "fill": fills})).hexdigest()

    def answer(self, name: str, **settings: Any) -> Answer:
        """Run a task. `settings` take the place of those that were typed."""
        run, reading = self._run(name, settings), self.reading
        encoding = self.project.read_options().encoding
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            result = run.answer(reading.instance, encoding, self._watch, lambda: reading.contacts)
        cautions = [str(each.message) for each in caught if each.category is InputWarning]
        if self.previous and PREVIOUS not in run.settings and PREVIOUS not in settings:
            cautions.append("This starts afresh: it takes no account of the published list.")
        return Answer(run, result, [*self.cautions, *cautions])

    def _watch(self, progress: Progress) -> bool:
        self.send(events.progress(progress))
        return self.stop.is_set()

    def _run(self, name: str, overrides: Mapping[str, Any]) -> Run:
        task = TASKS[name]
        settings = {
            option.name: overrides.get(option.name, self._setting(option))
            for option in task.options
        }
        if not settings.get(PREVIOUS):
            settings.pop("no_losers", None)
        if task.command == "lottery" and settings["seed"] is None:
            settings["seed"] = 1  # without one there would be chances, but no draw
        if any(option.required and not settings[option.name] for option in task.options):
            raise InputError(
                "There is no allocation to check.",
                "Add a table of person and item under Files, and say that it is one",
            )
        return Run(task, {key: value for key, value in settings.items() if value is not None})

    def _setting(self, option: Option) -> Any:
        if option.kind == "assignment":
            return self.previous if option.name == PREVIOUS else self.files.get(TO_CHECK)
        text = self.project.settings.get(option.name)
        if not text:
            return None
        if option.kind == "switch":
            return True
        return _figure(text) if option.name in _INEXACT else number(text)


def _figure(text: str) -> Any:
    value = number(text)
    return float(value) if isinstance(value, Decimal) else value
