"""The tables beside the preferences: items, groups and pins."""

import numpy as np
import pytest
import uploads
from uploads import answers, said

from popmatch.errors import InputError
from popmatch.io.read.roles import sort_uploads
from popmatch.io.read.sources import Upload

PREFS = "Name,1st,2nd\nIda,Oak,Elm\nJon,Elm,Yew\nKai,Oak,\n"
GROUPED = "code,capacity,supervisor\nOak,2,Ng\nElm,1,Ng\nYew,1,Roy\n"


def read(items=None, groups=None, pins=None, prefs=PREFS, **options):
    return uploads.read(prefs, items, groups, pins, **options)


def doc(*texts, **options):
    return read(*texts, **options).instance.to_dict()


def refusal(*texts, **options):
    with pytest.raises(InputError) as caught:
        read(*texts, **options)
    return caught.value


@pytest.mark.parametrize(
    "items",
    [
        "item,copies,cost\nOak,1200,12.5\nElm,1,3\nYew,0,0",
        'Title,Price (USD),Max. students\nOak,$12.50,"1,200"\nElm,$3,1\nYew,free,0',
        "Titel;Plätze;Preis\nOak;1 200;12,50 €\nElm;1;3,- €\nYew;0;0",
        "No,Project title,Stock,Each\n1,Oak,1200.0,£12.50\n2,Elm,1,£3\n3,Yew,0,£0",
        "Code,Title,Seats,Cost\nT1,Oak,1200,12.5\nT2,Elm,1,3\nT3,Yew,0,0\nTotal,,1201,15.5",
        "Trees for 2027\n\nName,Number of places,Unit price\nOak,1200,12.5\nElm,1,3\nYew,0,0",
        "Oak,1200,12.5\nElm,1,3\nYew,0,0",
    ],
)
def test_item_tables(items):
    assert doc(items)["items"] == {
        "Oak": {"copies": 1200, "cost": 12.5},
        "Elm": {"copies": 1, "cost": 3},
        "Yew": {"copies": 0, "cost": 0},
    }


@pytest.mark.parametrize("items", ["Oak\nElm\nYew\nAsh", "Trees\nOak\nElm\nYew\nAsh"])
def test_a_bare_list_of_items(items):
    assert doc(items, copies=4)["items"] == {
        name: {"copies": 4, "cost": 1} for name in ("Oak", "Elm", "Yew", "Ash")
    }


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [('"1,250"', 1250, 1.25), ("1.250", 1.25, 1250)]
)
def test_a_mark_that_could_be_either_is_a_question(cell, point, comma):
    items = f"item;cost\nOak;{cell}\nElm;3\nYew;4"
    error = refusal(items)
    assert 'items.csv, row 2, column "cost"' in said(error)
    costs = [doc(items, **a.settings)["items"]["Oak"]["cost"] for a in answers(error)]
    assert costs == [point, comma]
    assert doc(items.replace(";4", ";4,5"))["items"]["Oak"]["cost"] == comma


def test_all_bad_figures_are_listed_at_once():
    message = said(refusal("item,copies,cost\nOak,1.5,tbc\nElm,-1,2\nYew,1,-3\n"))
    assert message.startswith("4 problems")
    assert 'row 2, column "cost": "tbc" is not a number' in message
    assert "--cost" in message


def test_a_price_to_be_confirmed_takes_the_default_that_is_given():
    items = "item,cost\nOak,tbc\nElm,\nYew,7.5\n"
    highest = answers(refusal(items))[-1].settings
    assert [item["cost"] for item in doc(items, **highest)["items"].values()] == [7.5] * 3
    assert "blank for Elm" in said(read(items.replace("tbc", "1")).warnings[0])


def test_an_item_listed_twice():
    items = "item,copies\nOak,2\nElm,1\nOAK,3\nYew,1\n"
    error = refusal(items)
    assert 'rows 2 and 4: "Oak" is listed again with different copies' in said(error)
    copies = [doc(items, **a.settings)["items"]["Oak"]["copies"] for a in answers(error)]
    assert copies == [3, 2, 5]
    assert "listed again" in said(read(items.replace("3", "2")).warnings[0])


def test_an_unknown_column_of_figures_is_a_question():
    items = "Puu,Paikat\nOak,2\nElm,3\nYew,4\n"
    offers = answers(refusal(items))
    assert [doc(items, **a.settings)["items"]["Oak"]["copies"] for a in offers] == [2, 1]


