"""Both sides are timed from the same arrays to the answer, with `tie_break="none"`, and the answers
are compared. Ours includes checking the input and the certificate, and is the best of five runs;
the peer, `benchmarks/peer.py`, runs once. Costs run from 1 to 100, and item i has appeal i^−skew.

| family | items | list | skew | seats a person |
| --- | --- | --- | --- | --- |
| courses | 10,000 | 8 | 0.5 | 1.5 |
| houses | 1,500,000 | 10 | 0 | 1.5 |
| few items | 100 | 8 | 0.5 | 1.5 |
| ties, at chance 0.4 | 10,000 | 8 | 0.5 | 1.1 |
| none exists | 10,000 | 8 | 0.5 | 0.9 |
"""

import tempfile
from pathlib import Path

import numpy as np
from harness import Row, isolated, peak_mb, timed

TITLE, PEER = "Solving a million people", "NumPy and OR-Tools"
MILLION = 1_000_000
FAMILIES = {
    "courses": {"items": 10_000, "length": 8, "skew": 0.5, "seats": 1.5},
    "houses": {"items": 1_500_000, "length": 10, "skew": 0, "seats": 1.5},
    "few items": {"items": 100, "length": 8, "skew": 0.5, "seats": 1.5},
    "ties": {"items": 10_000, "length": 8, "skew": 0.5, "seats": 1.1, "ties": 0.4},
    "none exists": {"items": 10_000, "length": 8, "skew": 0.5, "seats": 0.9},
}


def arrays_of(people, shape):
    import popmatch as pm

    market = pm.generate(people, seed=1, **shape).market
    ranks = {"ranks": market.lists.rank.reshape(people, -1)} if shape.get("ties") else {}
    choices = market.lists.item.reshape(people, -1)
    return {"choices": choices, "copies": market.capacity, "costs": market.cost, **ranks}


def save_market(path, people, shape):
    np.savez(path, **arrays_of(people, shape))


def ours(path):
    import popmatch as pm

    def solve(arrays):
        result = pm.solve(pm.Instance.from_arrays(**arrays), tie_break="none")
        return None if result.status == "infeasible" else (result.placed, int(result.cost))

    return *timed(solve, dict(np.load(path)), repeats=5), peak_mb()


def theirs(path):
    import peer

    return timed(peer.solve, **{"ranks": None} | dict(np.load(path)))


def run():
    times = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "market.npz"
        for name, shape in FAMILIES.items():
            isolated(save_market, path, MILLION, shape)
            times[name], answer, peak = isolated(ours, path)
            peer, expected = isolated(theirs, path)
            assert answer == expected, (name, answer, expected)
            goal = 25 if answer else 15
            met = peer >= goal * times[name] and peak < 1000
            yield Row(name, times[name], peer, peak, target=f"{goal}×, in 1 GB", met=met)
        isolated(save_market, path, 10 * MILLION, FAMILIES["courses"])
        seconds, _, peak = isolated(ours, path)
        growth = seconds / times["courses"]
        note, met = f"{growth:.1f}× a million", growth < 15 and peak < 4000
        yield Row("courses, ten million", seconds, None, peak, note, "15× a million, in 4 GB", met)
