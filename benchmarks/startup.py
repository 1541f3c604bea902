"""Whole commands, each in a new process with an empty cache of kernels, best of five on Cardiff
and of two on the others. The real data are the Glasgow, AGH, CS conference, Cardiff and WPI sets
beside the checkout. A large market is compiled on its first run, and loads that code later."""

import tempfile
from pathlib import Path

from files import write_market
from harness import SHARED, Row, timed_python

TITLE, PEER = "Starting up", None
DATA = SHARED / "data"
CARDIFF = DATA / "cardiff/students.csv", "--items", DATA / "cardiff/projects.csv"


def real_markets():
    """Yield the arguments that name each market."""
    for path in sorted(DATA.glob("glasgow/*.soi")):
        limits = path.with_suffix(".dat")
        yield (path, "--groups", limits) if limits.exists() else (path,)
    yield DATA / "agh/00009-00000001.soc", "--copies", "17"
    yield DATA / "csconf/00039-00000001.cat", "--tiers", "2"
    yield *CARDIFF, "--groups", DATA / "cardiff/supervisors.csv"
    for year in sorted(DATA.glob("wpi/*/")):
        yield year / "student_preference.csv", "--items", year / "project_capacity.csv"


def command(cache, *arguments, repeats=1):
    """Return the seconds of a command. It may end with 1, for a proof that none exists."""
    run = "-m", "popmatch", *arguments
    return timed_python(*run, repeats=repeats, codes=(0, 1), NUMBA_CACHE_DIR=str(cache))[0]


def first_run(*arguments, repeats):
    def once():
        with tempfile.TemporaryDirectory() as cache:
            return command(cache, *arguments)

    return min(once() for _ in range(repeats))


def within(case, seconds, target, note=""):
    return Row(case, seconds, note=note, target=f"{target} s", met=seconds < target)


def run():
    yield within("--help", first_run("--help", repeats=5), 0.3)
    if DATA.exists():
        yield within("solve on Cardiff", first_run("solve", *CARDIFF, repeats=5), 0.4)
        for name, target in (("solve", 0.7), ("augment", 3)):
            runs = [(first_run(name, *market, repeats=2), market[0]) for market in real_markets()]
            seconds, path = max(runs)
            case = f"{name} on real data, slowest of {len(runs)}"
            yield within(case, seconds, target, path.relative_to(DATA).parts[0])
    with tempfile.TemporaryDirectory() as folder:
        prefs, items = write_market(Path(folder), 2_000, 3)
        yield Row("solve, 2,000 people", first_run("solve", prefs, "--items", items, repeats=2))
        prefs, items = write_market(Path(folder), 100_000, 3)
        for case in ("first run", "later runs"):
            seconds = command(Path(folder, "cache"), "solve", prefs, "--items", items)
            yield Row(f"solve, 100,000 people, {case}", seconds)
