"""Running one of our modules in a process of its own, with a pipe each way."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any, BinaryIO

_CREATE_NEW_PROCESS_GROUP = 0x200  # `subprocess` names it only on Windows


def command(module: str) -> list[str]:
    return [sys.executable, "-P", "-m", module]  # -P: never import from the user's folder


def settings() -> dict[str, Any]:
    """Return the keywords of `Popen` for a child that finds the modules that we do.

    It gets a group of its own, since Ctrl-C reaches a whole group and is for the parent to answer.
    """
    path = os.pathsep.join(filter(None, sys.path))
    on_windows = sys.platform == "win32"
    return {
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
        "env": os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        "start_new_session": not on_windows,
        "creationflags": _CREATE_NEW_PROCESS_GROUP if on_windows else 0,
    }


def connect_to_parent() -> tuple[BinaryIO, BinaryIO]:
    """In the child, return the pipes from and to the parent, and hide them from all libraries.

    What a library prints must stay out of the answers. And some inspect standard input as they
    load, which on Windows waits for any thread that is reading it (numpy/numpy#24290).
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    nowhere = os.open(os.devnull, os.O_RDWR)
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    with suppress(OSError):  # a program with no console has no standard error
        os.dup2(2, 1)
    return orders, answers
