"""`lottery` against every rival matching."""

import json
import re
from collections import Counter, defaultdict

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import popmatch as pm
from popmatch import lottery
from popmatch.errors import ProofError
from popmatch.solvers.lottery import game, mixture
from popmatch.solvers.lottery import popular as module

FIRST_EXAMPLE = pm.Instance({a: ["b1", "b2", "b3"] for a in ("a1", "a2", "a3")})


def assert_draws_add_up(doc, result):
    total = defaultdict(Counter)
    for draw in result.draws:
        assert draw["weight"] > 0 and oracle.fits(doc, draw["assignment"])
        for person, item in draw["assignment"].items():
            if item is not None:
                total[person][item] += draw["weight"]
    assert sum(draw["weight"] for draw in result.draws) == pytest.approx(1, abs=1e-12)
    for person in doc["people"]:
        assert dict(total[person]) == pytest.approx(result.chances[person], abs=1e-11)


def assert_popular(doc):
    result = lottery(pm.Instance.from_dict(doc), seed=1)
    assert_draws_add_up(doc, result)
    rivals, lead = oracle.matchings(doc), 0
    for draw in result.draws:
        wins, losses = oracle.votes(doc, draw["assignment"], rivals)
        lead += draw["weight"] * (wins - losses)
    assert lead.max() <= 1e-9
    assert result.assignment in [draw["assignment"] for draw in result.draws]
    for one in oracle.voters(doc):
        for other in oracle.voters(doc):
            if oracle.ranks(doc, one) == oracle.ranks(doc, other):
                assert result.chances[one] == result.chances[other]
    return result


@given(oracle.markets())
def test_no_matching_beats_the_lottery(doc):
    result = assert_popular(doc)
    assert result.margin == 0
    assert all(person in result.explain(person) for person in doc["people"])
    assert json.loads(json.dumps(result.to_dict()))["chances"] == result.chances
    mean = sum(sum(chances.values()) for chances in result.chances.values())
    stated = re.search(r"on average, ([\d.]+) of", oracle.text(result))[1]
    assert float(stated) == pytest.approx(mean, abs=0.006)


def without_a_popular_matching(count):
    markets = (pm.generate(6, 5, length=4, skew=3, ties=0.1, seats=1, seed=s) for s in range(999))
    hard = (market for market in markets if pm.solve(market).status == "infeasible")
    for seed in range(count):
        doc = next(hard).to_dict()
        if seed % 2:
            doc["groups"] = {"g": {"limit": 1 + seed % 4 // 2}}
            doc["items"]["1"]["group"] = doc["items"]["3"]["group"] = "g"
        yield doc


def test_no_matching_beats_the_lottery_where_none_is_popular():
    for doc in without_a_popular_matching(16):
        assert_popular(doc)


@pytest.mark.parametrize("guess", [(300, 0.1), (1, 0)])
def test_a_guess_at_the_options_changes_only_the_time(monkeypatch, guess):
    monkeypatch.setattr(game, "_FEW_ENTRIES", 0)
    monkeypatch.setattr(game, "_GUESSES", [guess])
    for doc in without_a_popular_matching(6):
        assert_popular(doc)


def test_chances_that_are_no_simple_fractions_are_rounded_to_fit(monkeypatch):
    monkeypatch.setattr(mixture, "_MOST_DENOMINATOR", 2)
    for doc in without_a_popular_matching(6):
        assert_popular(doc)


def test_chances_that_are_not_popular_are_never_returned(monkeypatch):
    unpopular = game.Estimate(np.array([1, 1, 0, 1]) / 3, np.zeros(4))
    monkeypatch.setattr(module, "popular_chances", lambda *_: unpopular)
    monkeypatch.setattr(module, "fuller_chances", lambda *_: None)
    with pytest.raises(ProofError, match="fails its check"):
        lottery(FIRST_EXAMPLE)


def test_the_first_example_gives_a_third_each():
    result = lottery(FIRST_EXAMPLE)
    assert result.chances == {a: dict.fromkeys(["b1", "b2", "b3"], 1 / 3) for a in result.chances}
    assert [draw["weight"] for draw in result.draws] == [1 / 3] * 3
    assert result.assignment is None and "assignment" not in result.to_dict()
    assert result.explain("a1") == "The chances of a1: b1 33.3%, b2 33.3% and b3 33.3%."


def test_a_larger_market_has_a_short_list_of_draws():
    market = pm.generate(300, 40, length=6, skew=1, ties=0.1, seats=0.9, seed=2).as_text()
    assert pm.solve(market).status == "infeasible"
    result = lottery(market)
    assert result.margin < 1e-8 and len(result.draws) < 300
    assert_draws_add_up(market.to_dict(), result)


@given(oracle.markets(), st.randoms(use_true_random=False))
def test_the_order_of_the_rows_changes_nothing(doc, random):
    mixed = dict(doc)
    for table in ("people", "items"):
        mixed[table] = dict(random.sample(list(doc[table].items()), len(doc[table])))
    one, other = (lottery(pm.Instance.from_dict(d), seed=5) for d in (doc, mixed))
    assert (one.chances, one.assignment) == (other.chances, other.assignment)


@pytest.mark.parametrize("most_cells", [1000, 0])
def test_draws_follow_the_chances_whether_or_not_they_are_listed(monkeypatch, most_cells):
    monkeypatch.setattr(module, "_MOST_CELLS", most_cells)
    market = pm.Instance({a: ["x", "y"] for a in "ABCD"} | {"E": ["y"]}, copies={"y": 3})
    results = [lottery(market, seed=seed) for seed in range(300)]
    assert (results[0].draws is None) == (most_cells == 0)
    seen = Counter(pair for result in results for pair in result.assignment.items())
    for person, chances in results[0].chances.items():
        for item in "xy":
            assert seen[person, item] / 300 == pytest.approx(chances.get(item, 0), abs=0.09)


def test_a_crowd_on_one_list_is_drawn_without_listing_its_matchings():
    result = lottery(pm.Instance.from_arrays(np.tile([0, 1, 2], (20_000, 1))), seed=7)
    assert result.placed == 3 and "draws" not in result.to_dict()
    assert result.chances[0] == dict.fromkeys(range(3), 1 / 20_000)


def test_the_first_table_is_the_draw_or_else_the_chances():
    drawn, undrawn = (lottery(FIRST_EXAMPLE, seed=seed).presenter.tables()[0] for seed in (0, None))
    assert (list(drawn.columns), len(drawn)) == (["person", "item", "rank"], 3)
    assert next(undrawn.rows()) == ("a1", "b1", 1, 1 / 3)


def test_a_billion_copies_and_nobody_at_all():
    market = pm.Instance({a: ["x", "y", "z"] for a in "ABC"}, copies={"z": 10**18})
    assert lottery(market).expected_placed == 3
    assert lottery(pm.Instance({}), seed=1).draws == [{"weight": 1, "assignment": {}}]


@pytest.mark.parametrize("seed", [-1, 1.5, "7", True])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(pm.InputError, match="seed"):
        lottery(FIRST_EXAMPLE, seed=seed)
