"""Lists of 6 over one item for every 20 people. *All the rules* are weights, groups of five items
that hold 95% of their seats, a minimum of a third of each item's seats, an exclusion for one person
in ten, a pair cost for one in ten, and placing the most. A *roomy* market has a popular matching,
and a *crowded* one has none. For cancelling, every item may be cancelled. After publication, one
person in a hundred leaves, and as many join. The peer is the least margin as one integer program in
HiGHS, which is 0 exactly where a popular matching exists. It gets 30 s, and no case beyond 20,000.
"""

import warnings

import numpy as np
from harness import Row, isolated, peak_mb, timed
from plain_margin import least_margin

TITLE, PEER = "Solving under rules", "HiGHS"
PEER_SECONDS = 30
SHAPES = {"roomy": {"skew": 0.1, "seats": 1.6}, "crowded": {"skew": 0.6, "seats": 1.1}}


def market_of(people, shape, weights):
    import popmatch as pm

    random = np.random.default_rng(7)
    market = pm.generate(people, people // 20, length=6, seed=7, **SHAPES[shape])
    lists, seats = market.preferences(), market.market.capacity.tolist()
    some = random.permutation(people).reshape(10, -1).tolist()
    groups = {
        f"g{first}": {"items": range(first, first + 5), "limit": sum(seats[first:][:5]) * 95 // 100}
        for first in range(0, len(seats), 5)
    }
    return market.replace(
        weights=dict(enumerate(random.integers(1, weights, people, endpoint=True).tolist())),
        groups=groups,
        minimums={b: n // 3 for b, n in enumerate(seats)},
        exclusions={a: [lists[a][a % 6]] for a in some[0]},
        pair_costs={a: {lists[a][a % 6]: a % 50} for a in some[1]},
    )


def verdict(result):
    return f"{result.status}, {result.placed:,} placed" if result.placed else "none exists"


def solving(people, shape, weights):
    import popmatch as pm

    pm.solve(market_of(200, shape, weights), place_most=True)
    seconds, result = timed(pm.solve, market_of(people, shape, weights), place_most=True)
    return seconds, peak_mb(), verdict(result), result.status != "infeasible"


def by_program(people, shape, weights):
    market = market_of(people, shape, weights)
    return timed(least_margin, market, place_most=True, seconds=PEER_SECONDS)


def cancelling(length, skew, seats, share):
    import popmatch as pm

    market = pm.generate(2_000, 100, length=length, skew=skew, seats=seats, seed=7)
    minimums = {b: int(share * n) for b, n in enumerate(market.market.capacity.tolist())}
    pm.solve(market_of(200, "roomy", 3), place_most=True)
    seconds, result = timed(pm.solve, market.replace(minimums=minimums, optional=market.items))
    return seconds, f"{len(result.cancelled)} cancelled; {verdict(result)}"


def changing(people):
    import popmatch as pm

    turnover = people // 100
    whole = pm.generate(people + turnover, people // 20, length=6, skew=0.15, seats=1.3, seed=7)
    lists = list(whole.preferences().items())
    published = pm.solve(whole.replace(preferences=dict(lists[:people]))).assignment
    market = whole.replace(preferences=dict(lists[turnover:]))
    warnings.simplefilter("ignore", pm.InputWarning)  # of those who have left
    seconds, result = timed(pm.solve, market, previous=published, no_losers=True, repeats=2)
    return seconds, f"{verdict(result)}, {result.moved} moved"


def run():
    for people, weights, target in ((1_000, 3, None), (20_000, 3, 2), (200_000, 3, 30)):
        for shape in SHAPES:
            yield solved(
                f"all the rules, {people:,} people, {shape}", people, shape, weights, target
            )
    for shape in SHAPES:
        yield solved(f"1,000 distinct weights, 20,000 people, {shape}", 20_000, shape, 1_000, 30)
    for shape in ((6, 0.8, 1.5, 0.5), (8, 0.5, 1.5, 0.7), (4, 0.3, 2, 0.6)):
        seconds, note = isolated(cancelling, *shape)
        case = (
            f"cancelling, 2,000 people, 100 items, lists of {shape[0]}, minimums of {shape[3]:.0%}"
        )
        yield Row(case, seconds, note=note, target="10 s", met=seconds <= 10)
    seconds, note = isolated(changing, 20_000)
    yield Row("no losers, 20,000 people", seconds, note=note, target="2 s", met=seconds <= 2)


def solved(case, people, shape, weights, target):
    seconds, peak, note, exists = isolated(solving, people, shape, weights)
    peer = None
    if people <= 20_000 and weights <= 3:
        spent, answer = isolated(by_program, people, shape, weights)
        if answer.margin == 0 or answer.bound > 0:
            assert exists == (answer.margin == 0), "popmatch and HiGHS disagree"
        if answer.proven:
            peer = spent
        else:
            note += f"; HiGHS had not finished after {spent:.0f} s"
    return Row(
        case, seconds, peer, peak, note, target and f"{target} s", target and seconds <= target
    )
