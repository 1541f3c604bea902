"""What the benchmarks share: fresh processes, timing, and rows of results."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

SHARED = Path(__file__).resolve().parents[2] / "shared"


class Row(NamedTuple):
    case: str
    seconds: float
    peer_seconds: float | None = None
    peak_mb: int | None = None
    note: str = ""
    target: str = ""
    met: bool | None = None


def isolated(function, *arguments):
    """Call a function in a new process: memory is its own, and OR-Tools never meets HiGHS."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _use_compiled) as pool:
        return pool.submit(function, *arguments).result()


def _use_compiled():
    from popmatch.core.jit import always_compile

    always_compile()


def timed(function, *arguments, repeats=1, **keywords):
    """Return the least seconds of some calls, and the last answer."""
    seconds = []
    for _ in range(repeats):
        answer = None  # or two answers would count towards the peak
        began = time.perf_counter()
        answer = function(*arguments, **keywords)
        seconds.append(time.perf_counter() - began)
    return min(seconds), answer


def timed_python(*arguments, repeats=1, codes=(0,), **environment):
    """Return the least seconds of a whole Python process, and its peak megabytes."""

    def once():
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        installed = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # pip leaves bytecode
        child = subprocess.Popen([sys.executable, *arguments], env=installed | environment, **quiet)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        assert child.returncode in codes, child
        return usage.ru_maxrss // 1024

    return timed(once, repeats=repeats)


def peak_mb():
    """Return the most memory that this process has held. It needs Linux."""
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) // 1024


def warm_up():
    """Load the kernels and HiGHS, so that a single run times the work alone."""
    import popmatch as pm

    market = pm.generate(40, 10, skew=1, seed=1)
    pm.augment(market, perfect=True), pm.closest(market, time_limit=1)
