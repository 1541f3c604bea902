"""The example markets that the page opens with one click."""

from pathlib import Path
from typing import NamedTuple


class Example(NamedTuple):
    title: str
    about: str
    files: tuple[str, ...]


EXAMPLES = {
    "projects": Example(
        "Final-year projects",
        "Students rank projects, and supervisors have limits. A few more seats are needed.",
        ("choices.csv", "projects.csv", "supervisors.csv"),
    ),
    "books": Example(
        "A book club",
        "Members rank books. Share out the shelf, or buy everyone a gift.",
        ("choices.csv", "books.csv"),
    ),
    "rooms": Example(
        "Rooms in a house",
        "Housemates give rooms from one to five stars, so there are ties.",
        ("ratings.csv",),
    ),
}

_PACKAGE = Path(__file__).parents[1]
_FOLDERS = (_PACKAGE / "examples", _PACKAGE.parents[1] / "examples")  # in a wheel; in a checkout


def find(example: str, file: str) -> Path | None:
    """Return the path of one of an example's files, and of nothing else."""
    if example not in EXAMPLES or file not in EXAMPLES[example].files:
        return None
    return next(filter(Path.is_file, (folder / example / file for folder in _FOLDERS)), None)
