"""Each compared method is what its name says, and each figure is right."""

import itertools
import json
from collections import Counter

import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import popmatch as pm
from popmatch import compare


def in_turn(doc, order):
    matching = dict.fromkeys(doc["people"]) | doc.get("pins", {})
    for person in order:
        free = (b for b in oracle.ranks(doc, person) if oracle.fits(doc, matching | {person: b}))
        matching[person] = next(free, None)
    return matching


def held_ranks(doc, matching):
    return [oracle.ranks(doc, p)[matching[p]] for p in oracle.voters(doc) if matching[p]]


def profile(doc, matching):
    counts = Counter(held_ranks(doc, matching))
    return [counts[rank] for rank in range(1, 6)]


def size_then_rank(doc, matching):
    return oracle.placed(matching), -oracle.total_rank(doc, matching)


@given(oracle.markets(), st.integers(0, 9))
def test_each_method_is_what_its_name_says(doc, seed):
    result = compare(pm.Instance.from_dict(doc), seed=seed)
    found, everything = result.assignments, oracle.matchings(doc)
    assert all(matching in everything for matching in found.values())
    assert result.ours == ("popular" if oracle.popular(doc) else "closest")
    assert (result.scores[0].margin == 0) == (result.ours == "popular")
    assert found["first come"] == in_turn(doc, oracle.voters(doc))
    orders = itertools.permutations(oracle.voters(doc))
    assert any(found["random order"] == in_turn(doc, order) for order in orders)
    for method, merit in (("rank-maximal", profile), ("most placed", size_then_rank)):
        assert merit(doc, found[method]) == max(merit(doc, m) for m in everything)


@given(oracle.markets(), st.data())
def test_each_figure_agrees_with_enumeration(doc, data):
    own = data.draw(st.sampled_from(oracle.matchings(doc)))
    result = compare(pm.Instance.from_dict(doc), own=own)
    assert result.assignments["yours"] == own
    for score, matching in zip(result.scores, result.assignments.values(), strict=True):
        ranks = held_ranks(doc, matching)
        wins, losses = oracle.votes(doc, result.assignments[result.ours], [matching])
        assert score[1:] == (
            oracle.placed(matching),
            ranks.count(1),
            sum(ranks) / len(ranks) if ranks else None,
            max(ranks, default=None),
            oracle.cost(doc, matching),
            oracle.margin(doc, matching),
            wins[0],
            losses[0],
        )
    assert (
        len(json.loads(json.dumps(result.to_dict()))["methods"])
        == len(result.presenter.table())
        == 6
    )
    assert all(list(table.rows()) for table in result.presenter.tables())


def test_it_says_where_another_method_is_better():
    market = pm.Instance({"Ann": ["x"], "Bo": ["x", "y"], "Cy": ["y", "z"]})
    result = compare(market)
    assert result.better["most placed"] == ["placed"]
    assert "Most placed has more placed, and ties with ours in a vote, 1 to 1." in oracle.text(
        result
    )
    assert "No other method does better" in str(compare(pm.Instance({"Ann": ["x"]})))


def test_random_order_favours_nobody():
    market = pm.Instance({a: ["x"] for a in "ABC"})
    draws = (compare(market, seed=seed).assignments["random order"] for seed in range(150))
    winners = Counter(a for draw in draws for a in draw if draw[a])
    assert all(35 <= winners[a] <= 65 for a in "ABC")


def test_without_a_popular_matching_ours_is_a_close_one_that_repeats():
    market = pm.generate(1200, 60, length=6, skew=1, seats=0.9, max_cost=9999, seed=1)
    result = compare(market)
    assert result.ours == "closest" and "No popular matching exists" in str(result)
    assert result.scores[0].margin < min(score.margin for score in result.scores[1:])
    assert result.to_dict() == compare(market).to_dict()
    assert max(map(len, str(result).splitlines())) <= 80


def test_an_impossible_assignment_of_ones_own_is_refused():
    with pytest.raises(pm.InputError, match='puts 2 people in "x"'):
        compare(pm.Instance({"Ann": ["x"], "Bo": ["x"]}), own={"Ann": "x", "Bo": "x"})
