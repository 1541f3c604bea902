"""`closest` against the margins of every matching."""

import os
import signal

import numpy as np
import oracle
import pytest
from hypothesis import given

import popmatch as pm
from popmatch import closest
from popmatch.model.matching import contested_duals
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin import bound, descent, prices
from popmatch.solvers.mip.highs import Job, Run
from popmatch.solvers.popular.contested import first_round
from popmatch.solvers.trim import trimmed


def crowded(seed):
    """Six people with much the same taste, so that margins of 2 and more are common."""
    random = np.random.default_rng(seed)
    names = [f"b{i}" for i in range(5)]
    doc = {"people": {}, "items": {b: {"copies": 1 + (random.random() < 0.15)} for b in names}}
    for a in range(6):
        order = [names[b] for b in np.argsort(np.arange(5) + random.normal(0, 0.5, 5))]
        choices = order[: random.integers(4, 6)]
        if random.random() < 0.15:
            choices[1:3] = [choices[1:3]]
        doc["people"][f"a{a}"] = choices
    if seed % 2:
        doc["groups"] = {g: {"limit": int(random.integers(1, 4))} for g in ("g0", "g1")}
        for b in names:
            if random.random() < 0.6:
                doc["items"][b]["group"] = f"g{random.integers(2)}"
    return doc


def assert_closest(doc):
    result = closest(pm.Instance.from_dict(doc))
    least = min(margin for _, margin in oracle.margins(doc))
    assert (result.status, result.margin, result.lower_bound) == ("optimal", least, least)
    assert oracle.fits(doc, result.assignment)
    wins, losses = oracle.votes(doc, result.assignment)
    assert (wins - losses).max() == least
    assert not ((wins > 0) & (losses == 0)).any(), "not Pareto optimal"
    assert ("certificate" in result.to_dict()) == (least == 0)
    assert all(person in result.explain(person) for person in doc["people"])
    said = f"by a margin of {least}." if least else "This matching is popular"
    assert said in oracle.text(result)
    return least


@given(oracle.markets())
def test_the_margin_is_the_least_of_any_matching(doc):
    assert_closest(doc)


def test_the_margin_is_the_least_where_tastes_are_alike():
    assert {assert_closest(crowded(seed)) for seed in range(14)} >= {1, 2}


def least_by_trying_all_prices(market):
    every = np.ndindex(*[3] * market.pools)
    return min(prices.realise(market, np.array([*price, 0])).margin for price in every)


@pytest.mark.parametrize("seed", range(12))
def test_the_program_alone_finds_the_best_prices(seed):
    """With no start and no search to hide a row that cuts off too much or too little."""
    doc = pm.generate(24, 4, length=4, skew=2, ties=0.15, seats=0.9, seed=seed).to_dict()
    if seed % 2:
        doc["groups"] = {"g": {"limit": 5 + seed % 5}}
        for item in (seed % 3, 3):
            doc["items"][str(item)]["group"] = "g"
    market = trimmed(Problem.of(pm.Instance.from_dict(doc)))
    kinds = Kinds.merging(market)
    least = least_by_trying_all_prices(market)
    with Run(Job(bound.PriceModel(market, kinds, least - 1).matrix, {})) as run:
        while (update := run.poll(60)).state == "running":
            pass
    assert update.state == "infeasible"
    model = bound.PriceModel(market, kinds, least)
    with Run(Job(model.matrix, {})) as run:
        while (update := run.poll(60)).state == "running":
            pass
    assert update.bound == pytest.approx(least, abs=1e-4)
    assert model.read(update.values).margin == least


@pytest.mark.parametrize("name", ["small", "small-groups"])
def test_known_margins(name):
    for case in oracle.cases(name):
        result = closest(pm.Instance.from_dict(case["instance"]))
        assert (result.status, result.margin) == ("optimal", case["least_margin"]), case


def test_real_course_rankings():
    market = pm.read(oracle.shared("data/agh/00009-00000001.soc"), copies=17)
    result = closest(market, progress=lambda now: now.best <= 19)
    assert result.lower_bound <= result.margin <= 19
    assert pm.check(market, result.assignment).margin == result.margin


@pytest.mark.parametrize(
    ("prefs", "tables", "place_most", "placed", "margin"),
    [
        ("glasgow/00038-00000007.soi", {"groups": "00038-00000007.dat"}, True, 51, 1),
        (
            "cardiff/students.csv",
            {"items": "projects.csv", "groups": "supervisors.csv"},
            True,
            97,
            4,
        ),
        (
            "cardiff/students.csv",
            {"items": "projects.csv", "groups": "supervisors.csv"},
            False,
            96,
            3,
        ),
    ],
)
def test_real_projects_with_groups(prefs, tables, place_most, placed, margin):
    path = oracle.shared(f"data/{prefs}")
    market = pm.read(path, **{role: path.with_name(name) for role, name in tables.items()})
    result = closest(
        market,
        place_most=place_most,
        progress=lambda now: place_most and now.best is not None and now.best <= margin,
    )
    assert result.margin <= margin and result.placed >= placed
    assert place_most or (result.status, result.margin) == ("optimal", margin)


def test_a_published_closest_matching_is_left_as_it_is():
    market = pm.generate(30, 8, length=4, skew=2, seats=1, seed=3)
    published = closest(market, seed=5)
    again = closest(market, previous=published.assignment)
    assert published.margin == again.margin > 0 and again.moved == 0


def test_with_a_seed_the_first_row_has_no_edge():
    market = pm.Instance({a: ["x", "y", "z"] for a in "ABC"})
    firsts = [closest(market, seed=seed).assignment["A"] for seed in range(60)]
    assert all(10 <= firsts.count(item) <= 30 for item in "xyz")


@pytest.mark.parametrize("people", [3, 4, 9])
def test_one_shared_list_loses_by_all_but_two(people):
    result = closest(pm.Instance({a: list(range(people)) for a in range(people)}))
    assert (result.status, result.margin, result.placed) == ("optimal", people - 2, people)


HARD = pm.generate(400, 100, length=6, skew=1, seats=1, seed=1)


def test_the_search_improves_on_the_contested_items():
    market = trimmed(Problem.of(HARD))
    start = prices.realise(market, contested_duals(first_round(market).contested)).priced
    trials = descent.trials(market, Kinds.merging(market), start)
    found = [next(trials) for _ in range(200)]
    margins = [priced.margin for priced in found]
    assert margins == sorted(margins, reverse=True)
    assert prices.realise(market, found[-1].duals).margin <= margins[-1] < start.margin / 2


def stop_by_ctrl_c(_):
    os.kill(os.getpid(), signal.SIGINT)


@pytest.mark.parametrize(
    "ending", [{"time_limit": 1e-9}, {"progress": lambda _: True}, {"progress": stop_by_ctrl_c}]
)
def test_a_search_cut_short_gives_an_exact_margin_and_claims_no_more(ending):
    result = closest(HARD, **ending)
    assert result.status == "feasible"
    assert 1 <= result.lower_bound < result.margin
    verdict = pm.check(HARD, result.assignment)
    assert verdict.margin == result.margin
    assert verdict.factor is not None, "not Pareto optimal"
    assert "Not proven" in str(result)


def test_a_finished_search_repeats():
    market = pm.generate(60, 8, length=5, skew=2, seats=1, seed=3)
    first, second = closest(market), closest(market)
    assert first.status == "optimal" and first.margin > 1
    assert first.to_dict() == second.to_dict()


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "5", None])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(pm.InputError, match="time limit"):
        closest(HARD, time_limit=limit)
