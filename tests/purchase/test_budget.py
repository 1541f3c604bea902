"""Budgets and their curve, against enumeration and the known answers."""

import json
from decimal import Decimal

import oracle
import purchase_oracle
import pytest
from hypothesis import given, settings

import popmatch as pm
from popmatch import cli

THREE = pm.Instance({p: ["Dune", "Emma", "Kim"] for p in "ABCD"}, costs={"Dune": 9, "Emma": 7})


def pairs(curve):
    return [(point.cost, point.placed) for point in curve.points]


@settings(max_examples=settings().max_examples * 2 // 5)
@given(doc=purchase_oracle.markets())
def test_the_curve_and_each_budget_agree_with_enumeration(doc):
    market, known = pm.Instance.from_dict(doc), purchase_oracle.curve(doc)
    curve = pm.budget_curve(market)
    assert (pairs(curve), curve.status) == (known, "optimal" if known else "infeasible")
    for point in curve.points:
        bigger = market.to_dict()
        for name, many in point.extra_copies.items():
            bigger["items"][name]["copies"] += many
        for name, many in point.extra_limits.items():
            bigger["groups"][name]["limit"] += many
        assert (pm.solve(pm.Instance.from_dict(bigger)).placed, point.status) == (
            point.placed,
            "optimal",
        )
    for budget in {max(cost - less, 0) for cost, _ in known for less in (0, Decimal("0.001"))}:
        result = pm.augment(market, budget=budget)
        within = [point for point in known if point[0] <= budget]
        if within:
            assert (result.status, result.cost, result.placed) == ("optimal", *within[-1])
        else:
            assert (result.status, result.lower_bound) == ("infeasible", known[0][0])


def test_known_curves():
    for case in oracle.cases("curves"):
        curve = pm.budget_curve(pm.Instance.from_dict(case["instance"]))
        assert pairs(curve) == [tuple(point) for point in case["curve"]]
        assert curve.status == ("optimal" if case["curve"] else "infeasible")


@pytest.mark.parametrize(
    ("prefs", "tables", "known"),
    [
        (
            "glasgow/00038-00000007.soi",
            {"groups": "00038-00000007.dat"},
            [(1, 46), (2, 48), (3, 49), (4, 50), (5, 51)],
        ),
        (
            "cardiff/students.csv",
            {"items": "projects.csv", "groups": "supervisors.csv"},
            [(5, 96), (6, 97)],
        ),
    ],
)
def test_curves_of_real_data(prefs, tables, known):
    path = oracle.shared(f"data/{prefs}")
    market = pm.read(path, **{key: path.with_name(name) for key, name in tables.items()})
    curve = pm.budget_curve(market)
    assert (pairs(curve), curve.status) == (known, "optimal")


def test_too_small_a_budget_names_the_least_and_offers_closest():
    result = pm.augment(THREE, budget=5)
    assert (result.status, result.cost, result.lower_bound) == ("infeasible", None, 14)
    assert "The least that does is 14." in oracle.text(result)
    assert "closest" in [step.command for step in result.presenter.summary().steps]


def test_a_stopped_curve_claims_no_more_than_it_proved():
    market = pm.generate(120, 60, length=4, skew=1, seats=1, seed=3)
    whole, cut = pm.budget_curve(market), pm.budget_curve(market, progress=lambda _: True)
    assert (whole.status, cut.status) == ("optimal", "feasible")
    for point in cut.points:
        least = min(cost for cost, placed in pairs(whole) if placed >= point.placed)
        assert point.cost == least if point.status == "optimal" else point.cost >= least


@pytest.mark.parametrize(
    "bad",
    [{"budget": x} for x in (-1, "much", float("nan"), True)]
    + [{"gap": x} for x in (-0.1, 1.5, "0.1", float("nan"), None)],
)
def test_a_bad_budget_or_gap_is_named(bad):
    with pytest.raises(pm.InputError, match=f"The {next(iter(bad))}"):
        pm.augment(THREE, **bad)


def test_the_command_writes_every_format(tmp_path, capsys):
    market = tmp_path / "market.json"
    market.write_text(json.dumps(pm.Instance({p: ["Dune"] for p in "ABC"}, costs=2.5).to_dict()))
    outputs = [word for kind in ("csv", "json", "xlsx") for word in ("-o", f"{tmp_path}/c.{kind}")]
    assert cli.run(["budget-curve", str(market), *outputs, "--report", f"{tmp_path}/c.html"]) == 0
    assert "Dune +2" in capsys.readouterr().out
    assert (tmp_path / "c.csv").read_text("utf-8-sig").splitlines()[2] == "2.5,2,yes,Dune +1"
    assert json.loads((tmp_path / "c.json").read_bytes())["points"][2] == {
        "cost": 5,
        "placed": 3,
        "status": "optimal",
        "extra_copies": {"Dune": 2},
        "extra_limits": {},
    }
    assert cli.run(["augment", str(market), "--perfect", "--budget", "4.99"]) == 1
