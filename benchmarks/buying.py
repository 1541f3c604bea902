"""Ours is the whole call, up to the checked matching. A market is named PEOPLExITEMS, and is drawn
with appeal 1/i and costs from 1 to 100, on seeds that played no part in tuning. The peer is HiGHS's
own time on the plain price model, which it cannot solve for the large markets. Those have lists of
8 and 1.1 seats a person; with ties, each choice ties with the one before at chance 0.2; with
groups, five items share a limit of 90% of their seats. There the result also gives the plan and gap
of release 1.0.0 after 10 s, taken from this repository's history."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import SHARED, Row, isolated, peak_mb, timed, warm_up

TITLE, PEER = "Buying", "plain model"
RELEASE, RELEASE_SECONDS = "6303e99", 10
SHAPES = {
    "200x50": {"length": 4, "seats": 1},
    "1000x400": {"length": 3, "seats": 1.2},
    "1000x1000": {"length": 5, "seats": 1},
    "5000x250": {"length": 8, "seats": 1.1},
    "5000x5000": {"length": 5, "seats": 1},
}
SMALL = ("1000x1000", "5000x250", "5000x5000")
SEED = 11
# The task, the market, its kind, the gap to reach, the seconds allowed, and whether 1.0.0 runs too.
LARGE = (
    ("augment", "20000x1000", "strict", 0, 5, True),
    ("augment", "100000x5000", "strict", 0.001, 5, True),
    ("augment", "100000x5000", "strict", 0, 60, False),
    ("perfect", "100000x5000", "strict", 0.001, 5, True),
    ("perfect", "100000x5000", "strict", 0, 60, False),
    ("perfect", "100000x100000", "lists of 5", 0.001, 20, True),
    ("augment", "1000000x50000", "strict", 0.001, 60, False),
    ("build", "100000x5000", "strict", 0.12, 60, True),
    ("augment", "20000x1000", "ties", 0.005, 5, True),
    ("augment", "20000x1000", "ties", 0, 15, False),
    ("augment", "20000x1000", "groups", 0.25, 60, True),
)


def market_of(name, seed):
    """Return a drawn market, or with no seed, the table of that name."""
    import popmatch as pm

    if seed is None:
        choices, items = (SHARED / f"cases/{name}-{part}.csv" for part in ("choices", "items"))
        return pm.read(choices, items=items)
    return pm.generate(*map(int, name.split("x")), skew=1, seed=seed, **SHAPES[name])


def large_market(name, kind):
    import popmatch as pm

    people, items = map(int, name.split("x"))
    length, ties = 5 if kind == "lists of 5" else 8, 0.2 if kind == "ties" else 0
    seats = 1 if people == items else 1.1
    market = pm.generate(people, items, length=length, ties=ties, skew=1, seats=seats, seed=SEED)
    if kind != "groups":
        return market
    doc, random = market.to_dict(), np.random.default_rng(SEED)
    records, doc["groups"] = list(doc["items"].values()), {}
    for number, members in enumerate(random.permutation(items).reshape(-1, 5)):
        limit = int(0.9 * sum(records[b]["copies"] for b in members))
        doc["groups"][f"group {number}"] = {"limit": limit, "cost": int(random.integers(1, 101))}
        for b in members:
            records[b]["group"] = f"group {number}"
    return pm.Instance.from_dict(doc)


def warm_up_buying():
    import popmatch as pm

    warm_up()
    pm.build(pm.generate(400, 40, skew=1, seed=1), gap=0.05)


def buy(market, task, **settings):
    import popmatch as pm

    if task == "build":
        return pm.build(market, **settings)
    return pm.augment(market, perfect=task == "perfect", **settings)


def beside_plain(name, seed, task):
    import plain_model

    warm_up_buying()
    instance = market_of(name, seed)
    seconds, result = timed(buy, instance, task, time_limit=600)
    market = instance.market
    choices, copies = (
        market.lists.item.reshape(market.people, -1),
        market.capacity * (task != "build"),
    )
    cost, peer = plain_model.cheapest(choices, copies, market.cost, task != "augment")
    assert (result.status, result.cost) == ("optimal", cost), (name, seed, task)
    return seconds, peer


def large(task, name, kind, gap, limit):
    warm_up_buying()
    seconds, result = timed(buy, large_market(name, kind), task, gap=gap, time_limit=limit)
    return seconds, peak_mb(), result.cost, result.gap


RELEASE_RUN = """
import pickle, sys, popmatch as pm
doc, task, seconds = pickle.load(sys.stdin.buffer)
def buy(market, seconds):
    if task == "build":
        return pm.build(market, time_limit=seconds)
    return pm.augment(market, perfect=task == "perfect", time_limit=seconds)
