"""All the popular matchings, against enumeration and against counts in closed form."""

import json
import math
import random
from collections import Counter
from decimal import Decimal
from itertools import islice

import oracle
import pytest
import rules_oracle
from hypothesis import given
from hypothesis import strategies as st

import popmatch as pm
from popmatch import cli
from popmatch.model.problem import Problem
from popmatch.present.alternatives import count_text
from popmatch.solvers.alternatives.family import Family
from popmatch.solvers.alternatives.frontier import Tables
from popmatch.solvers.alternatives.parts import Parts
from popmatch.solvers.alternatives.walk import Walk
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular


def frozen(matching):
    return frozenset(matching.items())


def as_sets(possible):
    return {person: set(items) for person, items in possible.items()}


def all_tied(people, items):
    return pm.Instance({a: [list(range(items))] for a in range(people)})


def medium_market(seed):
    """Too large for the oracle, and small enough to list."""
    draw = random.Random(seed)
    items = [f"b{i}" for i in range(draw.randint(3, 9))]
    lists = {}
    for a in range(draw.randint(5, 11)):
        chosen = draw.sample(items, draw.randint(1, 3))
        lists[a] = [chosen[:2], *chosen[2:]] if draw.random() < 0.4 else chosen
    groups = {g: {"items": items[g:6:2], "limit": draw.randint(1, 5)} for g in range(seed % 3)}
    return pm.Instance(lists, copies={b: draw.randint(1, 3) for b in items}, groups=groups)


@given(rules_oracle.markets(minimums=False), st.integers(1, 8))
def test_against_enumeration(doc, limit):
    popular, market = rules_oracle.popular(doc), pm.Instance.from_dict(doc)
    found = pm.alternatives(market)
    assert (found.count, found.exact) == (len(popular), True)
    assert as_sets(found.possible) == {p: {m[p] for m in popular} for p in doc["people"]}
    assert Counter(map(frozen, found.matchings())) == Counter(map(frozen, popular))

    cut = pm.alternatives(market, limit=limit)
    assert cut.possible == found.possible
    assert cut.count == found.count if cut.exact else limit < cut.count <= found.count
    if popular:
        assert found.sample(limit) in popular


def test_the_known_answers():
    cases = [case for case in oracle.cases("rules") if "count" in case]
    assert len(cases) > 100
    for case in cases:
        found = pm.alternatives(pm.Instance.from_dict(case["instance"]))
        assert (found.count, found.exact) == (case["count"], True)
        assert as_sets(found.possible) == as_sets(case["possible"])


def test_the_ways_of_counting_agree():
    compared = 0
    for seed in range(150):
        market = medium_market(seed)
        found = pm.alternatives(market)
        if not 1 < found.count < 2000:
            continue
        listed = list(found.matchings())
        assert len(set(map(frozen, listed))) == len(listed) == found.count
        assert pm.check(market, listed[-1]).popular

        matching = best_popular(Problem.of(market), Goals())
        parts = Parts.of(Family.proven_with(matching))
        parts = parts.only(parts.sizes > 0)
        by_tables = [Tables.of(parts.one(i), 10**6).count for i in range(parts.count)]
        assert math.prod(by_tables) == found.count
        assert 2 <= 2 ** Walk(parts).independent_cycles(10**6) <= found.count
        compared += 1
    assert compared > 80


def assert_uniform(draws, population):
    """Pearson's statistic must lie within four standard deviations of its mean."""
    seen, freedom = Counter(draws), len(population) - 1
    assert set(seen) == set(population)
    expected = len(draws) / len(population)
    statistic = sum((n - expected) ** 2 / expected for n in seen.values())
    assert statistic < freedom + 4 * math.sqrt(2 * freedom)


@pytest.mark.parametrize(
    ("lists", "copies"),
    [
        pytest.param({"a": "xy", "b": "xy", "c": "uv", "d": "uw", "e": "u"}, {}, id="cycle, tree"),
        pytest.param({"a": "xu", "b": "xv", "c": "yv", "d": "yw"}, {}, id="path"),
        pytest.param({"a": "xy", "b": "xy", "c": "x", "d": "xz", "e": "xz"}, {"x": 2}, id="seats"),
        pytest.param({"a": [[*"xyz"]], "b": [[*"xy"]], "c": [[*"xzu"]]}, {}, id="ties"),
    ],
)
def test_the_draw_is_uniform(lists, copies):
    market = pm.Instance({person: list(wishes) for person, wishes in lists.items()}, copies=copies)
    popular = list(map(frozen, oracle.popular(market.to_dict())))
    found = pm.alternatives(market)
    assert len(popular) > 2
    assert_uniform([frozen(found.sample(seed)) for seed in range(60 * len(popular))], popular)


