"""`popmatch.paper.algorithm_2` is the paper's listing in plain Python. Both solve the `courses`
family with a hundred people an item, and must agree on the number placed and the cost."""

from harness import Row, isolated, timed
from solving import FAMILIES

TITLE, PEER = "Beside the paper's own algorithm", "Algorithm 2 as printed"


def measure(people):
    import popmatch as pm
    from popmatch import paper

    market = pm.generate(people, seed=1, **FAMILIES["courses"] | {"items": people // 100})
    seconds, result = timed(pm.solve, market, tie_break="none", repeats=5)
    peer, matching = timed(paper.algorithm_2, market, max_size=True)
    held = [item for item in matching.values() if item is not None]
    assert (result.placed, result.cost) == (len(held), int(market.market.cost[held].sum()))
    return Row(f"{people:,} people", seconds, peer)


def run():
    for people in (2_000, 10_000):
        yield isolated(measure, people)
