"""The proof that none exists: its check, and its figures against enumeration."""

import itertools
from dataclasses import replace

import numpy as np
import oracle
import pytest
from hypothesis import assume, given, settings

import popmatch as pm
from popmatch.errors import ProofError
from popmatch.model.matching import FirstRound
from popmatch.model.problem import Problem
from popmatch.solvers.popular import least_cost
from popmatch.solvers.popular.contested import first_round
from popmatch.verify.obstruction import proves_contested, require_obstruction


@pytest.mark.parametrize(
    ("people", "items"),
    [
        ([0, 1], [0, 1]),
        ([0, 1, 2], [0]),
        ([0, 1, 2], [1]),
        ([0, 1, 3], [0, 1]),
        ([0, 1, 1], [0, 1]),
    ],
    ids=["enough seats", "fallback left out", "first choice left out", "may stay out", "twice"],
)
def test_a_false_obstruction_fails(people, items):
    found = pm.solve(pm.Instance({a: ["x", "y", "z"] for a in "ABC"} | {"D": ["x"]})).refutation
    require_obstruction(found)
    with pytest.raises(ProofError):
        require_obstruction(replace(found, people=np.array(people), pools=np.array(items)))


@settings(max_examples=30)
@given(oracle.markets(people=4, items=3, pins=False))
def test_no_evidence_at_all_passes_a_wrong_contested_set(doc):
    instance = pm.Instance.from_dict(doc)
    problem = Problem.of(instance)
    right = first_round(problem)
    assert proves_contested(problem, right)
    for matching in oracle.assignments(doc):
        seats = np.array([instance.item_index.get(b, -1) for b in matching.values()], np.int32)
        for marks in itertools.product([False, True], repeat=problem.pools):
            if list(marks) != right.contested.tolist():
                assert not proves_contested(problem, FirstRound(seats, np.array(marks)))


def test_a_solver_that_finds_the_wrong_contested_set_is_caught(monkeypatch):
    """With nothing contested, both people would need x: a sound obstruction to the wrong set."""

    def faulty(problem):
        return first_round(problem)._replace(contested=np.zeros(2, bool))

    market = pm.Instance({"Ann": ["x", "y"], "Bo": ["x", "y"]})
    assert pm.solve(market).status == "optimal"
    monkeypatch.setattr(least_cost, "first_round", faulty)
    with pytest.raises(ProofError, match="contested"):
        pm.solve(market)


def may_hold(doc):
    """From the definitions: the contested items, and what a popular matching could give each."""
    pins, voters = doc.get("pins", {}), oracle.voters(doc)
    stocked = [b for b in doc["items"] if oracle.fits(doc, pins | {"one more": b})]
    lists = {a: {b: r for b, r in oracle.ranks(doc, a).items() if b in stocked} for a in voters}

    def best(ranks):
        return [b for b, rank in ranks.items() if rank == min(ranks.values())]

    firsts = itertools.product(*([*best(lists[a]), None] for a in voters))
    rounds = [pins | dict(zip(voters, lots, strict=True)) for lots in firsts]
    rounds = [matching for matching in rounds if oracle.fits(doc, matching)]
    most = max(map(oracle.placed, rounds))
    largest = [matching for matching in rounds if oracle.placed(matching) == most]
    free = {b for b in stocked if any(oracle.fits(doc, m | {"one more": b}) for m in largest)}
    options = {}
    for a in voters:
        top, fallback = best(lists[a]), best({b: r for b, r in lists[a].items() if b in free})
        options[a] = ([] if free & set(top) else top) + (fallback or [None])
    return set(stocked) - free, largest[0], options


@settings(max_examples=80)
@given(oracle.crowded_markets())
def test_the_obstruction_and_the_shortfall_agree_with_enumeration(doc):
    result = pm.solve(pm.Instance.from_dict(doc))
    assume(result.obstruction)
    assert not oracle.popular(doc)
    contested, first, options = may_hold(doc)
    held = sum(item in contested for item in first.values())

    def most_seated(people):
        """Of `people`, in a seating of everyone's options that keeps the contested items full."""
        best = 0
        for lots in itertools.product(*([*mine, "left over"] for mine in options.values())):
            seating = {a: b for a, b in zip(options, lots, strict=True) if b != "left over"}
            everyone = doc.get("pins", {}) | seating
            is_full = sum(item in contested for item in everyone.values()) == held
            if is_full and oracle.fits(doc, everyone):
                best = max(best, len(seating.keys() & people))
        return best

    assert result.shortfall == len(options) - most_seated(set(options))
    people = set(result.obstruction["people"])
    assert {b for a in people for b in options[a]} == set(result.obstruction["items"])
    assert most_seated(people) == len(people) - 1
    assert all(most_seated(people - {a}) == len(people) - 1 for a in people), "not minimal"
