"""Purchases under rules, with a seed, and with spare seats."""

from collections import Counter

import oracle
import purchase_oracle
import pytest
import rules_oracle
from hypothesis import given, settings
from hypothesis import strategies as st

import popmatch as pm


@settings(max_examples=settings().max_examples // 3)
@given(doc=purchase_oracle.markets(), perfect=st.booleans(), seed=st.none() | st.integers(0, 9))
def test_exclusions_hold_and_pair_costs_choose_only_the_matching(doc, perfect, seed):
    result = pm.augment(pm.Instance.from_dict(doc), perfect=perfect, seed=seed)
    assert result.cost == purchase_oracle.cheapest(purchase_oracle.without_exclusions(doc), perfect)
    if result.cost is not None:
        bigger, _ = purchase_oracle.enlarged(doc, result.assignment)
        popular = rules_oracle.popular(bigger)
        assert result.assignment in popular
        best = min(rules_oracle.merit(doc, matching)[:3] for matching in popular)
        assert rules_oracle.merit(doc, result.assignment)[:3] == best


@pytest.mark.parametrize("task", [pm.augment, pm.build, pm.budget_curve])
@pytest.mark.parametrize("rule", [{"weights": {"Ann": 2}}, {"minimums": {"Dune": 1}}])
def test_weights_and_minimums_are_refused(task, rule):
    with pytest.raises(pm.InputError, match=f"has {next(iter(rule))}"):
        task(pm.Instance({"Ann": ["Dune"], "Bo": ["Dune"]}, **rule))


def test_with_a_seed_the_order_of_the_rows_does_not_choose_the_purchase():
    market = pm.Instance({"Ann": ["x"], "Bo": ["x"], "Cy": ["y"], "Di": ["y"]})
    results = [pm.augment(market, budget=1, seed=seed) for seed in range(200)]
    left_out = Counter(p for r in results for p, item in r.assignment.items() if item is None)
    assert all(30 <= left_out[person] <= 70 for person in market.people)
    assert pm.augment(market, budget=1, seed=7).assignment == results[7].assignment


def test_with_a_seed_build_favours_no_item():
    market = pm.Instance({"Ann": [["x", "y"]]})
    held = Counter(pm.build(market, seed=seed).assignment["Ann"] for seed in range(80))
    assert 25 <= held["x"] <= 55


def test_fill_gives_spare_seats_and_buys_none():
    market = pm.Instance({"Ann": ["x"], "Bo": ["x"], "Cy": []}, copies={"x": 1, "y": 1})
    result = pm.augment(market, perfect=True, fill=True)
    assert (result.extra_copies, result.placed) == ({"x": 1}, 2)
    assert (list(result.filled), result.assignment["Cy"]) == (["Cy"], "y")
    assert "did not choose" in oracle.text(result)
