"""Ours is the whole call, up to the checked matching; the peer is HiGHS's own time on the plain
price model. A market is named PEOPLExITEMS. Those with a seed are drawn like the tables of known
optima beside the checkout: appeal 1/i, and costs from 1 to 100. *Fixed Z* is the first plan, which
keeps today's contested items."""

import numpy as np
from harness import SHARED, Row, isolated, peak_mb, timed, warm_up

TITLE, PEER = "Buying", "plain model"
SHAPES = {
    "200x50": {"length": 4, "seats": 1},
    "1000x400": {"length": 3, "seats": 1.2},
    "1000x1000": {"length": 5, "seats": 1},
    "5000x250": {"length": 8, "seats": 1.1},
    "5000x5000": {"length": 5, "seats": 1},
    "20000x1000": {"length": 8, "seats": 1.1},
    "200000x10000": {"length": 8, "seats": 1.1},
}
SMALL = ("1000x1000", "5000x250", "5000x5000")


def market_of(name, seed):
    """Return a drawn market, or with no seed, the table of that name."""
    import popmatch as pm

    if seed is None:
        choices, items = (SHARED / f"cases/{name}-{part}.csv" for part in ("choices", "items"))
        return pm.read(choices, items=items)
    return pm.generate(*map(int, name.split("x")), skew=1, seed=seed, **SHAPES[name])


def buy(market, task, **settings):
    import popmatch as pm

    if task == "build":
        return pm.build(market, **settings)
    return pm.augment(market, perfect=task == "perfect", **settings)


def beside_plain(name, seed, task):
    import plain_model

    warm_up()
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


def limited(name, seed, limit):
    warm_up()
    market = market_of(name, seed)
    first_s, first = timed(buy, market, "augment", progress=lambda _: True)
    seconds, result = timed(buy, market, "augment", time_limit=limit)
    saving = 1 - result.cost / first.cost
    note = f"{result.status}, gap {result.gap:.2%}; {saving:.1%} under fixed Z"
    return first_s, seconds, peak_mb(), result.gap, saving, note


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


def run():
    seeds = [None, 1, 2] if SHARED.exists() else [1, 2]
    for seed in seeds:
        which = f"seed {seed}" if seed else "tables"
        runs = [(name, seed, task) for name in SMALL for task in ("augment", "perfect")]
        ours, peer = map(sum, zip(*(isolated(beside_plain, *run) for run in runs), strict=True))
        case = f"augment and --perfect, six of up to 5,000 people, {which}"
        yield Row(case, ours, peer, note="proven", target="3×", met=3 * ours <= peer)
        for name in ("200x50", "1000x400"):
            ours, peer = isolated(beside_plain, name, seed, "build")
            case = f"build {name}, {which}"
            yield Row(case, ours, peer, note="proven", target="1×", met=ours <= peer)
    for seed in seeds:
        _, seconds, _, gap, _, note = isolated(limited, "20000x1000", seed, 30)
        case = f"augment 20000x1000, 30 s limit, {f'seed {seed}' if seed else 'table'}"
        yield Row(case, seconds, note=note, target="within 2%", met=gap <= 0.02 and seconds <= 33)
    first, seconds, peak, _, saving, note = isolated(limited, "200000x10000", 1, 60)
    yield Row("augment 200000x10000, first plan", first, target="5 s", met=first < 5)
    met = saving > 0 and peak < 4000 and seconds <= 66
    yield Row("the same, 60 s limit", seconds, None, peak, note, "beat fixed Z, in 4 GB", met)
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
