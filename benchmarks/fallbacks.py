"""The market of 5,000 is the `5000x250` of *Buying*, seed 1, which has no popular matching. `check`
is given a matching by first come first served, and finds its margin, rival and factor."""

import numpy as np
from buying import market_of
from harness import SHARED, Row, isolated, timed, warm_up

TITLE, PEER = "Closest, lottery, compare and check", None


def margins(result):
    return f"margin {result.margin:,}, bound {result.lower_bound:,}"


def agh(limit):
    import popmatch as pm

    warm_up()
    market = pm.read(SHARED / "data/agh/00009-00000001.soc", copies=17)
    seconds, result = timed(pm.closest, market, time_limit=limit)
    case, met = f"closest on AGH with 17 seats, {limit} s limit", result.margin <= 19
    return Row(case, seconds, note=margins(result), target="margin 19", met=met)


def five_thousand():
    import popmatch as pm

    warm_up()
    market, rows = market_of("5000x250", 1), []
    seconds, result = timed(pm.closest, market, progress=lambda _: True)
    case = "closest, 5,000 people, first answer"
    rows.append(Row(case, seconds, note=margins(result), target="2 s", met=seconds < 2))
    seconds, result = timed(pm.closest, market, time_limit=20)
    rows.append(Row("the same, 20 s limit", seconds, note=margins(result)))
    seconds, draws = timed(lambda: pm.lottery(market, seed=1).draws)
    note = f"{len(draws):,} matchings"
    rows.append(Row("lottery, 5,000 people", seconds, note=note, target="30 s", met=seconds < 30))
    seconds, _ = timed(pm.compare, market)
    return [*rows, Row("compare, 5,000 people", seconds, target="10 s", met=seconds < 10)]


def check(items, seats):
    import popmatch as pm
    from popmatch.solvers.baselines import serial

    warm_up()
    instance = pm.generate(100_000, items, length=8, seats=seats, seed=1)
    held = serial(instance.market, np.arange(100_000)).tolist()
    assignment = {a: None if b < 0 else b for a, b in enumerate(held)}
    seconds, result = timed(pm.check, instance, assignment)
    case, note = f"check, 100,000 people, {items:,} items", f"margin {result.margin:,}"
    return Row(case, seconds, note=note, target="2 s", met=seconds < 2)


def run():
    if SHARED.exists():
        yield isolated(agh, 5)
        yield isolated(agh, 60)
    yield from isolated(five_thousand)
    yield isolated(check, 1_000, 1.1)
    yield isolated(check, 100_000, 1)
