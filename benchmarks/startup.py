"""Whole commands, each in a new process, on a CSV file of 1,000 people. A first run starts with an
empty cache of kernels."""

import tempfile
from pathlib import Path

from files import write_market
from harness import Row, timed_python

TITLE, PEER = "Starting up", None


def run():
    seconds, _ = timed_python("-m", "popmatch", "--help", repeats=5)
    yield Row("--help", seconds, target="0.3 s", met=seconds < 0.3)
    with tempfile.TemporaryDirectory() as folder:
        for name, seats in (("solve", 3), ("augment", 1)):
            prefs, items = write_market(Path(folder), 1_000, seats)
            command = "-m", "popmatch", name, prefs, "--items", items
            cache = {"NUMBA_CACHE_DIR": f"{folder}/{name}"}
            seconds, _ = timed_python(*command, **cache)
            yield Row(f"{name}, first run", seconds, target="15 s", met=seconds < 15)
            seconds, _ = timed_python(*command, repeats=5, **cache)
            yield Row(f"{name}, kernels cached", seconds, target="1 s", met=seconds < 1)
