"""The server's side of the worker processes: one for each job under way, and one kept warm."""

import asyncio
import os
import secrets
import signal
from asyncio.subprocess import Process
from collections.abc import AsyncGenerator
from contextlib import suppress

from popmatch import child
from popmatch.web import wire

_CHUNK = 1 << 16


class Workers:
    def __init__(self) -> None:
        self._spare: Process | None = None
        self._busy: dict[str, Process] = {}

    async def start(self) -> None:
        """Have a worker load the solvers while the user is still choosing files."""
        self._spare = await _spawn()

    async def run(self, job: bytes) -> AsyncGenerator[bytes, None]:
        """Yield a job's events. Giving up on them ends the job, and its worker with it."""
        worker, self._spare = self._spare, None
        if worker is None or worker.returncode is not None:
            worker = await _spawn()
        assert worker.stdin and worker.stdout
        name, finished = secrets.token_urlsafe(16), False
        self._busy[name] = worker
        try:
            worker.stdin.write(wire.RUN + job.replace(b"\n", b" ") + b"\n")
            yield wire.event("job", id=name)
            while not finished and (chunk := await worker.stdout.read(_CHUNK)):
                finished = chunk.endswith(wire.END)
                yield chunk.removesuffix(wire.END)
        finally:
            del self._busy[name]
            if finished and self._spare is None:
                self._spare = worker
            else:
                _kill(worker)

    def stop(self, name: str) -> bool:
        """Ask a job's search for its best answer so far. Say whether there is such a job."""
        if worker := self._busy.get(name):
            assert worker.stdin
            worker.stdin.write(wire.STOP)
        return worker is not None

    async def close(self) -> None:
        for worker in filter(None, [self._spare, *self._busy.values()]):
            _kill(worker)
            await worker.wait()


async def _spawn() -> Process:
    command = child.command("popmatch.web.worker")
    return await asyncio.create_subprocess_exec(*command, **child.settings())


def _kill(worker: Process) -> None:
    # Not `worker.kill`, which may reap the worker before asyncio does, and make it complain.
    if worker.returncode is None:
        with suppress(OSError):
            os.kill(worker.pid, signal.SIGTERM)
