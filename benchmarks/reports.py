"""From a result to the HTML file, in a new process: loading Jinja and Matplotlib is included."""

import tempfile
from pathlib import Path

from harness import Row, isolated, timed

TITLE, PEER = "The report", None


def measure(people, items, seats):
    import popmatch as pm

    result = pm.solve(pm.generate(people, items, length=8, skew=0.7, seats=seats, seed=1))
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = timed(pm.write, result, path := Path(folder, "report.html"))
        megabytes = path.stat().st_size / 1e6
    met, target = (seconds < 3, "3 s") if people <= 5_000 else (megabytes < 5, "5 MB")
    case = f"{'an obstruction' if result.seats is None else 'a matching'}, {people:,} people"
    return Row(case, seconds, note=f"{megabytes:.2f} MB", target=target, met=met)


def run():
    for case in ((5_000, 250, 6.0), (5_000, 250, 1.0), (1_000_000, 10_000, 20.0)):
        yield isolated(measure, *case)
