"""Running a job of the page in this process, with no server and no browser."""

import base64
import html
import io
import json
import threading
from pathlib import Path

import openpyxl

from popmatch.web import job


def files_in(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.glob("*.csv"))}


PROJECTS = files_in(Path(__file__).parents[1] / "examples" / "projects")


def body(task="solve", files=PROJECTS, roles=None, **parts):
    sent = [{"name": name, "data": base64.b64encode(data).decode()} for name, data in files.items()]
    for file in sent:
        if file["name"] in (roles or {}):
            file["role"] = roles[file["name"]]
    return json.dumps({"task": task, "files": sent, **parts}).encode()


def events(sent):
    lines = []
    job.run(sent, threading.Event(), lines.append)
    return [json.loads(line) for line in lines]


def run(*arguments, **parts):
    return run_body(body(*arguments, **parts))


def run_body(sent):
    """Return the markup of a job's last event of each kind, and its downloads by name."""
    found = {}
    for event in events(sent):
        if event["event"] == "download":
            found[event["name"]] = base64.b64decode(event["data"])
        else:
            found[event["event"]] = html.unescape(event.get("html", ""))
    return found


def sheet(workbook, title=None):
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    return list((book[title] if title else book.worksheets[0]).iter_rows(values_only=True))
