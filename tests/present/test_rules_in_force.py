"""What a summary says of the rules, and the steps that it offers under them."""

import re

import oracle
import pytest
import rules_oracle as rules
from hypothesis import assume, given

import popmatch as pm
from popmatch.present.rules import TERMS_TAKEN
from popmatch.tasks import TASKS

CROWD = dict.fromkeys(["Ann", "Bo", "Cy"], ("Clay", "Drama", "Kites"))


def steps(result):
    return [f"{step.command} {step.flags}".strip() for step in result.presenter.summary().steps]


def test_the_terms_that_a_step_carries_on_are_those_that_its_command_takes():
    for command, task in TASKS.items():
        taken = {option.name for option in task.options} & set(TERMS_TAKEN["solve"])
        assert taken == set(TERMS_TAKEN.get(task.command, ())), command


@given(rules.markets())
def test_placing_the_most_is_offered_exactly_where_more_can_be_placed(doc):
    result = pm.solve(pm.Instance.from_dict(doc))
    assume(result.assignment)
    most = max(map(oracle.placed, rules.allowed(doc)))
    assert ("solve --place-most" in steps(result)) == (result.placed < most)


@given(rules.questions())
def test_what_is_said_to_exist_without_a_rule_is_so(question):
    doc, terms = question
    said = oracle.text(pm.solve(pm.Instance.from_dict(doc), **terms))
    loose = {
        table: {name: record | {"minimum": 0} for name, record in doc.get(table, {}).items()}
        for table in ("items", "groups")
    }
    eased = {
        "the weights": (doc | {"weights": {}}, terms),
        "the minimums": (doc | loose, terms),
        "placing the most": (doc, terms | {"place_most": False}),
        "the rule of no losers": (doc, terms | {"no_losers": False}),
    }
    for opening, sentence in re.findall(r"(One does exist|None exists even) ([^.]*)", said):
        named = [eased[rule] for rule in eased if f"without {rule}" in sentence]
        assert named
        for other, its_terms in named:
            assert bool(rules.popular(other, **its_terms)) == (opening == "One does exist")


def test_the_verdict_under_placing_the_most_admits_that_a_smaller_matching_may_win():
    lists = {"Ann": ["Clay", "Drama"], "Bo": ["Drama", "Kites"], "Cy": ["Clay"]}
    said = oracle.text(pm.solve(pm.Instance(lists), place_most=True))
    assert "3 of 3 people placed" in said
    assert "no matching that places as many beats it" in said
    assert "A matching that places fewer may win a vote against this one." in said


def test_a_verdict_under_pins_holds_given_them():
    assert "holds given the pins" in oracle.text(pm.solve(pm.Instance(CROWD, pins={"Bo": "Clay"})))


def test_the_steps_keep_the_terms_of_the_question():
    assert steps(pm.solve(pm.Instance(CROWD), place_most=True)) == [
        "augment --perfect",
        "closest --place-most",
        "lottery --place-most --seed 1",
    ]


def test_no_purchase_is_offered_under_minimums():
    assert steps(pm.solve(pm.Instance(CROWD, minimums=1))) == ["closest", "lottery --seed 1"]


def test_the_tables_list_the_rules_and_who_wanted_what_was_cancelled():
    market = pm.Instance(
        {"Ann": ["Clay", "Drama"], "Bo": ["Drama"]},
        copies=3,
        minimums={"Clay": 2},
        optional={"Clay"},
        weights={"Ann": 2},
    )
    tables = {table.title: list(table.rows()) for table in pm.solve(market).presenter.tables()}
    assert tables["Cancelled"] == [("Clay", 2, "Ann", 1, "Drama")]
    assert [name for name, _ in tables["Rules"]] == ["weights", "minimums"]


@pytest.mark.parametrize("terms", [{"place_most": True}, {"fill": True}, {"previous": {}}])
def test_a_result_under_terms_is_format_2(terms):
    market = pm.Instance({"Ann": ["Clay"]})
    assert (pm.solve(market).format, pm.solve(market, **terms).to_dict()["format"]) == (1, 2)
