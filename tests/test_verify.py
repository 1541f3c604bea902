"""The checks of certificates accept what is true, and nothing else."""

import itertools

import numpy as np
import oracle
import pytest
from hypothesis import given, settings

import popmatch as pm
from popmatch import verify
from popmatch.errors import ProofError


@settings(max_examples=60)
@given(oracle.markets(people=4, items=3, pins=False))
def test_some_certificate_passes_exactly_for_the_popular_matchings(doc):
    instance, popular = pm.Instance.from_dict(doc), oracle.popular(doc)
    market = instance.market
    marks = [np.array(x) for x in itertools.product([False, True], repeat=market.pools)]
    for matching in oracle.assignments(doc):
        seats = np.array([instance.item_index.get(b, -1) for b in matching.values()], np.int32)
        proven = any(verify.proves_popular(market, seats, full) for full in marks)
        assert proven == (matching in popular)


def test_an_item_that_was_not_listed_fails():
    market = pm.Instance({"Ann": ["x"], "Bo": ["y"]}).market
    with pytest.raises(ProofError):
        verify.require_popular(market, np.array([1, 0], np.int32), np.ones(2, bool))


@pytest.mark.parametrize(
    ("people", "items"),
    [([0, 1], [0, 1]), ([0, 1, 2], [0]), ([0, 1, 2], [1]), ([0, 1, 3], [0, 1])],
    ids=["enough seats", "fallback left out", "first choice left out", "may stay unplaced"],
)
def test_a_false_obstruction_fails(people, items):
    market = pm.Instance({a: ["x", "y", "z"] for a in "ABC"} | {"D": ["x"]}).market
    contested = np.array([True, False, False])
    verify.require_blocked(market, contested, np.array([0, 1, 2]), np.array([0, 1]))
    with pytest.raises(ProofError):
        verify.require_blocked(market, contested, np.array(people), np.array(items))
