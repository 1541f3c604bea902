"""What is said of the changes since an allocation was published."""

import oracle
import pytest
import rules_oracle as rules
from hypothesis import assume, given

import popmatch as pm

LISTS = {"Ann": ["Clay", "Drama"], "Bo": ["Clay", "Drama"], "Cy": ["Drama", "Kites"]}
PUBLISHED = {"Ann": "Clay", "Bo": "Drama", "Cy": "Kites"}


def changes(result):
    return list(result.presenter.tables()[1].rows())


@given(rules.questions())
def test_every_difference_is_listed_and_says_which_way_it_goes(question):
    doc, terms = question
    assume("previous" in terms)
    result, previous = pm.solve(pm.Instance.from_dict(doc), **terms), terms["previous"]
    assume(result.assignment)
    expected = [
        (p, previous.get(p), b) for p, b in result.assignment.items() if previous.get(p) != b
    ]
    assert [tuple(change.values()) for change in result.changes] == expected
    assert [row[:3] for row in changes(result)] == expected
    for person, before, after, why in changes(result):
        ranks = {**oracle.ranks(doc, person), None: oracle.UNRANKED}
        if why.startswith("up from"):
            assert ranks[after] < ranks[before]
        if why.startswith("down from"):
            assert ranks[after] > ranks[before] and not terms["no_losers"]
        if why.startswith("an equal choice"):
            assert ranks[after] == ranks[before]


def test_after_a_dropout_the_summary_leads_with_the_changes():
    market = pm.Instance({person: LISTS[person] for person in ("Bo", "Cy")})
    with pytest.warns(pm.InputWarning, match="no longer taking part: Ann"):
        result = pm.solve(market, previous=PUBLISHED, no_losers=True)
    assert changes(result) == [
        ("Bo", "Drama", "Clay", "up from 2nd choice to 1st"),
        ("Cy", "Kites", "Drama", "up from 2nd choice to 1st"),
    ]
    assert str(result).startswith("2 changes: 2 moved.")
    assert [table.title for table in result.presenter.tables()[:2]] == ["Assignment", "Changes"]


def test_an_item_that_has_gone_is_named_with_its_holder():
    market = pm.Instance({"Ann": ["Clay"], "Bo": ["Drama"], "Cy": ["Drama"]}, copies=2)
    with pytest.warns(pm.InputWarning, match="Kites, held by Cy, is no longer offered"):
        result = pm.solve(market, previous=PUBLISHED, no_losers=True)
    assert changes(result) == [("Cy", "Kites", "Drama", "Kites has gone; now 1st choice")]
    assert result.moved == 1


def test_someone_with_no_promise_is_named_with_the_cause():
    market = pm.Instance(LISTS, copies=2, exclusions={"Ann": ["Clay"]})
    with pytest.warns(pm.InputWarning, match=r"No promise covers Ann \(excluded from Clay\)"):
        pm.solve(market, previous=PUBLISHED, no_losers=True)


@pytest.mark.parametrize(
    ("previous", "message"),
    [
        ({"Di": "Clay", "Ed": "Drama"}, r"none of its people \(Di and Ed\) is in this market"),
        ({"Ann": "Dune", "Bo": "Emma"}, r"none of its items \(Dune and Emma\) is in this market"),
        ({"Ann": ["Clay"]}, "which is not an item"),
    ],
)
def test_an_allocation_from_another_market_is_refused(previous, message):
    with pytest.raises(pm.InputError, match=message):
        pm.solve(pm.Instance(LISTS), previous=previous)


def test_no_losers_needs_the_previous_allocation():
    with pytest.raises(pm.InputError, match="Give it with previous=FILE"):
        pm.solve(pm.Instance(LISTS), no_losers=True)


def test_no_losers_names_whom_it_does_not_cover():
    market = pm.Instance({"Ann": ["Clay"], "Bo": ["Drama", "Clay"]}, pins={"Bo": "Clay"})
    with pytest.warns(pm.InputWarning, match="pinned people fill Clay"):
        result = pm.solve(market, previous={"Ann": "Clay", "Bo": "Drama"}, no_losers=True)
    assert "but no promise covers Ann and Bo" in " ".join(str(result).split())


def test_a_spare_seat_that_is_not_given_again_is_explained():
    market = pm.Instance({"Ann": ["Clay"], "Bo": []}, copies=2)
    with pytest.warns(pm.InputWarning, match="Bo had a seat .* give spare seats again.* roster"):
        result = pm.solve(market, previous={"Ann": "Clay", "Bo": "Clay"}, no_losers=True)
    assert "It is not among their choices" in result.explain("Bo")


def test_a_promise_that_keeps_an_item_from_being_cancelled_is_named():
    market = pm.Instance(
        {"Ann": ["Clay", "Drama"]}, copies=2, minimums={"Clay": 2}, optional={"Clay"}
    )
    with pytest.warns(pm.InputWarning, match="Bo"):
        result = pm.solve(market, previous={"Ann": "Clay", "Bo": "Clay"}, no_losers=True)
    assert "no losers, which keeps Clay from being cancelled" in " ".join(str(result).split())
    assert pm.solve(market, previous={"Ann": "Clay"}).cancelled == ["Clay"]
