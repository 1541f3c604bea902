"""Running one of our modules in a process of its own, with a pipe each way."""

import os
import subprocess
import sys
from typing import Any, BinaryIO


def command(module: str) -> list[str]:
    return [sys.executable, "-P", "-m", module]  # -P: never import from the user's folder


def settings() -> dict[str, Any]:
    """Return the keywords of `Popen` for a child that finds the modules that we do."""
    path = os.pathsep.join(filter(None, sys.path))
    return {
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
        "env": os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        "start_new_session": True,  # Ctrl-C is for the parent to answer
    }


def pipe_to_parent() -> BinaryIO:
    """In the child, take standard output over, so that what a library prints stays out of it."""
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return pipe
