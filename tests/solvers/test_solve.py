"""`solve` against enumeration, the known answers and the paper's first example."""

from collections import Counter
from decimal import Decimal

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import popmatch as pm

SAME_LIST = {person: ["b1", "b2", "b3"] for person in ("a1", "a2", "a3")}


@given(oracle.markets(), st.sampled_from(["max-size", "min-cost"]), st.none() | st.integers(0, 9))
def test_agrees_with_enumeration(doc, objective, seed):
    def score(matching):
        size = -oracle.placed(matching) * (objective == "max-size")
        return size, oracle.cost(doc, matching), oracle.total_rank(doc, matching)

    popular, market = oracle.popular(doc), pm.Instance.from_dict(doc)
    for tie_break, goals in (("rank", 3), ("none", 2)):
        result = pm.solve(market, objective=objective, tie_break=tie_break, seed=seed)
        assert result.status == ("optimal" if popular else "infeasible")
        if popular:
            assert result.assignment in popular
            assert score(result.assignment)[:goals] == min(map(score, popular))[:goals]
            assert (result.cost, result.total_rank) == score(result.assignment)[1:]
            assert result.placed == oracle.placed(result.assignment)
        assert all(person in result.explain(person) for person in doc["people"])
        said = f"{result.placed} of {len(doc['people'])} people placed" if popular else "No popular"
        assert said in oracle.text(result)


@pytest.mark.parametrize("name", ["small", "small-groups"])
def test_known_answers(name):
    for case in oracle.cases(name):
        market = pm.Instance.from_dict(case["instance"])
        best = pm.solve(market)
        found = {"placed": best.placed, "cost": best.cost, "total_rank": best.total_rank}
        assert (found if best.status == "optimal" else None) == case["max_size"]
        for tie_break in ("rank", "none"):
            assert (
                pm.solve(market, objective="min-cost", tie_break=tie_break).cost == case["min_cost"]
            )
        assert pm.solve(market, tie_break="none").cost == best.cost


def test_the_papers_first_example():
    result = pm.solve(pm.Instance(SAME_LIST))
    assert (result.status, result.shortfall, result.assignment) == ("infeasible", 1, None)
    assert result.obstruction == {"people": list(SAME_LIST), "items": ["b1", "b2"], "groups": []}
    assert "must each get b1 or b2, which have 2 seats" in " ".join(str(result).split())
    for item, status in (("b1", "optimal"), ("b2", "optimal"), ("b3", "infeasible")):
        assert pm.solve(pm.Instance(SAME_LIST, copies={item: 2})).status == status


def test_the_obstruction_is_the_smaller_of_two():
    crowd = {f"p{i}": ["x", "y"] for i in range(9)}
    result = pm.solve(pm.Instance(crowd | SAME_LIST, copies={"x": 4, "y": 3}))
    assert result.shortfall == 3
    assert result.obstruction["people"] == list(SAME_LIST)


def test_an_obstruction_names_the_limit_in_the_way():
    lists = {"a": ["top", "x"], "b": ["top", "y"], "c": ["top", "y"], "d": ["top", "x"]}
    groups = {"Supervisor": {"items": ["x", "y"], "limit": 2}}
    assert pm.solve(pm.Instance(lists, copies={"x": 5, "y": 5})).status == "optimal"
    result = pm.solve(pm.Instance(lists, copies={"x": 5, "y": 5}, groups=groups))
    assert result.obstruction["groups"] == ["Supervisor"]
    assert "3 seats for them under the limit of Supervisor" in " ".join(str(result).split())


