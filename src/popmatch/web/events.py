"""The events of a job, and the markup in them."""

import base64
from collections.abc import Callable
from typing import Any, TypeAlias

from popmatch import words
from popmatch.present.report.templating import environment
from popmatch.solvers.mip.clock import Progress
from popmatch.web import wire

Send: TypeAlias = Callable[[bytes], None]

_TEMPLATES = environment("popmatch.web")


def html(template: str, **parts: Any) -> str:
    return _TEMPLATES.get_template(template).render(parts)


def status(text: str) -> bytes:
    return wire.event("status", text=text)


def progress(found: Progress) -> bytes:
    best = "none yet" if found.best is None else words.amount(found.best)
    text = f"Best so far: {best}. Proven bound: {words.amount(found.bound)}."
    return wire.event("progress", text=text, seconds=found.seconds)


def download(name: str, data: bytes, way: str | None) -> bytes:
    return wire.event("download", name=name, data=base64.b64encode(data).decode(), way=way)
