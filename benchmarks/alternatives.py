"""`alternatives` is timed beside `solve` on the same `Instance`, each the best of three runs. Both
look up labels only when asked, so the second case adds `possible` to the one and `assignment` to
the other. Single seats are the family *houses*, and several seats *courses*. The reasons are
`explain` for everyone, on 5,000 people with lists of 8 over 250 items, after the matching is found.
"""

import numpy as np
from harness import Row, isolated, peak_mb, timed
from solving import FAMILIES, MILLION

TITLE, PEER = "All the popular matchings, and reasons", "solve"


def counting(shape, labelled):
    import popmatch as pm
    from popmatch.present.alternatives import count_text

    def ours():
        found = pm.alternatives(market)
        return (found.count, found.exact), labelled and found.possible

    def theirs():
        found = pm.solve(market)
        return labelled and found.assignment

    market = pm.generate(MILLION, seed=1, **shape)
    peer = timed(theirs, repeats=3)[0]
    seconds, (count, _) = timed(ours, repeats=3)
    return seconds, peer, peak_mb(), count_text(*count)


def explaining(rules):
    import popmatch as pm

    def everyone(result):
        return [result.explain(person) for person in market.people]

    market = pm.generate(5_000, 250, length=8, skew=0.3, seats=1.25, seed=1)
    if rules:
        weights = np.where(np.random.default_rng(1).random(5_000) < 0.2, 3, 1)
        market = market.replace(weights=dict(zip(market.people, weights.tolist(), strict=True)))
        market = market.replace(minimums=8)
    runs = []
    for _ in range(3):
        peer, result = timed(pm.solve, market, place_most=rules)
        assert result.assignment is not None
        runs.append((timed(everyone, result)[0], peer))
    return min(runs)


def run():
    houses = FAMILIES["houses"]
    for case, shape, labelled in (
        ("a million people, single seats", houses, False),
        ("the same, with labels", houses, True),
    ):
        seconds, peer, peak, count = isolated(counting, shape, labelled)
        yield Row(case, seconds, peer, peak, count, "3× the time of solve", seconds <= 3 * peer)
    for case, shape in (
        ("single seats, ties at chance 0.2", houses | {"ties": 0.2}),
        ("several seats", FAMILIES["courses"]),
    ):
        yield Row(case, *isolated(counting, shape, False))
    for case, rules in (
        ("reasons", False),
        ("reasons under weights, minimums and placing the most", True),
    ):
        seconds, peer = isolated(explaining, rules)
        yield Row(case, seconds, peer, target="1 s", met=seconds <= 1)