buy(pm.generate(40, 10, skew=1, seed=1), 60)
result = buy(pm.Instance.from_dict(doc), seconds)
print(f"{result.cost:,}, gap {result.gap:.1%}")
"""


def released(folder, task, name, kind):
    """Return the plan and the gap of release 1.0.0, whose source is in the folder."""
    order = pickle.dumps((large_market(name, kind).to_dict(), task, RELEASE_SECONDS))
    environment = os.environ | {"PYTHONPATH": f"{folder}/src"}
    command = [sys.executable, "-c", RELEASE_RUN]
    return subprocess.check_output(command, input=order, env=environment).decode().strip()


def curve(seed):
    import popmatch as pm

    warm_up_buying()
    seconds, result = timed(pm.budget_curve, market_of("1000x1000", seed))
    return seconds, len(result.points), result.status


def polynomial(shape):
    import popmatch as pm

    market = pm.generate(1_000_000, 10_000, seats=0.9, seed=1, **shape)
    if shape["length"] == 2:  # so that second choices are needed, and run out
        choices = market.market.lists.item.reshape(-1, 2) // [100, 1] + np.array([0, 100])
        costs = np.resize(market.market.cost, 10_100)
        market = pm.Instance.from_arrays(choices, copies=90, costs=costs)
    seconds, result = timed(pm.augment, market, repeats=3)
    assert result.status == "optimal" and result.cost > 0
    return seconds, timed(pm.solve, market, repeats=3)[0], result.route


def small_rows():
    for seed in (SEED, SEED + 1):
        runs = [(name, seed, task) for name in SMALL for task in ("augment", "perfect")]
        ours, peer = map(sum, zip(*(isolated(beside_plain, *run) for run in runs), strict=True))
        case = f"augment and --perfect, six of up to 5,000 people, seed {seed}"
        yield Row(case, ours, peer, note="proven", target="10×", met=10 * ours <= peer)
    for name in ("200x50", "1000x400"):
        ours, peer = isolated(beside_plain, name, SEED, "build")
        yield Row(f"build {name}", ours, peer, note="proven", target="10×", met=10 * ours <= peer)
    seconds, points, status = isolated(curve, None if SHARED.exists() else SEED)
    note, met = f"{points} points, {status}", status == "optimal" and seconds <= 30
    yield Row("budget-curve 1000x1000", seconds, note=note, target="30 s", met=met)


def large_rows():
    with tempfile.TemporaryDirectory() as folder:
        source = subprocess.check_output(
            ["git", "archive", RELEASE, "src"], cwd=Path(__file__).parents[1]
        )
        subprocess.run(["tar", "-x", "-C", folder], input=source, check=True)
        for task, name, kind, gap, limit, is_compared in LARGE:
            seconds, peak, cost, reached = isolated(large, task, name, kind, gap, limit)
            note = f"{cost:,}, gap {reached:.2%}" if reached else f"{cost:,}, proven"
            if is_compared:
                note += f"; 1.0.0: {released(folder, task, name, kind)}"
            target = f"{gap:.1%} in {limit} s" if gap else f"proven in {limit} s"
            met = reached <= gap and seconds <= limit and peak < 4000
            yield Row(f"{task} {name}, {kind}", seconds, None, peak, note, target, met)


def run():
    yield from large_rows()
    yield from small_rows()
    for name, shape in (
        ("lists of two", {"length": 2}),
        ("equal costs", {"length": 8, "max_cost": 1}),
    ):
        seconds, solve, route = isolated(polynomial, shape)
        assert "Algorithm 1" in route or "equal costs" in route, route
        note, met = f"{seconds / solve:.1f}× solve", seconds <= 3 * solve
        yield Row(
            f"augment a million people, {name}", seconds, note=note, target="3× solve", met=met
        )
