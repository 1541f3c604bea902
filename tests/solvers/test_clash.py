"""Rules that allow no matching: what is named clashes, and the change that is offered is least."""

import copy
from dataclasses import replace

import numpy as np
import oracle
import pytest
import rules_oracle as rules
from hypothesis import given
from hypothesis import strategies as st

import popmatch as pm
from popmatch.errors import ProofError
from popmatch.model.problem import Problem
from popmatch.verify.rules import require_clash, require_fewest_unplaced

FIGURES = {
    "minimums": ("items", "minimum"),
    "copies": ("items", "copies"),
    "group_minimums": ("groups", "minimum"),
    "limits": ("groups", "limit"),
}


@st.composite
def strained(draw):
    """A market with minimums, and promises that need not fit its seats."""
    doc = draw(rules.markets())
    previous = draw(st.sampled_from(oracle.assignments(doc)))
    return doc, {"previous": previous, "no_losers": draw(st.booleans())}


def overstep(doc, matching):
    return sum(
        max(record.get("minimum", 0) - load, 0) + max(load - most, 0)
        for record, load, most in rules.pools(doc, matching)
    )


@given(strained())
def test_the_change_allows_a_matching_and_no_smaller_one_does(question):
    doc, terms = question
    clash = pm.solve(pm.Instance.from_dict(doc), **terms).clash
    assert (clash is None) == bool(rules.allowed(doc, **terms))
    promised = rules.promises(doc, terms["previous"]) if terms["no_losers"] else {}
    changed, size = copy.deepcopy(doc), 0
    for name, figures in (clash or {}).get("change", {}).items():
        table, key = FIGURES[name]
        for label, figure in figures.items():
            size += abs(figure - doc[table][label][key])
            changed[table][label][key] = figure
    assert rules.allowed(changed, promised=promised)

    def is_open(matching):
        return all(
            rules.is_open(doc, person, matching[person])
            and oracle.ranks(doc, person).get(matching[person], oracle.UNRANKED)
            <= promised.get(person, oracle.UNRANKED)
            for person in oracle.voters(doc)
        )

    assert size == min(overstep(doc, m) for m in oracle.assignments(doc) if is_open(m))


def test_too_few_people_for_a_minimum():
    market = pm.Instance(
        {"Ann": ["Clay", "Drama"], "Bo": ["Clay", "Drama"], "Cy": ["Drama"], "Di": ["Clay"]},
        copies=4,
        minimums={"Clay": 3},
        exclusions={"Di": ["Clay"]},
    )
    result = pm.solve(market)
    assert result.status == "infeasible"
    assert result.clash == {
        "people": ["Ann", "Bo"],
        "items": ["Clay"],
        "groups": [],
        "change": {"minimums": {"Clay": 2}},
    }
    assert (
        "Clay needs at least 3, and only 2 people (Ann and Bo) can go there, given the exclusions. "
        "The least change that would do: lower the minimum of Clay from 3 to 2."
    ) in oracle.text(result)


def test_a_promise_that_cannot_be_kept_is_named_with_what_would_keep_it():
    market = pm.Instance({"Ann": ["Clay", "Drama"], "Bo": ["Clay"], "Cy": ["Drama"]})
    result = pm.solve(market, previous={"Ann": "Clay", "Bo": "Clay"}, no_losers=True)
    assert result.clash["people"] == ["Ann", "Bo"]
    assert (
        "2 people (Ann and Bo) must each get Clay to be no worse off, and there is 1 seat for "
        "them. The least change that would do: raise the seats of Clay from 1 to 2."
    ) in oracle.text(result)


def test_minimums_that_pass_the_limit_of_their_group():
    market = pm.Instance(
        {"Ann": ["Clay"], "Bo": ["Drama"]},
        minimums=1,
        groups={"Art room": {"items": ["Clay", "Drama"], "limit": 1}},
    )
    result = pm.solve(market)
    assert result.clash["groups"] == ["Art room"]
    assert "Art room" in oracle.text(result).partition("The least change")[0]


def test_a_cut_that_does_not_hold_is_caught():
    market = pm.Instance({"Ann": ["Clay", "Drama"]}, copies=2, minimums={"Clay": 2, "Drama": 1})
    clash = pm.solve(market).conflict
    require_clash(clash)
    with pytest.raises(ProofError):
        require_clash(replace(clash, inside=np.array([False, True])))


def test_a_claim_to_place_the_most_is_caught_where_more_fit():
    problem = Problem.of(pm.Instance({"Ann": ["Clay"], "Bo": ["Clay"], "Cy": ["Drama"]}))
    require_fewest_unplaced(problem, 1, np.array([1, 0, 0]))
    for duals in np.ndindex(3, 3, 3):
        with pytest.raises(ProofError):
            require_fewest_unplaced(problem, 2, np.array(duals) - 1)
