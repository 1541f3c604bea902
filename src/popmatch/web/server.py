"""Listening on the loopback address, until Ctrl-C."""

import errno
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from popmatch.errors import Blank, InputError, Remedy
from popmatch.web.app import create_app
from popmatch.web.workers import Workers

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8642


def serve(port: int | None, open_browser: bool, announce: Callable[[str], None]) -> None:
    """Serve the page until interrupted, and give `announce` its address.

    With no `port`, take the usual one, or any free one where that is busy.
    """
    with _listen(port) as listener, suppress(KeyboardInterrupt):
        address = "http://{}:{}/".format(*listener.getsockname())
        announce(address)
        if open_browser:  # on a thread, since some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        _Server().run([listener])


class _Server(uvicorn.Server):
    """Uvicorn, with workers that start and end with it."""

    def __init__(self) -> None:
        self._workers = Workers()
        config = uvicorn.Config(
            create_app(self._workers),
            log_level="warning",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=3,
        )
        super().__init__(config)

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await self._workers.start()
        await super().startup(sockets)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        await self._workers.close()  # first, or the server would wait for their jobs
        await super().shutdown(sockets)


def _listen(port: int | None) -> socket.socket:
    if port is None:
        with suppress(OSError):
            return socket.create_server((_LOOPBACK, _USUAL_PORT))
    elif not 0 <= port <= 65535:
        raise InputError(f"The port is {port}.", "Give a number from 0 to 65535")
    try:
        return socket.create_server((_LOOPBACK, port or 0))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "cannot be opened"
        raise InputError(
            f"Port {port} {cause}.", Remedy("Give another, or 0 for any", {"port": Blank("N")})
        ) from None
