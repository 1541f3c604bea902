"""Instance JSON and PrefLib."""

import json
from decimal import Decimal

import pytest
from uploads import said

from popmatch.errors import InputError
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload

HEADER = "# NUMBER ALTERNATIVES: 3\n# ALTERNATIVE NAME 1: Oak\n# ALTERNATIVE NAME 2: Elm\n"
DOC = {
    "people": {"Ida": ["Oak", "Elm"], "Jon": ["Elm"]},
    "items": {"Oak": {"copies": 2}, "Elm": {}},
}


def read(name, text, beside=None, **options):
    files = {role: Upload(f"{role}.csv", t.encode()) for role, t in (beside or {}).items()}
    return load(Upload(name, text.encode()), **files, options=ReadOptions(**options))


def test_preflib_counts_ties_and_unnamed_alternatives():
    instance = read("a.toi", HEADER + "2: 3, {1, 2}\r\n1: 2\n").instance
    assert list(instance.people) == [1, 2, 3]
    tied = ["3", ["Oak", "Elm"]]
    assert instance.to_dict()["people"] == {"1": tied, "2": tied, "3": ["Elm"]}


def test_tiers_count_empty_categories_but_not_empty_tiers():
    text = HEADER + "1: {},1,{2,3}\n"
    assert read("a.cat", text, tiers=2).instance.to_dict()["people"] == {"1": ["Oak"]}
    assert read("a.toc", text, tiers=2).instance.to_dict()["people"] == {"1": ["Oak", ["Elm", "3"]]}
    assert "--tiers" in said(read("a.cat", text).warnings[0])


def test_preflib_with_items_and_pins():
    beside = {"items": "item,seats\nelm,4\noak,5\n", "pins": "person,item\n2,oak\n"}
    doc = read("a.soi", HEADER + "2: 2,1\n", beside).instance.to_dict()
    assert (doc["items"]["oak"]["copies"], doc["pins"]) == (5, {"2": "oak"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + f"{10**12}: 1,2\n", "1,000,000,000,000 voters, past the limit"),
        (f"# NUMBER ALTERNATIVES: {10**12}\n1: 1\n", "alternatives, past the limit"),
        (HEADER + "1: 1,4\n", "line 4: the header has no alternative 4"),
        (HEADER + "1: 1,{2\n", "line 4: .* cut off or malformed"),
        (HEADER + "1: 1 2\n", "malformed"),
        (HEADER + "# NUMBER VOTERS: 5\n2: 1\n", "holds 2 voters, but its header says 5"),
        (HEADER, "no voters"),
        ("1: 1,2\n", "no PrefLib header"),
    ],
)
def test_bad_preflib(text, message):
    with pytest.raises(InputError, match=message):
        read("a.soi", text)


def test_json_costs_are_exact():
    text = '{"people": {}, "items": {"Oak": {"cost": 0.10000000000000000001}}}'
    assert read("a.json", text).instance.cost_of(0) == Decimal("0.10000000000000000001")


def test_brackets_in_names_are_not_nesting():
    name = '\\"' + "[" * 99 + "\\"
    assert read("a.json", json.dumps({"people": {name: ["Oak"]}})).instance.people == (name,)


def test_json_takes_defaults_tiers_groups_and_pins():
    beside = {"groups": "group,limit,items\nNg,1,Elm\n", "pins": "person,item\nJon,Oak\n"}
    assert read(
        "a.json", json.dumps(DOC), beside, copies=0, cost="2.5", tiers=1
    ).instance.to_dict() == {
        "format": 1,
        "people": {"Ida": ["Oak"], "Jon": ["Elm"]},
        "items": {
            "Oak": {"copies": 2, "cost": 2.5},
            "Elm": {"copies": 0, "cost": 2.5, "group": "Ng"},
        },
        "groups": {"Ng": {"limit": 1, "cost": 1}},
        "pins": {"Jon": "Oak"},
    }


def test_what_json_cannot_take_is_not_passed_over():
    with pytest.raises(InputError, match="holds its own items"):
        read("a.json", json.dumps(DOC), {"items": "item\nOak\n"})
    assert "--values rank: with these files, this had no effect" in said(
        read("a.json", json.dumps(DOC), values="rank").warnings[0]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"people": {"Ida": [], "Ida": []}}', 'the key "Ida" is given twice'),
        ('{"people": {"Ida": ["Oak"', "cut off"),
        ('{"people": {,}}', "line 1, column 13: not JSON"),
        ("[" * 100_000, "levels of nesting"),
        ('{"format": 3, "people": {}}', "Upgrade"),
        ('{"people": {}, "items": {"Oak": {"cost": NaN}}}', 'cost of "Oak" is NaN'),
        ('{"people": {}, "items": {"Oak": {"copies": ' + "9" * 5000 + "}}}", "far too long"),
        ('{"format": 1, "status": "optimal"}', "is a result"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_json(text, message):
    with pytest.raises(InputError, match=f"^a.json.*{message}"):
        read("a.json", text)
