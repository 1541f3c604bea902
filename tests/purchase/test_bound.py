"""The exact bound, the narrowing and the first-order kernel, against enumeration."""

import itertools

import numpy as np
import oracle
import purchase_oracle
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import popmatch as pm
from popmatch.api.order import Order
from popmatch.solvers.purchase import relaxation, search, tree
from popmatch.solvers.purchase.bound import Lagrangian, Multipliers
from popmatch.solvers.purchase.model import Model
from popmatch.solvers.purchase.relaxation import Relaxation
from popmatch.solvers.purchase.rows import Rows

VAST = {1: 0.01, 2: 10**15, 3: 999_999_999.99, 5: 0.02, 8: 10**21}
WILD = [0, 1, -1, 0.3, 1e-9, 1e9, -1e18, 1e300, np.inf, -np.inf, np.nan]


@st.composite
def problems(draw):
    """A demand that has a plan, and the least cost by enumeration, in the solver's units."""
    doc = draw(st.one_of(oracle.markets(people=5, caps=True), oracle.crowded_markets()))
    if draw(st.integers(0, 3)) == 3:
        doc = purchase_oracle.emptied(doc)
    if draw(st.integers(0, 3)) == 3:
        for entry in doc["items"].values():
            entry["cost"] = VAST.get(entry["cost"], 7)
    order, most_unplaced = Order(pm.Instance.from_dict(doc)), draw(st.sampled_from([0, 1, 9]))
    purchases = purchase_oracle.popular_purchases(
        doc, lambda matching: oracle.placed(matching) >= order.placeable - most_unplaced
    )
    bill, _ = next(purchases, (None, None))
    assume(bill is not None)
    return order.demand(place_all=False).leaving(most_unplaced), order.units(bill)


def require_sound(model, rows, multipliers, least):
    """The bound must hold, and narrowing must keep a cheapest plan. Return the narrower model."""
    lagrangian = Lagrangian.of(model, rows, multipliers)
    assert lagrangian.bound <= least
    narrower = lagrangian.narrowed(least + 1) or model
    assert holds_a_cheapest_plan(narrower, least)
    return narrower


def holds_a_cheapest_plan(model, least):
    choices = itertools.product(*map(np.flatnonzero, model.allowed))
    plans = (model.demand.plan(model.states(np.eye(4)[list(each)])) for each in choices)
    return any(plan.score == (0, least) for plan in plans)


@settings(max_examples=settings().max_examples // 2)
@given(problem=problems(), seed=st.integers(0, 999), is_wild=st.booleans())
def test_any_multipliers_give_a_true_bound(problem, seed, is_wild):
    (demand, least), random = problem, np.random.default_rng(seed)
    model = Model.of(demand)
    rows = Rows.of(model, least + 1 + seed % 2 * 10**40)
    sizes = len(model.cell), len(model.bars.cell), len(rows)
    for spread in (0.2, 5):
        need, bar, row = (
            random.choice(WILD, size) if is_wild else random.normal(0, spread, size)
            for size in sizes
        )
        require_sound(model, rows, Multipliers(need, bar, row), least)
        near_costs = Multipliers(need * 0.01, bar * 0.01, rows.cost + row)
        require_sound(model, rows, near_costs, least)


@settings(max_examples=settings().max_examples // 2)
@given(problem=problems(), rounds=st.lists(st.integers(0, 120), min_size=1, max_size=3))
def test_the_bound_is_true_after_any_number_of_passes(problem, rounds):
    demand, least = problem
    model = Model.of(demand)
    point = Relaxation.starting_at(demand.plan(demand.today), model, 2 * least + 9)
    for passes in rounds:
        if passes:
            list(point.advance(passes, 1))
        model = require_sound(model, point.rows, point.multipliers, least)
        point = point.on(model, least + 1)


@settings(max_examples=settings().max_examples // 3)
@given(problem=problems(), slack=st.sampled_from([1, 5, 10**30]))
def test_branching_keeps_a_cheapest_plan(problem, slack):
    demand, least = problem
    branches = tree.Tree(Model.of(demand), demand.plan(demand.today), least + slack)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tree, "_DOUBT", -1)  # so that every pool is split in the end
        patch.setattr(tree, "_TURN", [1])
        patch.setattr(tree, "_PASSES", 10)
        for _ in range(8):
            branch = branches.weakest
            list(branch.advance())
            branches.prune(branch, branch.raise_bound(), least + slack)
            assert branches.bound <= least
    assert holds_a_cheapest_plan(branches.trunk, least)
    assert any(holds_a_cheapest_plan(branch.model, least) for branch in branches._branches)


def middling(seed):
    """A market with ties, and by turns caps, empty items and groups."""
    random = np.random.default_rng(seed)
    doc = pm.generate(70, 24, length=4, skew=1, ties=0.2, seats=1, seed=seed).to_dict()
    for number, item in enumerate(doc["items"].values()):
        if seed & 1 and random.random() < 0.3:
            item["copies"] = 0
        if seed & 2 and random.random() < 0.3:
            item["max_copies"] = item["copies"] + 2
        if seed & 4 and number % 7:
            item["group"] = f"g{number % 7}"
    if seed & 4:
        doc["groups"] = {f"g{g}": {"limit": 2 * g - 2, "cost": 9 * g} for g in range(1, 7)}
    return pm.Instance.from_dict(doc)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("perfect", [False, True])
def test_the_rounds_lead_to_the_optimum_that_highs_finds_alone(seed, perfect, monkeypatch):
    alone = pm.augment(middling(seed), perfect=perfect)
    monkeypatch.setattr(search, "_FEWEST_OPTIONS", 0)
    monkeypatch.setattr(relaxation, "_TWO_THREADS_FROM", 0 if perfect else 10**9)
    seen = []
    result = pm.augment(middling(seed), perfect=perfect, progress=seen.append)
    assert (result.status, result.cost) == ("optimal", alone.cost)
    assert all(now.bound <= alone.cost <= (now.best or alone.cost) for now in seen)


@pytest.mark.parametrize("seed", range(8))
def test_branching_alone_proves_the_optimum_of_highs(seed, monkeypatch):
    alone = pm.build(middling(seed))
    monkeypatch.setattr(search, "_LARGEST_PROGRAM", -1)
    result = pm.build(middling(seed))
    assert (result.status, result.cost, result.route) == ("optimal", alone.cost, search.RELAXATION)


@pytest.mark.usefixtures("both_ways")
def test_the_kernels_agree_plain_and_compiled_and_come_near_the_optimum():
    market = middling(4)
    demand = Order(market).demand(place_all=True)
    model = Model.of(demand)
    point = Relaxation.starting_at(demand.plan(demand.today), model, 10**6)
    for _ in range(3):
        list(point.advance(100, 1))
    least = pm.augment(market, perfect=True).cost
    assert least * 95 / 100 <= Lagrangian.of(model, point.rows, point.multipliers).bound <= least


@pytest.mark.parametrize("task", [pm.augment, pm.build])
def test_a_gap_ends_the_search_once_it_is_proven(task):
    result = task(pm.generate(3000, 300, length=6, skew=1, seats=1, seed=2), gap=0.2)
    assert result.status == "feasible"
    assert 0 < result.gap <= 0.2
    assert "Not proven cheapest" in oracle.text(result)