def test_minimum_sizes_are_reported_but_not_enforced():
    reading = read("item,min,max,max_copies\nOak,2,3,4\nElm,2,3,\nYew,0,3,\n")
    assert reading.instance.to_dict()["items"]["Oak"] == {"copies": 3, "cost": 1, "max_copies": 4}
    assert "not enforced" in said(reading.warnings[0])
    assert reading.shortfalls(np.array([0, 1, 0], np.int32)) == [
        "Below the minimum size: Elm (1 of 2)."
    ]


@pytest.mark.parametrize(
    ("items", "groups"),
    [
        (GROUPED, "name,capacity\nNg,2\nroy,0\n"),
        (GROUPED, "Ng,2\nRoy,0\n"),
        (None, "Supervisor,Capacity,Projects\nNg,2,Oak; Elm\nRoy,0,Yew\n"),
        (None, "group,limit,items\nNg,2,Oak Elm\nRoy,0,Yew\n"),
        (None, "group,item,limit\nNg,Oak,2\nNg,Elm,2\nRoy,Yew,0\n"),
    ],
)
def test_group_tables(items, groups):
    found = doc(items, groups)
    assert found["groups"] == {"Ng": {"limit": 2, "cost": 1}} | {
        name: {"limit": 0, "cost": 1} for name in ("Roy", "roy") if name in groups
    }
    assert [item["group"].title() for item in found["items"].values()] == ["Ng", "Ng", "Roy"]


def test_a_group_may_have_a_price_and_a_cap():
    groups = doc(GROUPED, "group,limit,cost,max_limit\nNg,2,9.5,4\nRoy,1,,\n")["groups"]
    assert groups == {
        "Ng": {"limit": 2, "cost": 9.5, "max_limit": 4},
        "Roy": {"limit": 1, "cost": 1},
    }


def test_a_list_of_numbers_means_the_items_that_end_in_them():
    prefs = "Name,1st,2nd\nIda,Project 1,Project 0\nJon,Project 10,\n"
    items = doc(None, "Supervisor,Capacity,Projects\nNg,1,0 10\nRoy,1,1\n", prefs=prefs)["items"]
    assert {name: item["group"] for name, item in items.items()} == {
        "Project 0": "Ng",
        "Project 10": "Ng",
        "Project 1": "Roy",
    }


@pytest.mark.parametrize(
    ("items", "groups", "pins", "message"),
    [
        (GROUPED, "name,limit\nNg,2\n", None, '"Yew" is in the group "Roy", which is not in'),
        (GROUPED, "name,limit,min\nNg,2,1\nRoy,,1\n", None, "so it needs a limit too"),
        (GROUPED, "name,limit\nNg,2\nRoy,1\nNg,3\n", None, "different limit"),
        (None, "name,limit\nNg,2\n", None, "nothing says which items"),
        (None, "group,limit,items\nNg,1,Oak\nRoy,1,Oak;Elm", None, '"Oak" is in two groups'),
        (None, None, "person,item\nIdda,Oak\n", 'row 2: there is no person "Idda". Did you'),
        (None, None, "person,item\nIda,Ash\n", 'there is no item "Ash"'),
        (None, None, "person,item\nIda,Oak\nIda,Elm\n", '"Ida" is given a second item'),
    ],
)
def test_bad_groups_and_pins(items, groups, pins, message):
    assert message in said(refusal(items, groups, pins))


def test_a_group_column_without_limits_only_warns():
    reading = read(GROUPED)
    assert not reading.instance.groups
    assert "no limit applies" in said(reading.warnings[0])


@pytest.mark.parametrize("pins", ["person,item\nkai,YEW\n", "Kai,Yew\n", "Book,Student\nYew,Kai\n"])
def test_pins(pins):
    assert doc(None, None, pins)["pins"] == {"Kai": "Yew"}


def test_uploads_are_sorted_by_structure():
    texts = {
        "groups": "name,capacity\nNg,2\nRoy,1\n",
        "pins": "person,item\nKai,Yew\n",
        "items": GROUPED,
        "prefs": PREFS,
    }
    files = {
        role: Upload(f"{n}.csv", text.encode()) for n, (role, text) in enumerate(texts.items())
    }
    assert sort_uploads(list(files.values()), roles={"1.csv": "pins"}) == files
    with pytest.raises(InputError, match="both look like preferences"):
        sort_uploads([files["prefs"], Upload("again.csv", PREFS.encode())])
    with pytest.raises(InputError, match="None of the files holds people's choices"):
        sort_uploads([files["items"], files["groups"]])
