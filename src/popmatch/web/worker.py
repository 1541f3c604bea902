"""A worker process. It does one job after another, and ends when the server does."""

import os
import threading
import traceback
import warnings
from contextlib import suppress
from queue import SimpleQueue
from typing import BinaryIO

from popmatch import child
from popmatch.core.jit import announce_with
from popmatch.errors import InputWarning
from popmatch.web import job, wire


def main() -> None:
    orders, answers = child.connect_to_parent()
    warnings.simplefilter("ignore", InputWarning)  # the page shows them

    def send(data: bytes) -> None:
        try:
            answers.write(data)
            answers.flush()
        except OSError:
            os._exit(0)

    jobs: SimpleQueue[tuple[bytes, threading.Event]] = SimpleQueue()
    threading.Thread(target=_follow_server, args=[orders, jobs], daemon=True).start()
    announce_with(lambda message: send(job.status(message)))
    while True:
        try:
            job.run(*jobs.get(), send)
        except Exception as error:
            traceback.print_exc()
            send(job.fault(error))
        send(wire.event("done") + wire.END)


def _follow_server(orders: BinaryIO, jobs: "SimpleQueue[tuple[bytes, threading.Event]]") -> None:
    """Read orders until the pipe closes, as it does however the server ends."""
    stop = threading.Event()
    with suppress(OSError):
        for line in orders:
            if line == wire.STOP:
                stop.set()
            else:
                stop = threading.Event()
                jobs.put((line.removeprefix(wire.RUN), stop))
    os._exit(0)


if __name__ == "__main__":
    main()
