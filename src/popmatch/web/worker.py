"""A worker process. It does one job after another, and ends when the server does."""

import os
import sys
import threading
import traceback
import warnings
from queue import SimpleQueue

from popmatch import child
from popmatch.core.jit import announce_with
from popmatch.errors import InputWarning
from popmatch.web import job, wire


def main() -> None:
    out = child.pipe_to_parent()
    warnings.simplefilter("ignore", InputWarning)  # the page shows them

    def send(data: bytes) -> None:
        try:
            out.write(data)
            out.flush()
        except OSError:
            os._exit(0)

    jobs: SimpleQueue[tuple[bytes, threading.Event]] = SimpleQueue()
    threading.Thread(target=_follow_server, args=[jobs], daemon=True).start()
    announce_with(lambda message: send(job.status(message)))
    while True:
        try:
            job.run(*jobs.get(), send)
        except Exception as error:
            traceback.print_exc()
            send(job.fault(error))
        send(wire.event("done") + wire.END)


def _follow_server(jobs: "SimpleQueue[tuple[bytes, threading.Event]]") -> None:
    """Read orders until the pipe closes, as it does however the server ends."""
    stop = threading.Event()
    for line in sys.stdin.buffer:
        if line == wire.STOP:
            stop.set()
        else:
            stop = threading.Event()
            jobs.put((line.removeprefix(wire.RUN), stop))
    os._exit(0)


if __name__ == "__main__":
    main()
