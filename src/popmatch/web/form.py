"""What the browser sends, checked and given its types. Every field arrives as it was typed."""

import base64
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Any

from popmatch.errors import InputError
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.sources import Upload
from popmatch.tasks import TASKS, Run, Task

# The page has no way to give a task a file of its own.
OFFERED = {name: task for name, task in TASKS.items() if not any(o.required for o in task.options)}
_PARTS = ("options", "settings", "edits")


@dataclass(frozen=True)
class Form:
    run: Run
    uploads: list[Upload]
    options: ReadOptions
    edits: Mapping[str, str]

    @staticmethod
    def parse(body: bytes) -> "Form":
        try:
            sent = json.loads(body)
            task = OFFERED[sent["task"]]
            uploads = [
                Upload(str(file["name"]), base64.b64decode(file["data"], validate=True))
                for file in sent["files"]
            ]
            options, settings, edits = (
                {key: text.strip() for key, text in sent.get(part, {}).items()} for part in _PARTS
            )
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise InputError("That is not a job that popmatch knows. Reload the page.") from None
        if not uploads:
            raise InputError("There are no files. Add one that holds people's choices.")
        return Form(Run(task, _settings(task, settings)), uploads, _options(options), edits)


def number(text: str) -> int | Decimal | str:
    """Return the number that was typed, or else the text, for the check that follows to refuse."""
    if not re.fullmatch(r"-?([0-9]{1,50}(\.[0-9]{0,50})?|\.[0-9]{1,50})", text):
        return text
    return Decimal(text) if "." in text else int(text)


def as_fields(options: ReadOptions) -> dict[str, str]:
    """Return options as the page's fields hold them: a repeatable one has a line for each value."""
    return {
        name: "\n".join(value) if isinstance(value, tuple) else str(value)
        for name, value in options.given().items()
    }


def _options(typed: Mapping[str, str]) -> ReadOptions:
    given: dict[str, Any] = {}
    for option in fields(ReadOptions):
        if text := typed.get(option.name):
            if option.metadata["multiple"]:
                given[option.name] = [line for line in text.splitlines() if line.strip()]
            else:
                given[option.name] = number(text) if option.metadata["type"] is int else text
    return ReadOptions(**given)


def _settings(task: Task, typed: Mapping[str, str]) -> dict[str, Any]:
    names = [option.name for option in task.options if option.kind != "assignment"]
    given: dict[str, Any] = {name: number(typed[name]) for name in names if typed.get(name)}
    if isinstance(given.get("time_limit"), Decimal):
        given["time_limit"] = float(given["time_limit"])
    if task.command == "lottery":
        given.setdefault("seed", 1)  # without one there would be chances, but no draw
    return given
