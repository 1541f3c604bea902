"""Files in and out.

Reading has two stages: `cells` turns a file into sheets of text, and `tables` finds the people,
items and groups in them. `reading` joins the two, and `write` goes the other way.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from popmatch.io.options import ReadOptions
from popmatch.io.problems import Answer, Question, ReadError
from popmatch.io.sources import Source, Upload

if TYPE_CHECKING:
    from popmatch.io.assignment import read_assignment as read_assignment
    from popmatch.io.reading import Reading as Reading
    from popmatch.io.reading import load as load
    from popmatch.io.reading import read as read
    from popmatch.io.roles import sort_uploads as sort_uploads
    from popmatch.io.target import check_target as check_target
    from popmatch.io.target import replace_file as replace_file
    from popmatch.io.write import csv_bytes as csv_bytes
    from popmatch.io.write import json_bytes as json_bytes
    from popmatch.io.write import xlsx_bytes as xlsx_bytes

# Loaded on first use, so that the options can be listed without NumPy.
_HOMES = {
    "Reading": "reading",
    "load": "reading",
    "read": "reading",
    "read_assignment": "assignment",
    "sort_uploads": "roles",
    "csv_bytes": "write",
    "json_bytes": "write",
    "xlsx_bytes": "write",
    "check_target": "target",
    "replace_file": "target",
}

__all__ = ["Answer", "Question", "ReadError", "ReadOptions", "Source", "Upload"]
__all__ += _HOMES


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
