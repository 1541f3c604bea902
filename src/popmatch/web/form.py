"""What the browser sends: a project, and what to do with it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from popmatch.errors import InputError
from popmatch.io.project.document import Project, parse
from popmatch.io.read.sources import Upload
from popmatch.tasks import TASKS

OPEN, READ, ALLOCATE = "open", "read", "allocate"  # the page's own, beside those of `TASKS`


@dataclass(frozen=True)
class Form:
    task: str
    project: Project
    letters: bool  # whether to send the sheets that go out on publication

    @staticmethod
    def parse(body: bytes) -> "Form":
        """Take a job apart. One that opens a project holds that file's `name` and `text`."""
        try:
            sent = json.loads(body)
            if sent["task"] == OPEN:
                file = Upload(str(sent["name"]), sent["text"].encode())
                return Form(OPEN, parse(file), letters=False)
            if isinstance(sent.get("edits"), Mapping):
                sent["edits"] = [_edit(key, text) for key, text in sent["edits"].items()]
            form = Form(sent["task"], Project.of_parts(sent), bool(sent.get("letters")))
            if form.task not in (READ, ALLOCATE, *TASKS):
                raise LookupError
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise InputError("That is not a job that popmatch knows.", "Reload the page") from None
        if not form.project.files:
            raise InputError("There are no files.", "Add one that holds people's choices")
        return form


def _edit(key: str, text: str) -> dict[str, Any]:
    """Take an edit in the short form of release 1.0.0: the key of a cell, and its text."""
    kind, name, field = json.loads(key)
    return {"kind": kind, "name": name, "field": field, "value": text.strip()}
