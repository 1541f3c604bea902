"""The paper's algorithms against enumeration, and as a second opinion on the solvers."""

from decimal import Decimal

import numpy as np
import oracle
import pytest
from hypothesis import given

import popmatch as pm
from popmatch import paper

PLAIN = oracle.markets(groups=False, pins=False)


def medium(seed, **shape):
    return pm.generate(60, 25, seed=seed, **{"length": 4, "ties": seed % 2 * 0.3} | shape)


def bill(market, extra):
    items = market.to_dict()["items"]
    return sum(n * Decimal(str(items[str(item)]["cost"])) for item, n in extra.items())


@given(PLAIN)
def test_algorithm_2_finds_the_cheapest_popular_matching(doc):
    market, popular = pm.Instance.from_dict(doc), oracle.popular(doc)
    cheapest, largest = paper.algorithm_2(market), paper.algorithm_2(market, max_size=True)
    if not popular:
        assert cheapest is largest is None
        return
    assert cheapest in popular and largest in popular
    assert oracle.cost(doc, cheapest) == min(oracle.cost(doc, m) for m in popular)
    scores = [(-oracle.placed(m), oracle.cost(doc, m)) for m in [largest, *popular]]
    assert scores[0] == min(scores)


def test_algorithm_2_agrees_with_solve():
    statuses = set()
    for seed in range(60):
        market = medium(seed, seats=1 + seed % 3 / 4).as_text()
        doc = market.to_dict()
        for objective in ("min-cost", "max-size"):
            ours = pm.solve(market, objective=objective)
            theirs = paper.algorithm_2(market, max_size=objective == "max-size")
            statuses.add(ours.status)
            assert (theirs is None) == (ours.status == "infeasible")
            if theirs is not None:
                assert oracle.cost(doc, theirs) == ours.cost
                assert objective == "min-cost" or oracle.placed(theirs) == ours.placed
    assert statuses == {"optimal", "infeasible"}


def assert_same_partition(market):
    people, items = paper.gallai_edmonds(market)
    parts = pm.decompose(market)
    for kind in ("even", "odd", "unreachable"):
        assert getattr(parts, kind) == {
            "people": [a for a in people if people[a] == kind],
            "items": [b for b in items if items[b] == kind],
        }


@given(PLAIN)
def test_the_partition_agrees_with_decompose(doc):
    assert_same_partition(pm.Instance.from_dict(doc))


def test_the_partition_agrees_with_decompose_on_larger_markets():
    for seed in range(30):
        assert_same_partition(medium(seed))


def test_algorithm_1_agrees_with_augment():
    bought = 0
    for seed in range(30):
        random = np.random.default_rng(seed)
        choices = np.column_stack([random.integers(0, 10, 40), random.integers(5, 25, 40)])
        copies, costs = random.integers(1, 3, 25), random.integers(1, 50, 25)
        market = pm.Instance.from_arrays(choices, copies=copies, costs=costs)
        extra = paper.algorithm_1(market)
        assert bill(market, extra) == pm.augment(market).cost
        assert sum(extra.values()) == (pm.solve(market).shortfall or 0)
        doc = market.to_dict()
        for item, n in extra.items():
            doc["items"][str(item)]["copies"] += n
        assert paper.algorithm_2(pm.Instance.from_dict(doc)) is not None
        bought += sum(extra.values())
    assert bought > 30


def test_the_first_example_needs_a_second_copy_of_one_of_the_top_two():
    lists = {a: ["b1", "b2", "b3"] for a in ("a1", "a2", "a3")}
    assert paper.algorithm_2(pm.Instance(lists)) is None
    for item, exists in (("b1", True), ("b2", True), ("b3", False)):
        assert (paper.algorithm_2(pm.Instance(lists, copies={item: 2})) is not None) == exists


@pytest.mark.parametrize("function", [paper.algorithm_1, paper.algorithm_2, paper.gallai_edmonds])
@pytest.mark.parametrize(
    "more", [{"pins": {"Ann": "Dune"}}, {"groups": {"Shelf": {"items": ["Dune"], "limit": 1}}}]
)
def test_groups_and_pins_are_refused(function, more):
    with pytest.raises(pm.InputError, match="neither groups nor pins"):
        function(pm.Instance({"Ann": ["Dune"]}, **more))


@pytest.mark.parametrize(
    ("choices", "more", "message"),
    [
        (["x", "y", "z"], {}, 'that of "Ann" is not one'),
        ([["x", "y"]], {}, 'that of "Ann" is not one'),
        (["x", "y"], {"copies": {"y": 0}}, '"y" is not one'),
        (["x", "y"], {"max_copies": {"x": 3}}, '"x" is not one'),
    ],
)
def test_algorithm_1_refuses_what_its_theorem_leaves_out(choices, more, message):
    with pytest.raises(pm.InputError, match=message):
        paper.algorithm_1(pm.Instance({"Ann": choices}, **more))