@pytest.mark.parametrize("ties", [0, 0.4])
@pytest.mark.parametrize("seed", range(12))
def test_the_fast_kernel_and_the_flow_agree(seed, ties):
    items = (40, 400, 3000)[seed % 3]
    market = pm.generate(2000, items, length=4, skew=0.3, ties=ties, seats=1.7, seed=seed)
    doc = market.to_dict()
    doc["groups"] = {"idle": {"limit": 10**9}}
    doc["items"]["0"]["group"] = "idle"
    for objective in ("max-size", "min-cost"):
        fast = pm.solve(market, objective=objective, tie_break="none")
        flow = pm.solve(pm.Instance.from_dict(doc), objective=objective, tie_break="none")
        assert (fast.status, fast.cost, fast.shortfall) == (flow.status, flow.cost, flow.shortfall)
        assert objective == "min-cost" or fast.placed == flow.placed


def test_a_chain_through_a_million_people():
    n = 1_000_000
    choices = np.arange(n + 1)[:, None] + [1, 0]  # each ties their own item with the next one
    choices[n] = [n, -1]  # so this last person pushes everyone else back
    result = pm.solve(pm.Instance.from_arrays(choices, ranks=np.ones_like(choices)))
    assert np.array_equal(result.seats, np.arange(n + 1))
    assert "not minimised" in str(result)


def test_seats_are_not_cloned_and_costs_are_exact():
    result = pm.solve(pm.Instance({p: ["x"] for p in "abc"}, copies=10**9, costs=0.1))
    assert result.cost == Decimal("0.3")
    assert result.to_dict()["cost"] == 0.3


@pytest.mark.parametrize("groups", [None, {"g": {"items": ["x", "y"], "limit": 1}}])
def test_costs_that_differ_in_the_thirtieth_digit(groups):
    low, high = (
        Decimal("1000000000.000000000000000000001"),
        Decimal("1000000000.000000000000000000002"),
    )
    for cheap, dear in ("xy", "yx"):
        market = pm.Instance({"a": [["x", "y"]]}, costs={cheap: low, dear: high}, groups=groups)
        result = pm.solve(market)
        assert (result.assignment["a"], result.cost) == (cheap, low)


@pytest.mark.parametrize("tie_break", ["rank", "none"])
def test_with_a_seed_no_row_has_an_edge(tie_break):
    market = pm.Instance({person: ["prize", f"own {person}"] for person in "abcd"})
    runs = [pm.solve(market, seed=seed, tie_break=tie_break).assignment for seed in range(400)]
    winners = Counter(p for run in runs for p, item in run.items() if item == "prize")
    assert all(70 <= winners[person] <= 130 for person in "abcd")
    assert runs[7] == pm.solve(market, seed=7, tie_break=tie_break).assignment


def test_pins_take_a_seat_and_leave_the_vote():
    result = pm.solve(
        pm.Instance(SAME_LIST, costs={"b3": 7, "off list": 5}, pins={"a1": "off list"})
    )
    assert (result.placed, result.total_rank, result.cost) == (3, 3, 7)
    assert result.explain("a1") == "a1 is pinned to off list, and takes no part in the vote."


def test_pins_that_overfill_are_named():
    with pytest.raises(pm.InputError, match='a1 and a2 are pinned to "b1", which can take 1'):
        pm.solve(pm.Instance(SAME_LIST, pins={"a1": "b1", "a2": "b1"}))
    groups = {"g": {"items": ["b1", "b2"], "limit": 1}}
    with pytest.raises(pm.InputError, match='a1 and a2 are pinned to the group "g"'):
        pm.solve(pm.Instance(SAME_LIST, groups=groups, pins={"a1": "b1", "a2": "b2"}))


@pytest.mark.parametrize("bad", [{"objective": "most"}, {"tie_break": None}, {"seed": -1}])
def test_bad_arguments(bad):
    with pytest.raises(pm.InputError):
        pm.solve(pm.Instance(SAME_LIST), **bad)


@pytest.mark.parametrize("lists", [{}, {"a": []}])
def test_a_market_with_nothing_in_it(lists):
    result = pm.solve(pm.Instance(lists))
    assert (result.status, result.placed, result.cost) == ("optimal", 0, 0)
    assert result.to_dict()["assignment"] == dict.fromkeys(lists)
    assert "0 of" in str(result)
