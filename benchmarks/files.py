"""`popmatch solve` from a CSV file with 8 choices a person to a result CSV, as a whole process,
best of two. The peer only reads the file and numbers its items."""

import csv
import tempfile
from pathlib import Path

import numpy as np
from harness import Row, timed_python

TITLE, PEER = "Large files", "the `csv` module"
CHOICES = 8
BASELINE = """
import csv, sys
index, people, lists = {}, [], []
with open(sys.argv[1], newline="", encoding="utf-8") as file:
    rows = csv.reader(file)
    next(rows)
    for row in rows:
        people.append(row[0])
        lists.append([index.setdefault(cell, len(index)) for cell in row[1:] if cell])
"""


def write_market(folder, people, seats=1.5):
    """Write choices among courses of falling appeal, with so many seats a person."""
    rng = np.random.default_rng(0)
    items = max(people // 100, 100)
    appeal = np.arange(1, items + 1) ** -0.5
    prefs, stock = folder / "choices.csv", folder / "items.csv"
    with prefs.open("w", encoding="utf-8") as file:
        print("person", *(f"choice{k + 1}" for k in range(CHOICES)), sep=",", file=file)
        for first in range(0, people, 1000):  # in blocks: a child's peak memory starts at ours
            draws = rng.choice(items, (1000, 3 * CHOICES), p=appeal / appeal.sum()).tolist()
            for a, drawn in enumerate(draws, first):
                chosen = list(dict.fromkeys(drawn))[:CHOICES]
                file.write(f"a{a},{','.join(f'b{b}' for b in chosen)}\n")
    costs = rng.integers(1, 101, items).tolist()
    rows = (f"b{b},{int(seats * people / items)},{cost}\n" for b, cost in enumerate(costs))
    stock.write_text("item,copies,cost\n" + "".join(rows), encoding="utf-8")
    return prefs, stock


def measure(folder, people):
    (prefs, items), result = write_market(folder, people), folder / "result.csv"
    solve = "-m", "popmatch", "solve", prefs, "--items", items, "-o", result
    seconds, peak = timed_python(*solve, repeats=2)
    with result.open(encoding="utf-8-sig", newline="") as file:
        assert sum(1 for _ in csv.reader(file)) == people + 1
    peer, _ = timed_python("-c", BASELINE, prefs, repeats=2)
    return Row(f"{people:,} people", seconds, peer, peak)


def run():
    with tempfile.TemporaryDirectory() as folder:
        yield (small := measure(Path(folder), 100_000))
        large = measure(Path(folder), 1_000_000)
    growth = large.seconds / small.seconds
    met = large.seconds < large.peer_seconds / 2 and large.peak_mb < 1500 and growth <= 12
    target = "half the peer's time, in 1.5 GB; 12× the time"
    yield large._replace(note=f"{growth:.1f}× the time of 100,000", target=target, met=met)
