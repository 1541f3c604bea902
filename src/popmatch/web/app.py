"""The routes. They never look inside a job, so the server stays responsive whatever it holds."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing
from dataclasses import fields
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Receive, Scope, Send

from popmatch.io.project import document
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.roles import ROLES
from popmatch.present.report.templating import environment
from popmatch.tasks import TASKS, Option
from popmatch.web import examples, wire
from popmatch.web.guard import guarded
from popmatch.web.workers import Workers

_ASSETS: list[str | tuple[str, str]] = [
    ("popmatch.web", "static"),
    ("popmatch.present.report", "static"),
]
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}
_AMONG_RULES = ("fill", "no_losers")

UPLOAD_BYTES = 25_000_000  # of all the files together
JOB_BYTES = UPLOAD_BYTES * 4 // 3 + 2_000_000  # they travel as Base64, beside the edits
TOO_LARGE = (
    f"The page takes files of up to {UPLOAD_BYTES // 10**6} MB in all. "
    "Remove what is not needed, or use the popmatch command, which reads far larger ones."
)


def create_app(workers: Workers) -> ASGIApp:
    return guarded(Starlette(routes=routes(workers)))


def routes(workers: Workers) -> list[Route | Mount]:
    html = _page()

    async def page(_: Request) -> Response:
        return HTMLResponse(html)

    async def example(request: Request) -> Response:
        path = examples.find(request.path_params["example"], request.path_params["file"])
        if path is None:
            raise HTTPException(404)
        return FileResponse(path)

    async def run(request: Request) -> Response:
        return _Events(workers.run(await _body(request)))

    async def stop(request: Request) -> Response:
        return Response(status_code=204 if workers.stop(request.path_params["job"]) else 404)

    return [
        Route("/", page),
        Route("/examples/{example}/{file}", example),
        Route("/jobs", run, methods=["POST"]),
        Route("/jobs/{job}/stop", stop, methods=["POST"]),
        Mount("/static", _Assets(packages=_ASSETS)),
    ]


def _page() -> str:
    template = environment("popmatch.web").get_template("page.html")
    return template.render(
        tasks=TASKS,
        settings=_settings(),
        roles=ROLES | {"weights": "Priorities (weights)"},
        examples=examples.EXAMPLES,
        options=[(option.name, option.metadata) for option in fields(ReadOptions)],
        header=document.HEADER,
        suffix=document.SUFFIX,
        upload_bytes=UPLOAD_BYTES,
        project_bytes=JOB_BYTES,
        too_large=TOO_LARGE,
        typed_roster=wire.TYPED_ROSTER,
    )


def _settings() -> list[tuple[Option, list[str]]]:
    """Return each option that has no other control on the page, with the tasks that take it."""
    found: dict[str, tuple[Option, list[str]]] = {}
    fixed = {name for task in TASKS.values() for name in task.fixed}
    for task in TASKS.values():
        for option in task.options:
            if option.kind != "assignment" and option.name not in {*fixed, *_AMONG_RULES}:
                found.setdefault(option.name, (option, []))[1].append(task.label)
    return list(found.values())


class _Assets(StaticFiles):
    """Static files with our own media types. Windows' registry may call a script plain text."""

    def file_response(self, full_path: Any, *more: Any, **keywords: Any) -> Response:
        response = super().file_response(full_path, *more, **keywords)
        response.headers["content-type"] = _MEDIA_TYPES[Path(full_path).suffix]
        return response


async def _body(request: Request) -> bytes:
    """Read a request into memory. Refuse one that is too large, if possible before reading it."""
    if int(request.headers.get("content-length", 0)) > JOB_BYTES:
        raise HTTPException(413, TOO_LARGE)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > JOB_BYTES:
                raise HTTPException(413, TOO_LARGE)
    except ClientDisconnect:
        raise HTTPException(400) from None
    return bytes(body)


class _Events(StreamingResponse):
    """A stream that is cancelled as soon as the browser hangs up, even while it is silent."""

    def __init__(self, events: AsyncGenerator[bytes, None]) -> None:
        super().__init__(events, media_type="application/x-ndjson")
        self._events = events

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async with aclosing(self._events), asyncio.TaskGroup() as group:
            stream = group.create_task(self.stream_response(send))
            hang_up = group.create_task(self.listen_for_disconnect(receive))
            await asyncio.wait([stream, hang_up], return_when=asyncio.FIRST_COMPLETED)
            stream.cancel()
            hang_up.cancel()
