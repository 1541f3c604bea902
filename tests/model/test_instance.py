"""Building a market from dicts, arrays and JSON, and refusing what cannot be one."""

import pickle
from dataclasses import FrozenInstanceError
from decimal import Decimal
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import popmatch as pm

LISTS = {"Ann": ["Dune", "Emma"]}


@given(oracle.markets(caps=True))
def test_the_json_form_comes_back(doc):
    assert pm.Instance.from_dict(doc).to_dict() == doc


@pytest.mark.parametrize("items", [70, 300_000])  # repeats are found in two ways
@given(rows=st.lists(st.lists(st.tuples(st.integers(-1, 69), st.booleans()), max_size=15)))
def test_arrays_drop_padding_and_repeats_and_keep_ties(items, rows):
    table = np.array([row + [(-1, False)] * (15 - len(row)) for row in rows], int).reshape(
        -1, 15, 2
    )
    choices, ranks = table[..., 0], table[..., 1].cumsum(axis=1)
    market = pm.Instance.from_arrays(choices, ranks=ranks, copies=np.ones(items, int))
    for person, (row, marks) in enumerate(zip(choices.tolist(), ranks.tolist(), strict=True)):
        tiers = {}
        for place, item in enumerate(row):
            if item >= 0 and item not in row[:place]:
                tiers.setdefault(marks[place], []).append(item)
        assert market.tiers(person) == list(tiers.values())


def test_a_tuple_is_a_label_and_a_set_is_a_tie():
    market = pm.Instance({("Ann", 1): [("Dune", 2), {"Kim", "Emma"}, []]})
    assert market.items == (("Dune", 2), "Emma", "Kim")
    assert pm.solve(market).assignment == {("Ann", 1): ("Dune", 2)}


def test_labels_that_collide_as_text_are_refused():
    with pytest.raises(pm.InputError, match='both be written as "1"'):
        pm.Instance({1: ["x"], "1": ["x"]}).to_dict()


@pytest.mark.parametrize("cost", [0.1, Decimal("0.1"), Fraction(1, 10), np.float32(0.1)])
def test_three_at_a_tenth_cost_three_tenths(cost):
    market = pm.Instance({a: ["x"] for a in "ABC"}, copies=3, costs=cost)
    assert pm.solve(market).cost == Decimal("0.3")


def test_an_instance_is_a_value():
    choices = np.array([[0, 1]], np.int32)
    market = pm.Instance.from_arrays(choices)
    choices[0] = [1, 0]
    assert pickle.loads(pickle.dumps(market)).to_dict()["people"] == {"0": ["0", "1"]}
    with pytest.raises(FrozenInstanceError):
        market.people = ()


def test_a_figure_for_nearly_an_item_is_named():
    with pytest.warns(pm.InputWarning, match="Nobody listed 'dune'"):
        pm.Instance(LISTS, copies={"dune": 2})


def test_repeats_and_empty_lists_are_named():
    with pytest.warns(pm.InputWarning) as caught:
        pm.Instance({"Ann": ["x", "x"], "Bo": []})
    assert [str(warning.message).split(": ")[-1] for warning in caught] == ["Ann.", "Bo."]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"copies": {"Dune": -1}}, 'copies of "Dune" is -1'),
        ({"copies": {"Dune": 1.5}}, 'copies of "Dune" is 1.5'),
        ({"copies": [1, 2]}, "copies is a sequence"),
        ({"copies": "2"}, 'copies is the text "2"'),
        ({"costs": {"Emma": -0.5}}, 'cost of "Emma" is -0.5'),
        ({"costs": {"Emma": float("nan")}}, 'cost of "Emma" is nan'),
        ({"costs": float("inf")}, "cost is inf"),
        ({"copies": 3, "max_copies": {"Emma": 2}}, 'max_copies of "Emma" is 2, below its 3'),
        ({"groups": {"g": {"items": ["Dnue"], "limit": 1}}}, 'Did you mean "Dune"'),
        ({"groups": {"g": {"items": ["Dune"]}}}, 'group "g" has no "limit"'),
        ({"groups": {"g": {"limit": 2, "max_limit": 1}}}, 'max_limit of group "g" is 1'),
        ({"groups": {g: {"items": ["Dune"], "limit": 1} for g in "gh"}}, '"Dune" is in two groups'),
        ({"pins": {"Anne": "Dune"}}, 'no person "Anne"'),
        ({"pins": {"Ann": "Kim"}}, 'no item "Kim"'),
    ],
)
def test_bad_figures_groups_and_pins(more, message):
    with pytest.raises(pm.InputError, match=message):
        pm.Instance(LISTS, **more)


@pytest.mark.parametrize(
    ("doc", "message"),
    [
        ({"format": 3, "people": LISTS}, "format 3.*Upgrade"),
        ({}, 'no "people"'),
        ({"people": {"Ann": "Dune"}}, 'choices of "Ann"'),
        ({"people": {"Ann": [[["Dune"]]]}}, '"Ann" lists'),
        ({"people": {"Ann": [None]}}, '"Ann" lists None'),
        ({"people": LISTS, "items": {"Dune": {}}}, '"Ann" lists "Emma", which is not in "items"'),
        ({"people": {}, "items": {"Dune": {"costs": 1}}}, 'Did you mean "cost"'),
        ({"people": {}, "items": {"x": {"group": "g"}}, "groups": {}}, '"x" is in the group "g"'),
    ],
)
def test_bad_documents(doc, message):
    with pytest.raises(pm.InputError, match=message):
        pm.Instance.from_dict(doc)


@pytest.mark.parametrize(
    ("choices", "more", "message"),
    [
        ([0, 1], {}, "a row for each person"),
        ([[0, 1], [0]], {}, "differ in length"),
        ([[0.5]], {}, "whole item numbers"),
        ([[0, -2]], {}, r"choices\[0, 1\] is -2"),
        ([[0, 2]], {"copies": [1, 1]}, r"choices\[0, 1\] is 2"),
        ([[0, 1]], {"ranks": [[2, 1]]}, r"ranks\[0, 1\] is 1"),
        ([[0, 1]], {"copies": [1, 1], "costs": [1]}, "one value for each of the 2 items"),
        ([[0, 1]], {"costs": np.array([1, np.nan])}, 'cost of "1" is nan'),
    ],
)
def test_bad_arrays(choices, more, message):
    with pytest.raises(pm.InputError, match=message):
        pm.Instance.from_arrays(choices, **more)
