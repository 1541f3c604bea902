"""`check`, `closest`, `lottery` and `compare` under every mix of rules, against enumeration."""

import json
from collections import Counter
from fractions import Fraction

import highspy
import numpy as np
import oracle
import pytest
import rules_oracle as rules
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import popmatch as pm

FEWER = settings(max_examples=settings().max_examples // 2)


def votes(doc, rival, matching):
    """The weight of those who prefer the rival, and of those who prefer the matching."""
    one, other = oracle.standings(doc, [rival, matching])
    weights = np.array([rules.weight(doc, person) for person in oracle.voters(doc)], object)
    return sum(weights[one < other]), sum(weights[one > other])


def assert_clash(result):
    assert (result.status, result.to_dict()["status"]) == ("infeasible", "infeasible")
    assert result.clash is not None and "No matching keeps all the rules" in str(result)
    assert result.presenter.tables() and not result.presenter.has_rows


def assert_closest(doc, terms, seed=None):
    result = pm.closest(pm.Instance.from_dict(doc), seed=seed, **terms)
    allowed = rules.allowed(doc, **terms)
    if not allowed:
        return assert_clash(result)
    margins = rules.margins(doc, allowed)
    least = min(margins)
    assert (result.status, result.margin, result.lower_bound) == ("optimal", least, least)
    assert margins[allowed.index(result.assignment)] == least
    assert json.loads(json.dumps(result.to_dict()))["margin"] == least
    if "previous" not in terms:
        contests = [votes(doc, rival, result.assignment) for rival in allowed]
        assert not any(wins and not losses for wins, losses in contests), "not Pareto optimal"
    return least


@given(rules.questions(), st.none() | st.integers(0, 9))
def test_closest_has_the_least_margin(question, seed):
    assert_closest(*question, seed)


def alike(seed):
    """Five people with much the same taste under random rules, so that none is often popular."""
    random = np.random.default_rng(seed)
    doc = pm.generate(5, 5, length=3 + seed % 2, skew=4, ties=0.05, seats=1, seed=seed).to_dict()
    people, items = list(doc["people"]), list(doc["items"].values())
    if random.random() < 0.5:
        doc["weights"] = {person: float(random.choice([1, 1, 1.5, 2])) for person in people}
    if random.random() < 0.4:
        doc["groups"] = {"g": {"limit": 2, "minimum": int(random.integers(3))}}
        for b in random.choice(5, 3, replace=False):
            items[b]["group"] = "g"
    if random.random() < 0.4:
        item = items[random.integers(5)]
        item["minimum"] = min(item["copies"], 1)
    return doc | {"format": 2}, {"place_most": bool(random.random() < 0.6)}


def test_closest_has_the_least_margin_where_tastes_are_alike():
    margins = {assert_closest(*alike(seed)) for seed in range(60)}
    assert margins >= {Fraction(1, 2), 1, 2}


@pytest.mark.parametrize("name", ["rules", "previous"])
def test_known_margins(name):
    for case in oracle.cases(name):
        terms = {key: case[key] for key in ("place_most", "previous", "no_losers") if key in case}
        market = pm.Instance.from_dict(case["instance"])
        result = pm.closest(market, **terms)
        assert result.to_dict().get("margin") == case["least_margin"], case
        assert result.status == ("infeasible" if case["least_margin"] is None else "optimal")
        if result.assignment:
            assert pm.check(market, result.assignment, **terms).margin == result.margin


@FEWER
@given(rules.questions(), st.data())
def test_check_agrees_with_enumeration(question, data):
    doc, terms = question
    allowed, market = rules.allowed(doc, **terms), pm.Instance.from_dict(doc)
    assume(allowed)
    for matching in [data.draw(st.sampled_from(allowed)), *rules.popular(doc, **terms)[:2]]:
        verdict = pm.check(market, matching, **terms)
        contests = [votes(doc, rival, matching) for rival in allowed]
        assert verdict.margin == max(wins - losses for wins, losses in contests)
        ratios = [wins / losses if losses else None for wins, losses in contests if wins]
        assert verdict.factor == (None if None in ratios else max(ratios, default=0))
        assert json.loads(json.dumps(verdict.to_dict()))["margin"] == verdict.margin
        if verdict.popular:
            certificate = verdict.certificate
            assert "prices" not in certificate or rules.proves(doc, matching, certificate, **terms)
        else:
            assert verdict.rival in allowed
            assert votes(doc, verdict.rival, matching) == verdict.votes
            assert f"a margin of {verdict.margin}." in oracle.text(verdict)


@FEWER
@given(rules.questions(), st.data())
def test_check_names_the_rule_that_a_matching_breaks(question, data):
    doc, terms = question
    allowed = rules.allowed(doc, **terms)
    broken = [matching for matching in oracle.matchings(doc) if matching not in allowed]
    assume(broken)
    with pytest.raises(pm.InputError, match=r"excluded|minimum|no losers|placing the most"):
        pm.check(pm.Instance.from_dict(doc), data.draw(st.sampled_from(broken)), **terms)


def assert_popular_lottery(doc, terms):
    result = pm.lottery(pm.Instance.from_dict(doc), seed=3, **terms)
    allowed = rules.allowed(doc, **terms)
    if not allowed:
        return assert_clash(result)
    assert all(draw["assignment"] in allowed for draw in result.draws)
    assert result.assignment in [draw["assignment"] for draw in result.draws]
    total = Counter()
    for draw in result.draws:
        total.update(dict.fromkeys(draw["assignment"].items(), draw["weight"]))
    for person, chances in result.chances.items():
        assert all(total[person, item] == pytest.approx(p) for item, p in chances.items())
    for rival in allowed:
        contests = [(d["weight"], *votes(doc, rival, d["assignment"])) for d in result.draws]
        assert sum(weight * (wins - losses) for weight, wins, losses in contests) <= 1e-9
    if len(allowed) <= 100:
        assert result.expected_placed == pytest.approx(most_placed_on_average(doc, allowed))
    return result


def most_placed_on_average(doc, allowed):
    """By a linear program with a variable for each matching, and a row for each rival."""
    table = oracle.standings(doc, allowed)
    weights = np.array([rules.weight(doc, person) for person in oracle.voters(doc)], float)
    highs = highspy.Highs()
    highs.silent()
    share = highs.addVariables(len(allowed))
    highs.addConstr(share.sum() == 1)
    for rival in table:
        highs.addConstr((share * (np.sign(table - rival) @ weights)).sum() <= 0)
    highs.maximize((share * np.array([oracle.placed(m) for m in allowed], float)).sum())
    return highs.getObjectiveValue()


@FEWER
@given(rules.questions(previous=False))
def test_no_allowed_matching_beats_the_lottery(question):
    assert_popular_lottery(*question)


def test_no_allowed_matching_beats_the_lottery_where_tastes_are_alike():
    for seed in range(40):
        assert_popular_lottery(*alike(seed))


@FEWER
@given(rules.questions(previous=False))
def test_every_compared_method_keeps_the_rules_or_is_left_out(question):
    doc, terms = question
    result, allowed = pm.compare(pm.Instance.from_dict(doc), **terms), rules.allowed(doc, **terms)
    if not allowed:
        return assert_clash(result)
    margins, ours = rules.margins(doc, allowed), result.assignments[result.ours]
    for score, matching in zip(result.scores, result.assignments.values(), strict=True):
        assert score.margin == margins[allowed.index(matching)]
        assert (score.prefer_it, score.prefer_ours) == votes(doc, matching, ours)
        assert score.cost == rules.cost(doc, matching)
    assert len(result.scores) + len(result.left_out) == 5
    assert all(f"{name.capitalize()} is left out" in str(result) for name in result.left_out)
    assert json.loads(json.dumps(result.to_dict())).get("left_out", {}) == result.left_out
    return None


@settings(max_examples=settings().max_examples // 5)
@given(rules.questions(previous=False, optional=True))
def test_all_four_cancel_what_solve_cancels(question):
    doc, terms = question
    market = pm.Instance.from_dict(doc)
    cancelled = pm.solve(market, **terms).cancelled
    allowed = rules.allowed(rules.cancelling(doc, cancelled), **terms)
    assume(allowed)
    nearest, drawn = pm.closest(market, **terms), pm.lottery(market, seed=1, **terms)
    compared, verdict = pm.compare(market, **terms), pm.check(market, nearest.assignment, **terms)
    assert all(result.cancelled == cancelled for result in (nearest, drawn, compared, verdict))
    assert all(m in allowed for m in (drawn.assignment, *compared.assignments.values()))
    margins = rules.margins(rules.cancelling(doc, cancelled), allowed)
    assert nearest.margin == verdict.margin == min(margins)
