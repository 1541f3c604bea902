"""`solve` under every mix of rules, against enumeration and the known answers."""

from collections import Counter

import numpy as np
import oracle
import pytest
import rules_oracle as rules
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import popmatch as pm
from popmatch.solvers.alternatives.family import Family
from popmatch.solvers.network import Objective
from popmatch.solvers.popular.auction import duals_within


def terms_of(case):
    return {key: case[key] for key in ("place_most", "previous", "no_losers") if key in case}


def is_exact(doc, terms):
    """Whether one set of prices proves every popular matching."""
    records = [*doc["items"].values(), *doc.get("groups", {}).values()]
    has_minimums = any(record.get("minimum") for record in records)
    return not (has_minimums or terms["place_most"] or terms.get("no_losers"))


@settings(max_examples=2 * settings().max_examples)
@given(rules.questions(), st.none() | st.integers(0, 9))
def test_the_answer_agrees_with_enumeration(question, seed):
    doc, terms = question
    result = pm.solve(pm.Instance.from_dict(doc), seed=seed, **terms)
    popular = rules.popular(doc, **terms)
    assert (result.status == "infeasible") == (not popular)
    assert (result.clash is None) == bool(rules.allowed(doc, **terms))
    assert ("No matching keeps" in str(result)) == (result.clash is not None)
    if not popular:
        return
    assert result.assignment in popular
    previous = terms.get("previous")
    merit = rules.merit(doc, result.assignment, previous)
    assert merit == (-result.placed, result.moved or 0, result.cost, result.total_rank)
    best = min(rules.merit(doc, matching, previous) for matching in popular)
    if is_exact(doc, terms):
        assert (result.status, merit) == ("optimal", best)
    elif result.status == "optimal":
        assert merit[:3] == best[:3]
    else:
        assert "Not proven best" in oracle.text(result)
        proven = ["placed", "moves", "cost"].index(result.unproven[0])
        assert merit[:proven] == best[:proven]
    ideal = min(rules.merit(doc, matching, previous) for matching in rules.allowed(doc, **terms))
    if best[:3] == ideal[:3]:
        assert result.status == "optimal"
    if "prices" in result.certificate:
        assert rules.proves(doc, result.assignment, result.certificate, **terms)


@pytest.mark.parametrize("name", ["rules", "previous"])
def test_known_answers(name):
    for case in oracle.cases(name):
        result = pm.solve(pm.Instance.from_dict(case["instance"]), **terms_of(case))
        assert (result.status != "infeasible") == (case["least_margin"] == 0)
        assert (result.clash is not None) == (case["least_margin"] is None)
        for key, value in case.get("best", {}).items():
            assert getattr(result, key) == value


@given(rules.markets(minimums=False), st.sampled_from(["rank-maximal", "fair"]))
def test_the_tie_breaks_are_exact_where_one_set_of_prices_proves_all(doc, tie_break):
    def merit(matching):
        held = Counter(oracle.ranks(doc, p).get(matching[p]) for p in oracle.voters(doc))
        if tie_break == "fair":
            return rules.merit(doc, matching)[:3], [held[rank] for rank in (4, 3, 2, 1)]
        return rules.merit(doc, matching)[:3], [-held[rank] for rank in (1, 2, 3, 4)]

    result, popular = pm.solve(pm.Instance.from_dict(doc), tie_break=tie_break), rules.popular(doc)
    assert (result.assignment and merit(result.assignment)) == min(
        map(merit, popular), default=None
    )


@settings(max_examples=settings().max_examples // 2)
@given(rules.questions(optional=True), st.none() | st.integers(0, 9))
def test_what_runs_places_the_most_with_the_fewest_moves_at_the_least_total_rank(question, seed):
    doc, terms = question
    previous = terms.get("previous")
    promised = rules.promises(doc, terms["previous"]) if terms.get("no_losers") else {}

    def merit(cancelled):
        matchings = rules.allowed(rules.cancelling(doc, cancelled), promised=promised)
        return min(
            (
                (-oracle.placed(m), rules.moved(doc, m, previous), oracle.total_rank(doc, m))
                for m in matchings
            ),
            default=None,
        )

    result = pm.solve(pm.Instance.from_dict(doc), seed=seed, **terms)
    best = min(filter(None, map(merit, rules.ways_to_cancel(doc))), default=None)
    assert (result.clash is not None) == (best is None)
    published = None if previous is None else rules.still_cancelled(doc, previous)
    if published is not None and merit(published) and merit(published)[0] == best[0]:
        assert set(result.cancelled) == published
    else:
        assert merit(result.cancelled) == best
    firm = rules.cancelling(doc, result.cancelled)
    popular = rules.popular(firm, place_most=terms["place_most"], promised=promised)
    assert result.assignment in (popular or [None])
    if result.cancelled and not result.clash:
        assert f"Cancelled: {result.cancelled[0]}" in oracle.text(result)


@settings(max_examples=settings().max_examples // 2)
@given(rules.markets(optional=True), st.integers(0, 9))
def test_with_no_change_the_same_items_run_and_nobody_moves(doc, seed):
    market = pm.Instance.from_dict(doc)
    published = pm.solve(market, seed=seed)
    assume(published.assignment is not None)
    again = pm.solve(market, previous=published.assignment)
    assert again.cancelled == published.cancelled
    assert again.moved == 0 or again.placed > published.placed


def test_a_dropout_cancels_what_moves_the_fewest():
    lists = {"Ann": ["Art", "Gym"], "Bo": ["Band", "Gym"], "Cy": ["Band", "Gym"]}
    lists |= {"Di": ["Art", "Gym"]}
    sizes = {"Art": 2, "Band": 2}
    market = pm.Instance(lists, copies=4, minimums=sizes, optional=set(sizes))
    published = {"Ann": "Art", "Bo": "Gym", "Cy": "Gym", "Di": "Gym", "Ed": "Art"}
    with pytest.warns(pm.InputWarning, match="Ed"):
        result = pm.solve(market, previous=published)
    assert "Band" in result.cancelled and result.moved == 1


@given(rules.questions(), st.data())
def test_the_auction_finds_a_popular_member_of_a_family_if_there_is_one(question, data):
    doc, terms = question
    market = pm.Instance.from_dict(doc)
    popular = rules.popular(doc, **terms)
    assume(popular)
    matching = pm.solve(market, **terms).matching
    family = Family.allowed(matching.problem, matching.seats)
    entries = len(family.options.item)
    costs = data.draw(st.lists(st.integers(0, 2), min_size=entries, max_size=entries))
    family = family.best_by(Objective(option=np.array(costs, np.int64)))

    def is_member(assignment):
        seats = [None if p in doc.get("pins", {}) else item for p, item in assignment.items()]
        return family.includes(np.array([market.item_index.get(b, -1) for b in seats], np.int32))

    assert (duals_within(family) is not None) == any(map(is_member, popular))
