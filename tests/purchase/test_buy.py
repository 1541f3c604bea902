"""`augment` and `build` against enumeration of purchases, and the known optima."""

import csv
import os
import re
import signal
from decimal import Decimal

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from purchase_oracle import cheapest, emptied, enlarged

import popmatch as pm
from popmatch.api import purchase as buy
from popmatch.solvers.purchase import search

TASKS = {
    "augment": pm.augment,
    "perfect": lambda market, **more: pm.augment(market, perfect=True, **more),
    "build": pm.build,
}


@pytest.mark.parametrize("task", TASKS)
@settings(max_examples=settings().max_examples * 3 // 5)
@given(doc=oracle.markets(people=5, caps=True))
def test_agrees_with_enumeration(task, doc):
    result = TASKS[task](pm.Instance.from_dict(doc))
    doc = emptied(doc) if task == "build" else doc
    bill = cheapest(doc, place_all=task != "augment")
    assert (result.status, result.cost) == ("infeasible" if bill is None else "optimal", bill)
    assert result.lower_bound == bill
    if bill is None:
        assert "no purchase within the caps" in oracle.text(result)
    elif result.extra_copies or result.extra_limits:
        assert Decimal(re.search(r"at cost ([\d.]+),", oracle.text(result))[1]) == bill
    else:
        assert "Nothing to buy" in oracle.text(result)
    if bill is not None:
        bigger, used = enlarged(doc, result.assignment)
        assert used == bill
        assert result.instance.to_dict()["items"] == bigger["items"]  # nothing unused was bought
        assert result.instance.to_dict().get("groups") == bigger.get("groups")
        scores = {
            tuple(m.values()): (-oracle.placed(m), oracle.cost(doc, m), oracle.total_rank(doc, m))
            for m in oracle.popular(bigger)
        }
        assert scores[tuple(result.assignment.values())] == min(scores.values())


@pytest.mark.parametrize("shape", [{"length": 2}, {"length": 4, "ties": 0.3, "max_cost": 1}])
def test_a_large_market_keeps_the_plans_own_matching_and_it_is_the_best(shape, monkeypatch):
    monkeypatch.setattr(buy, "RANK_UP_TO", 0)
    routes_taken = set()
    for seed in range(150):
        doc = pm.generate(30, 14, skew=1.2, seats=1, seed=seed, **shape).to_dict()
        result = pm.augment(pm.Instance.from_dict(doc | {"pins": {"0": "13"} if seed % 2 else {}}))
        best = pm.solve(result.instance)
        assert (result.placed, result.certificate) == (best.placed, best.certificate)
        assert oracle.cost(doc, result.assignment) == best.cost
        routes_taken.add(result.route)
    assert routes_taken & {search.ALGORITHM_1, search.EQUAL_COSTS}


@pytest.mark.parametrize("name", ["small", "small-groups"])
@pytest.mark.parametrize("task", TASKS)
def test_known_answers(name, task):
    for case in oracle.cases(name):
        result = TASKS[task](pm.Instance.from_dict(case["instance"]))
        status = "infeasible" if case[task] is None else "optimal"
        assert (result.status, result.cost) == (status, case[task])


@pytest.mark.parametrize(
    ("name", "task", "cost"),
    [
        ("200x50", "build", 6178),
        ("1000x400", "build", 28150),
        ("1000x1000", "augment", 2843),
        ("1000x1000", "perfect", 7992),
        ("5000x250", "augment", 5078),
        ("5000x250", "perfect", 6010),
        ("5000x5000", "augment", 14198),
        ("5000x5000", "perfect", 65929),
        ("20000x1000", "augment", 55785),
    ],
)
def test_known_tables(name, task, cost):
    choices, items = (
        list(csv.reader(oracle.shared(f"cases/{name}-{part}.csv").read_text().splitlines()))[1:]
        for part in ("choices", "items")
    )
    market = pm.Instance(
        {person: listed for person, *listed in choices},
        copies={item: int(copies) for item, copies, _ in items},
        costs={item: int(price) for item, _, price in items},
    )
    result = TASKS[task](market, time_limit=300)
    assert (result.status, result.cost) == ("optimal", cost)


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("seed", range(8))
def test_presolve_keeps_the_optimum(seed, task):
    """An idle group turns off the use of today's states, and swaps the greedy kernel for a flow."""
    market = pm.generate(45, (12, 30)[seed % 2], length=4, skew=1, ties=seed // 4 * 0.3, seed=seed)
    doc = market.to_dict() | {"groups": {"idle": {"limit": 1}}}
    reduced, plain = TASKS[task](market), TASKS[task](pm.Instance.from_dict(doc))
    assert (reduced.status, reduced.cost) == (plain.status, plain.cost)
    assert reduced.status == "optimal"


def two_choices():
    random = np.random.default_rng(1)
    choices = np.column_stack([random.integers(0, 15, 300), random.integers(15, 40, 300)])
    return pm.Instance.from_arrays(choices, copies=6, costs=random.integers(1, 100, 40))


@pytest.mark.parametrize(
    ("make", "route"),
    [
        (two_choices, search.ALGORITHM_1),
        (lambda: pm.generate(300, 40, seats=0.9, max_cost=1, ties=0.2), search.EQUAL_COSTS),
        (lambda: pm.generate(300, 40, seats=20), search.NOTHING),
    ],
)
def test_a_polynomial_route_matches_the_model(make, route, monkeypatch):
    market = make()
    quick = pm.augment(market)
    assert (quick.route, quick.status) == (route, "optimal")
    assert route in " ".join(str(quick).split())
    if route != search.NOTHING:
        monkeypatch.setattr(search, "_short_cut", lambda *_: None)
        assert pm.augment(market).cost == quick.cost > 0


@pytest.mark.parametrize("task", TASKS)
def test_the_search_alone_is_honest_and_good(task, monkeypatch):
    market = pm.generate(400, 120, length=5, skew=1, seats=1, seed=5)
    optimum = TASKS[task](market).cost
    monkeypatch.setattr(search, "_LARGEST_PROGRAM", 0)
    result = TASKS[task](market, progress=lambda now: now.best and now.best <= optimum * 102 / 100)
    assert result.lower_bound <= optimum <= result.cost <= optimum * 102 / 100
    assert (result.status == "optimal") == (result.lower_bound == result.cost)
    assert pm.check(result.instance, result.assignment).popular


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_gives_the_best_plan_so_far():
    market = pm.generate(3000, 1500, length=6, skew=0.8, seed=1)
    result = pm.build(market, progress=lambda _: os.kill(os.getpid(), signal.SIGINT))
    assert (result.status, result.placed) == ("feasible", 3000)
    assert 0 < result.lower_bound < result.cost
    assert "Not proven cheapest" in str(result)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_stopping_before_any_plan_is_unknown(monkeypatch):
    market = pm.Instance({"a": ["x", "y"], "b": ["x", "y"], "c": ["x", "y"]}, max_copies={"x": 1})
    assert pm.build(market).cost == 3
    capped = pm.Instance(
        {"a": ["x", "y"], "b": ["x", "y"], "c": ["x", "y"]}, max_copies={"x": 1}, copies=0
    )
    assert pm.build(capped, progress=lambda _: True).cost == 3  # the first plan is mended
    monkeypatch.setattr(search.Demand, "mended", lambda _, plan: plan)
    result = pm.build(capped, progress=lambda _: True)
    assert (result.status, result.cost, result.assignment) == ("unknown", None, None)
    assert result.lower_bound <= 3


@pytest.mark.parametrize("task", TASKS)
@settings(max_examples=settings().max_examples // 5)
@given(doc=oracle.markets(pins=False))
def test_costs_from_a_cent_to_a_billion(task, doc):
    prices = {1: 0.01, 2: 10**9, 3: 999_999_999.99, 5: 0.02, 8: 12_345.67}
    for entry in doc["items"].values():
        entry["cost"] = prices.get(entry["cost"], 10**9)
    result = TASKS[task](pm.Instance.from_dict(doc))
    bill = cheapest(emptied(doc) if task == "build" else doc, place_all=task != "augment")
    assert result.lower_bound <= bill <= result.cost
    assert result.status == ("optimal" if result.lower_bound == result.cost else "feasible")


def test_a_pin_is_bought_up_to_the_cap():
    lists, pins = {"a": ["x"], "b": ["x"]}, {"a": "x", "b": "x"}
    result = pm.augment(pm.Instance(lists, costs=4, pins=pins))
    assert (result.cost, result.extra_copies, result.placed) == (4, {"x": 1}, 2)
    assert result.route == "only the pinned seats to buy"
    with pytest.raises(pm.InputError, match="raise its max_copies"):
        pm.augment(pm.Instance(lists, pins=pins, max_copies=1))


def test_the_shopping_list_names_the_supervisor():
    lists = {person: ["top", "x"] for person in "abc"}
    groups = {"Dr Who": {"items": ["x"], "limit": 1, "cost": 2.5}}
    result = pm.augment(pm.Instance(lists, copies={"x": 2}, costs=9, groups=groups))
    assert (result.extra_copies, result.extra_limits) == ({}, {"Dr Who": 1})
    assert list(result.presenter.shopping_list().rows()) == [("limit of Dr Who", 1, 2.5, 2.5)]


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "60", None])
def test_a_time_limit_must_be_positive(seconds):
    with pytest.raises(pm.InputError, match="time limit"):
        pm.augment(pm.Instance({"a": ["x"]}), time_limit=seconds)
