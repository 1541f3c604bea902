"""`check` against the votes of every rival."""

from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import popmatch as pm


@given(oracle.markets(), st.data())
def test_margin_and_factor_agree_with_enumeration(doc, data):
    everything = oracle.margins(doc)
    market = pm.Instance.from_dict(doc)
    fullest = sorted(everything, key=lambda pair: -oracle.placed(pair[0]))[:8]
    for matching, margin in [data.draw(st.sampled_from(everything)), *fullest]:
        verdict = pm.check(market, matching)
        assert (verdict.margin, verdict.popular) == (margin, margin == 0)
        rivals = [(int(w), int(n)) for w, n in zip(*oracle.votes(doc, matching), strict=True) if w]
        finite = all(losses for _, losses in rivals)
        factor = max((Fraction(*votes) for votes in rivals), default=0) if finite else None
        assert verdict.factor == verdict.to_dict()["factor"] == factor
        if margin:
            wins, losses = oracle.votes(doc, matching, [verdict.rival])
            assert oracle.fits(doc, verdict.rival)
            assert wins - losses == margin
        assert (verdict.certificate is None) == bool(margin)
        assert all(person in verdict.explain(person) for person in doc["people"])
        assert (f"a margin of {margin}." if margin else "is popular") in oracle.text(verdict)


def test_one_long_chain_of_promotions():
    n = 50
    market = pm.Instance.from_arrays(np.tile(np.arange(n), (n, 1)))
    verdict = pm.check(market, np.arange(n))
    assert (verdict.margin, verdict.factor) == (n - 2, n - 1)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ({"Ann": "Dune", "Bo": "Dune"}, 'puts 2 people in "Dune", which can take 1'),
        ({"Bo": "Emma"}, 'gives "Bo" "Emma", which they did not list'),
        ({"Ann": "Dnue"}, 'no item "Dnue". Did you mean "Dune"'),
        ({"Cy": "Dune"}, 'no person "Cy"'),
        (["Dune"], "must map each person"),
        (np.array([0, 7]), r"assignment\[1\] is 7"),
    ],
)
def test_an_impossible_assignment_is_refused(assignment, message):
    with pytest.raises(pm.InputError, match=message):
        pm.check(pm.Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]}), assignment)


def test_people_left_out_are_named():
    with pytest.warns(pm.InputWarning, match="leaves out Bo"):
        assert pm.check(pm.Instance({"Ann": ["Dune"], "Bo": ["Dune"]}), {"Ann": "Dune"}).popular


def test_a_pin_must_be_kept():
    market = pm.Instance({"Ann": ["Dune", "Emma"]}, pins={"Ann": "Emma"})
    with pytest.raises(pm.InputError, match='"Ann" is pinned to "Emma"'):
        pm.check(market, {"Ann": "Dune"})
