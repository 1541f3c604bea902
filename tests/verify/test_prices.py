"""The check of a certificate accepts what is true, and nothing else."""

import itertools

import numpy as np
import oracle
import pytest
from hypothesis import given, settings

import popmatch as pm
from popmatch.errors import ProofError
from popmatch.model.matching import Matching, contested_duals
from popmatch.model.problem import Problem
from popmatch.verify.prices import proves_popular, require_popular


@settings(max_examples=60)
@given(oracle.markets(people=4, items=3, pins=False))
def test_some_certificate_passes_exactly_for_the_popular_matchings(doc):
    instance, popular = pm.Instance.from_dict(doc), oracle.popular(doc)
    problem = Problem.of(instance)
    marks = itertools.product([False, True], repeat=problem.pools)
    duals = [contested_duals(np.array(contested)) for contested in marks]
    for matching in oracle.assignments(doc):
        seats = np.array([instance.item_index.get(b, -1) for b in matching.values()], np.int32)
        assert any(proves_popular(problem, seats, each) for each in duals) == (matching in popular)


def test_an_item_that_was_not_listed_fails():
    problem = Problem.of(pm.Instance({"Ann": ["x"], "Bo": ["y"]}))
    swapped = Matching(problem, np.array([1, 0], np.int32), contested_duals(np.ones(2, bool)))
    with pytest.raises(ProofError):
        require_popular(swapped)
