"""The file of a project, which is JSON. docs/page.md gives its keys."""

import base64
import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any, TypeVar

from popmatch import words
from popmatch.errors import InputError
from popmatch.io.project.edits import Edit
from popmatch.io.project.rows import number
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.sources import Upload

FORMAT = 1
SUFFIX = ".popmatch"
HEADER = {"popmatch": "project", "format": FORMAT}

_PARTS = ("files", "options", "settings", "edits", "published")
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError)
_WAY_OUT = "Open an earlier copy, or start again from the original files"

T = TypeVar("T")


class MalformedError(ValueError):
    """One part of a project does not have the shape that the page gives it."""


@dataclass(frozen=True)
class Published:
    """The list that went out, and the question that it answered. Changes are counted from it."""

    date: str
    assignment: Mapping[str, str | None]
    filled: list[str]  # the people with a seat that they did not choose
    letters: Mapping[str, str]  # the reason that each person was given
    market: str  # a digest of the market at the time
    place_most: bool
    drawn: bool  # by lot
    earlier: Mapping[str, str | None] | None  # the list that it replaced
    no_losers: bool

    def as_result(self) -> Upload:
        """Return it as a saved result, which is what `previous` reads."""
        return as_file("published.json", self.assignment, self.filled)


def as_file(name: str, assignment: Mapping[Any, Any], filled: Sequence[Any] = ()) -> Upload:
    doc = {"format": 2, "assignment": assignment, "filled": filled}
    return Upload(name, json.dumps(doc, indent=1).encode())


@dataclass(frozen=True)
class Project:
    """A coordinator's work. Options, settings and edits are held as they were typed."""

    files: list[Upload]
    roles: Mapping[str, str]  # by file name, where one was stated
    options: Mapping[str, str]
    settings: Mapping[str, str]
    edits: list[Edit]
    published: Published | None

    @staticmethod
    def of_parts(doc: Mapping[str, Any]) -> "Project":
        """Take the parts that a project shares with a job of the page."""

        def part(key: str, parse: Callable[[Any], T], default: object) -> T:
            try:
                return parse(doc.get(key, default))
            except _MALFORMED:
                raise MalformedError(key) from None

        return Project(
            files=part("files", _files, None),
            roles=part("files", _roles, None),
            options=part("options", _texts, {}),
            settings=part("settings", _texts, {}),
            edits=part("edits", _edits, []),
            published=part("published", _published, None),
        )

    def parts(self) -> dict[str, Any]:
        """Return what `of_parts` takes."""
        files = [
            {
                "name": name,
                "data": base64.b64encode(data).decode(),
                "role": self.roles.get(name, ""),
            }
            for name, data in ((file.name, file.data) for file in self.files)
        ]
        return {
            "files": files,
            "options": self.options,
            "settings": self.settings,
            "edits": [edit._asdict() for edit in self.edits],
            "published": self.published and asdict(self.published),
        }

    def read_options(self) -> ReadOptions:
        """Return the options with their types. A repeatable one has a line for each value."""
        given: dict[str, Any] = {}
        for option in fields(ReadOptions):
            if text := self.options.get(option.name):
                if option.metadata["multiple"]:
                    given[option.name] = [line for line in text.splitlines() if line.strip()]
                else:
                    given[option.name] = number(text) if option.metadata["type"] is int else text
        return ReadOptions(**given)


def is_project(source: object) -> bool:
    """Whether a source is named as a project, so that even a damaged one is refused as such."""
    name = source.name if isinstance(source, Upload) else source
    return isinstance(name, str | os.PathLike) and os.fsdecode(name).lower().endswith(SUFFIX)


def parse(file: Upload) -> Project:
    """Read a file that should be a project."""
    try:
        doc = json.loads(file.data)
    except (ValueError, RecursionError):
        cause = f"{file.place} is damaged: it is cut off, or is not a project at all."
        raise InputError(cause, _WAY_OUT) from None
    return _from_document(doc, file.place)


def _from_document(doc: object, place: str) -> Project:
    """Check a parsed project file. Refuse one that this version cannot be sure to read whole."""
    if not isinstance(doc, Mapping) or doc.get("popmatch") != HEADER["popmatch"]:
        raise InputError(f"{place} is not a popmatch project.", _WAY_OUT)
    version = doc.get("format")
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"{place} was saved by a newer popmatch, in format {version}, and this one reads up "
            f"to format {FORMAT}.",
            "Upgrade popmatch",
        )
    try:
        if type(version) is not int or version < 1:
            raise MalformedError("format")
        project = Project.of_parts(doc)
        if not project.files:
            raise MalformedError("files")
    except MalformedError as part:
        cause = f'{place} is damaged: its "{part}" cannot be read.'
        raise InputError(cause, _WAY_OUT) from None
    unknown = [key for key in doc if key not in (*HEADER, *_PARTS)]
    unknown += sorted(project.options.keys() - ReadOptions.__dataclass_fields__.keys())
    if unknown:
        cause = f"{place} holds {words.quoted(unknown[0])}, which this popmatch does not know."
        raise InputError(cause, "Upgrade popmatch, or open an earlier copy")
    return project


def _files(entries: Any) -> list[Upload]:
    return [
        Upload(_checked(entry["name"], str), base64.b64decode(entry["data"], validate=True))
        for entry in _checked(entries, list)
    ]


def _roles(entries: Any) -> dict[str, str]:
    return {entry["name"]: _checked(entry["role"], str) for entry in entries if entry.get("role")}


def _texts(typed: Any) -> dict[str, str]:
    return {key: text.strip() for key, text in typed.items()}


def _edits(entries: Any) -> list[Edit]:
    edits = [Edit(**entry) for entry in _checked(entries, list)]
    if not all(edit.is_valid for edit in edits):
        raise ValueError
    return edits


def _published(entry: Any) -> Published | None:
    if entry is None:
        return None
    return Published(
        date=_checked(entry["date"], str),
        assignment=_assignment(entry["assignment"]),
        filled=[_checked(person, str) for person in _checked(entry["filled"], list)],
        letters=_texts(entry["letters"]),
        market=_checked(entry["market"], str),
        place_most=_checked(entry["place_most"], bool),
        drawn=_checked(entry["drawn"], bool),
        earlier=None if entry["earlier"] is None else _assignment(entry["earlier"]),
        no_losers=_checked(entry["no_losers"], bool),
    )


def _assignment(items: Any) -> dict[str, str | None]:
    return {person: None if b is None else _checked(b, str) for person, b in items.items()}


def _checked(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError
    return value