def test_the_draw_from_tables_is_uniform():
    lists = {a: ["x", [*"yz"]] for a in "abc"} | {"d": ["x", "y"], "e": ["x", [*"uv"]]}
    market = pm.Instance(
        lists, copies={"x": 2, "y": 2}, groups={"g": {"items": [*"yz"], "limit": 2}}
    )
    popular = [tuple(m.values()) for m in oracle.popular(market.to_dict())]
    parts = Parts.of(Family.proven_with(best_popular(Problem.of(market), Goals())))
    tables, source = Tables.of(parts, 10**6), random.Random(1)
    draws = [tuple(market.items[b] for b in tables.draw(source)) for _ in range(60 * len(popular))]
    assert_uniform(draws, popular)


def test_many_seats_are_counted_exactly():
    market = pm.Instance({a: ["x"] for a in range(300)}, copies=120)
    found = pm.alternatives(market)
    assert (found.count, found.exact) == (math.comb(300, 120), True)
    assert "There are about 2.28 × 10^86 popular matchings." in str(found)
    assert found.sample(1) == found.sample(1) != found.sample(2)
    assert pm.check(market, found.sample(1)).popular


def test_beyond_the_limit_the_count_is_a_bound():
    found = pm.alternatives(all_tied(30, 30), limit=50)
    assert not found.exact and 50 < found.count < math.factorial(30)
    assert "at least" in str(found) and "--limit N" in str(found)
    assert len(set(map(frozen, islice(found.matchings(), 500)))) == 500
    with pytest.raises(pm.InputError, match=r"uniform draw needs their exact number.*limit=N"):
        found.sample(1)


def test_a_long_walk_counts_what_tables_cannot():
    found = pm.alternatives(all_tied(2, 30), limit=870)
    assert (found.count, found.exact) == (870, True)
    assert len(set(found.sample(3).values())) == 2


def test_a_count_of_many_digits_is_written_whole(tmp_path):
    found = pm.alternatives(pm.Instance.from_arrays([[a // 2] for a in range(30_000)]))
    assert found.count == 2**15_000
    assert "about 2.82 × 10^4515" in repr(found)
    pm.write(found, tmp_path / "all.json")
    assert int(Decimal(json.loads((tmp_path / "all.json").read_text())["count"])) == found.count


@pytest.mark.parametrize(
    ("count", "exact", "text"),
    [
        (1234, True, "1,234"),
        (1234, False, "at least 1,234"),
        (10**50 - 1, True, "about 1.00 × 10^50"),
        (10**50 - 1, False, "at least 9.99 × 10^49"),
    ],
)
def test_a_bound_is_never_rounded_up(count, exact, text):
    assert count_text(count, exact) == text


def test_where_none_is_popular():
    found = pm.alternatives(pm.Instance({a: [*"xyz"] for a in "abc"}))
    assert (found.count, found.exact, found.possible["a"]) == (0, True, [])
    assert list(found.matchings()) == []
    with pytest.raises(pm.InputError, match="No popular matching exists"):
        found.sample(1)


def test_bad_input():
    market = pm.Instance({"a": ["x"]})
    with pytest.raises(pm.InputError, match="under minimums, which x has"):
        pm.alternatives(market.replace(minimums=1))
    for limit in (0, 1.5, True, None):
        with pytest.raises(pm.InputError, match="The limit is"):
            pm.alternatives(market, limit=limit)
    for seed in (None, -1, "a"):
        with pytest.raises(pm.InputError, match="seed"):
            pm.alternatives(market).sample(seed)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    market = pm.Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"], "Cy": []}, pins={"Cy": "Emma"})
    (tmp_path / "market.json").write_text(json.dumps(market.to_dict()))
    outputs = "-o all.csv -o all.xlsx -o all.json --report all.html --explain Bo"
    assert cli.run(["alternatives", "market.json", *outputs.split()]) == 0
    printed = capsys.readouterr().out
    assert "There are 2 popular matchings." in printed
    assert "A popular matching may give Bo Dune or nothing" in printed
    assert (tmp_path / "all.csv").read_text("utf-8-sig").splitlines()[-3:] == [
        "Bo,Dune,1,some",
        "Bo,,,some",
        "Cy,Emma,,all",
    ]
    assert json.loads((tmp_path / "all.json").read_text())["possible"]["Ann"] == ["Dune", None]
    assert "Dune or nothing" in (tmp_path / "all.html").read_text("utf-8")
