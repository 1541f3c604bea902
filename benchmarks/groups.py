"""Twenty people an item, five items a group, lists of 8 and the rank tie-break. The peer runs
OR-Tools' min-cost flow on the same network, and must agree on the number placed, the cost and the
total rank. The real data are the Glasgow, AGH, Cardiff and WPI sets beside the checkout."""

import numpy as np
from harness import SHARED, Row, isolated, timed, warm_up
from solving import arrays_of

TITLE, PEER = "Group limits and the rank tie-break", "NumPy and OR-Tools"


def ours(people):
    import popmatch as pm

    arrays = arrays_of(people, {"items": people // 20, "length": 8, "skew": 0.5, "seats": 2.5})
    group = np.random.default_rng(1).permutation(people // 20) // 5
    limit = np.full(people // 100, 150)  # of the 250 seats in each group
    market = pm.Instance(
        dict(enumerate(arrays["choices"].tolist())),
        copies=dict(enumerate(arrays["copies"].tolist())),
        costs=dict(enumerate(arrays["costs"].tolist())),
        groups={
            f"g{g}": {"items": np.flatnonzero(group == g).tolist(), "limit": int(most)}
            for g, most in enumerate(limit)
        },
    )
    seconds, result = timed(pm.solve, market, tie_break="rank", repeats=3)
    assert result.certificate["contested_groups"]
    answer = result.placed, int(result.cost), result.total_rank
    return seconds, answer, arrays | {"group": group, "limit": limit}


def theirs(arrays):
    import peer

    return timed(peer.solve, ranks=None, by_rank=True, repeats=2, **arrays)


def real_markets():
    import popmatch as pm

    data = SHARED / "data"
    for path in sorted(data.glob("glasgow/*.soi")):
        limits = path.with_suffix(".dat")
        yield pm.read(path, groups=limits if limits.exists() else None)
    yield pm.read(data / "agh/00009-00000001.soc", copies=17)
    cardiff = [data / f"cardiff/{name}.csv" for name in ("students", "projects", "supervisors")]
    yield pm.read(cardiff[0], items=cardiff[1], groups=cardiff[2])
    for year in sorted(data.glob("wpi/*/")):
        yield pm.read(year / "student_preference.csv", items=year / "project_capacity.csv")


def slowest_real():
    import warnings

    import popmatch as pm

    warnings.simplefilter("ignore", pm.InputWarning)
    warm_up()
    runs = [timed(pm.augment, m, perfect=p) for m in real_markets() for p in (False, True)]
    assert all(result.status == "optimal" for _, result in runs)
    return max(seconds for seconds, _ in runs), len(runs)


def run():
    for people, target in ((20_000, 2), (200_000, 30)):
        seconds, answer, arrays = isolated(ours, people)
        peer, expected = isolated(theirs, arrays)
        assert answer == expected, (answer, expected)
        yield Row(f"{people:,} people", seconds, peer, target=f"{target} s", met=seconds < target)
    if SHARED.exists():
        seconds, runs = isolated(slowest_real)
        case = f"augment on real data, slowest of {runs} runs"
        yield Row(case, seconds, note="proven", target="2 s", met=seconds < 2)
