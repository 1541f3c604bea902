"""Telling uploads apart, and asking where a table could be several things."""

import pytest
from uploads import answers, said

from popmatch.errors import InputError
from popmatch.io.read.roles import ROLES, sort_uploads
from popmatch.io.read.sources import Upload

FORM = Upload("form.csv", b"Name,1st,2nd\nIda,Oak,Elm\nJon,Oak,Yew\nKai,Elm,Oak\nLee,Oak,Elm\n")
ITEMS = Upload("stock.csv", b"item,seats\nOak,1\nElm,2\nYew,1\n")
PAIRS = "person,item\nIda,Oak\nJon,Yew\n"
GRID = "Name,Oak,Elm,Yew\nIda,1,0,1\nJon,1,1,1\nKai,0,1,1\n"


def role(name, text, *others, **stated):
    file = Upload(name, text.encode())
    found = sort_uploads([file, FORM, *others], **stated)
    assert found["prefs"] is FORM
    return next(role for role, given in found.items() if given in (file, [file]))


def offered(name, text, *others):
    with pytest.raises(InputError) as caught:
        role(name, text, *others)
    assert name in said(caught.value)
    return [offer.settings["roles"].get(name) for offer in answers(caught.value)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("last-year.csv", PAIRS),
        ("fixed typos.csv", PAIRS),
        ("list.csv", "Name,Must not do\nIda,Oak\nJon,Yew\n"),
        ("list.csv", "Ida,Oak\n"),
        ("result.csv", "person,item,rank\nIda,Oak,1\nJon,Yew,2\nKai,Elm,1\nLee,,\n"),
        ("result.json", '{"format": 1, "assignment": {"Ida": "Oak"}}'),
    ],
)
@pytest.mark.parametrize("others", [(), (ITEMS,)])
def test_a_table_of_person_and_item_is_a_question(name, text, others):
    assert {"pins", "exclude", "previous", "assignment"} <= set(offered(name, text, *others))


@pytest.mark.parametrize(
    "text",
    [
        "Name\nIda\nJon\nKai\nMo\n",
        "Ida\nJon\nKai\nMo\n",
        "Name,Class\nIda,7a\nJon,7b\nKai,7a\nMo,7b\n",
        "Name,Email,Year\nIda,i@x.org,7\nJon,j@x.org,8\nMo,m@x.org,7\n",
        "Name,Group size\nIda,2\nJon,2\nKai,3\nMo,1\n",
    ],
)
def test_a_roster_is_not_taken_for_the_items(text):
    assert offered("7a.csv", text)[0] == "roster"


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("my-pins.csv", PAIRS, "pins"),
        ("bans.csv", PAIRS, "exclude"),
        ("Eligibility 2027.csv", GRID, "exclude"),
        ("roster.csv", "Name\nIda\nMo\n", "roster"),
        ("weights.csv", "Name,Weight\nIda,2\n", "weights"),
        ("pair-costs.csv", "person,item,cost\nIda,Oak,2\n", "pair_costs"),
        ("trees.csv", "Oak\nElm\nYew\n", "items"),
        ("allowed projects.csv", "Project,Seats\nOak,2\nElm,1\n", "items"),
    ],
)
def test_a_name_may_say_what_a_file_is(name, text, expected):
    assert role(name, text) == expected


@pytest.mark.parametrize("stated", sorted(ROLES.keys() - {"prefs"}))
def test_a_stated_role_is_obeyed(stated):
    assert role("pins.csv", PAIRS, roles={"pins.csv": stated}) == stated


def test_a_second_file_of_answers_may_be_late():
    assert "late" in offered("more.csv", "Name,1st,2nd\nMo,Oak,Elm\n")


def test_the_only_choices_are_choices_whatever_their_name():
    grid = Upload("availability.csv", GRID.encode())
    assert sort_uploads([ITEMS, grid]) == {"items": ITEMS, "prefs": grid}
