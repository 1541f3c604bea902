"""The market of 5,000 is the `5000x250` of *Buying*, seed 1, which has no popular matching. `check`
is given a matching by first come first served, and finds its margin, rival and factor."""

import numpy as np
from buying import market_of
from harness import SHARED, Row, isolated, timed, warm_up
from plain_margin import least_margin

TITLE, PEER = "Closest, lottery, compare and check", "the plain integer program"
PROJECTS = {
    "Cardiff": ("cardiff/students.csv", {"items": "projects.csv", "groups": "supervisors.csv"}),
    "Glasgow 7": ("glasgow/00038-00000007.soi", {"groups": "00038-00000007.dat"}),
}


def margins(result):
    return f"margin {result.margin:,}, bound {result.lower_bound:,}"


def agh(limit):
    import popmatch as pm

    warm_up()
    market = pm.read(SHARED / "data/agh/00009-00000001.soc", copies=17)
    seconds, result = timed(pm.closest, market, time_limit=limit)
    case, met = f"closest on AGH with 17 seats, {limit} s limit", result.margin <= 19
    return Row(case, seconds, note=margins(result), target="margin 19", met=met)


def projects(name, place_most, known):
    import popmatch as pm

    warm_up()
    prefs, tables = PROJECTS[name]
    path = SHARED / "data" / prefs
    market = pm.read(path, **{role: path.with_name(file) for role, file in tables.items()})
    seconds, result = timed(pm.closest, market, place_most=place_most, time_limit=5)
    peer_seconds, peer = timed(least_margin, market, place_most, 5)
    case = f"closest{' --place-most' if place_most else ''} on {name} with groups, 5 s limit"
    note = f"{margins(result)}; the program has margin {peer.margin}, bound {peer.bound}"
    target = f"margin {known}" if place_most else f"margin {known}, proven"
    met = result.margin <= known and (place_most or result.status == "optimal")
    return Row(case, seconds, peer_seconds, note=note, target=target, met=met)


def five_thousand():
    import popmatch as pm

    warm_up()
    market, rows = market_of("5000x250", 1), []
    seconds, result = timed(pm.closest, market, progress=lambda _: True)
    case = "closest, 5,000 people, first answer"
    rows.append(Row(case, seconds, note=margins(result), target="2 s", met=seconds < 2))
    seconds, result = timed(pm.closest, market, time_limit=10)
    rows.append(Row("the same, 10 s limit", seconds, note=margins(result)))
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
        yield isolated(projects, "Cardiff", False, 3)
        yield isolated(projects, "Cardiff", True, 4)
        yield isolated(projects, "Glasgow 7", True, 1)
        yield isolated(agh, 5)
    yield from isolated(five_thousand)
    yield isolated(check, 1_000, 1.1)
    yield isolated(check, 100_000, 1)
