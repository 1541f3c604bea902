"""A saved project: its edits, its format, and its standing for the preferences."""

import base64
import json
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import popmatch as pm
from popmatch import cli
from popmatch.io.project.edits import Edit, Revision
from popmatch.io.project.rows import market_of, rows_of

STORED = Path(__file__).parents[1] / "stored" / "project-1" / "clubs.popmatch"
MARKET = pm.Instance(
    {"Ann": [["A", "B"], "C"], "Bo": ["C"], "Cy": []},
    copies={"B": 2},
    costs={"B": Decimal("1234.000000000000000001")},
    max_copies={"A": 1, "B": 4},
    groups={"A": {"items": ["A", "C"], "limit": 2, "max_limit": 3, "minimum": 1}},
    pins={"Bo": "B"},
    weights={"Ann": Decimal("1.5")},
    minimums={"B": 2},
    optional=["B"],
    exclusions={"Ann": ["C"]},
    pair_costs={"Cy": {"A": 3}},
)


def edited(*edits):
    return Revision(MARKET, [Edit(*edit) for edit in edits]).market()


def test_rows_hold_every_rule():
    again = market_of(rows_of(MARKET), MARKET)
    assert again.to_dict() == MARKET.to_dict() and again.cost_of(1) == MARKET.cost_of(1)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_rows_hold_any_market(seed):
    market = pm.generate(12, 6, length=4, ties=0.3, seed=seed)
    assert market_of(rows_of(market), market).to_dict() == market.to_dict()


def test_edits_change_what_they_name_and_nothing_else():
    after = edited(
        ("item", "A", "seats", "3"),
        ("item", "A", "cap", ""),
        ("item", "D", "row", "added"),
        ("item", "D", "group", "A"),
        ("item", "C", "price", ".25"),
        ("person", "Di", "choices", [["D"], ["A", "C"]]),
        ("person", "Di", "row", "added"),
        ("person", "Cy", "row", "removed"),
        ("person", "Ann", "priority", ""),
    )
    expected = MARKET.to_dict()
    expected["items"]["A"] = {"copies": 3, "cost": 1, "group": "A"}
    expected["items"]["C"]["cost"] = 0.25
    expected["items"]["D"] = {"copies": 1, "cost": 1, "group": "A"}
    expected["people"]["Di"] = ["D", ["A", "C"]]
    del expected["people"]["Cy"], expected["pair_costs"], expected["weights"]
    assert after.to_dict() == expected


def test_a_removed_item_keeps_the_ranks_and_a_removed_group_frees_its_items():
    doc = edited(("item", "C", "row", "removed"), ("group", "A", "row", "removed")).to_dict()
    assert doc["people"] == MARKET.to_dict()["people"] and "groups" not in doc
    assert doc["items"]["C"] == {"copies": 0, "cost": 1, "max_copies": 0}


def test_an_edit_to_a_name_that_has_gone_is_named():
    revision = Revision(MARKET, [Edit("item", "Z", "seats", "oops")])
    assert revision.market() is MARKET and "changes to Z have no effect" in revision.warnings[0]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("item", "B", "row", "removed"), "Bo has a fixed place in B, which was removed"),
        (("item", "B", "seats", "1"), "Minimum of B is 2, above its seats of 1"),
        (("item", "B", "group", "Q"), 'Group of B: there is no group "Q"'),
        (("person", "Bo", "choices", [["Q"]]), 'Choices of Bo: there is no item "Q"'),
        (("person", "Bo", "bans", ["B"]), "also excluded"),
        (("person", "Bo", "priority", "0"), "Priority of Bo is 0"),
    ],
)
def test_a_wrong_edit_is_named(edit, message):
    with pytest.raises(pm.InputError, match=message):
        edited(edit)


def test_a_stored_project_opens_whole():
    assert pm.read(STORED).to_dict() == {
        "format": 2,
        "people": {
            "Ann": ["Chess", "Drama"],
            "Bo": ["Chess", "Pottery"],
            "Di": ["Pottery"],
            "Ed": [["Drama", "Pottery"]],
        },
        "items": {
            "Chess": {"copies": 1, "cost": 1},
            "Drama": {"copies": 2, "cost": 1},
            "Pottery": {"copies": 3, "cost": 1},
        },
        "exclusions": {"Ed": ["Drama"]},
        "pins": {"Di": "Pottery"},
    }


def test_the_commands_take_its_market_its_seed_and_its_published_list(tmp_path, capsys):
    report = tmp_path / "report.html"
    words = ["solve", str(STORED), "--previous", str(STORED), "--no-losers", "--json"]
    assert cli.run([*words, "--report", str(report)]) == 0
    changes = json.loads(capsys.readouterr().out)["changes"]
    assert changes == [{"person": "Ed", "from": None, "to": "Pottery"}]
    assert "--seed 7" in report.read_text("utf-8")
    assert "Removed the person Cy" in report.read_text("utf-8")


def test_a_command_says_when_it_passes_over_the_published_list(capsys):
    assert cli.run(["solve", str(STORED)]) == 0
    assert "published on 2026-09-14" in " ".join(capsys.readouterr().err.split())


def test_a_command_gives_spare_seats_if_the_project_does_or_says_that_it_cannot(tmp_path, capsys):
    path = tmp_path / "p.popmatch"
    path.write_text(json.dumps(json.loads(STORED.read_bytes()) | {"settings": {"fill": "yes"}}))
    assert cli.run(["solve", str(path), "--json"]) == 0
    assert "filled" in json.loads(capsys.readouterr().out)
    assert cli.run(["build", str(path)]) == 0
    assert "build gives none" in " ".join(capsys.readouterr().err.split())


def test_files_and_options_beside_it_come_first(tmp_path):
    items = tmp_path / "items.csv"
    items.write_text("item,seats\nChess,5\nDrama,1\nPottery,1\n")
    doc = pm.read(STORED, items=items, tiers=1).to_dict()
    assert doc["people"]["Ann"] == ["Chess"]
    assert [item["copies"] for item in doc["items"].values()] == [5, 1, 3]  # 3 is an edit


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "newer popmatch, in format 2"),
        ({"format": "1"}, 'its "format" cannot be read'),
        ({"popmatch": None}, "not a popmatch project"),
        ({"files": []}, 'its "files"'),
        ({"files": [{"name": "a.csv", "data": "?"}]}, 'its "files"'),
        ({"files": [{"name": "a.popmatch", "data": base64.b64encode(b"{}").decode()}]}, "a.popm"),
        ({"edits": [{"kind": "item", "name": "A", "field": "seats", "value": 3}]}, 'its "edits"'),
        ({"edits": [{"kind": [], "name": "A", "field": "seats", "value": "3"}]}, 'its "edits"'),
        ({"published": {"assignment": []}}, 'its "published"'),
        ({"settings": {"seed": 7}}, 'its "settings"'),
        ({"options": {"colour": "red"}}, '"colour", which this popmatch does not know'),
        ({"history": []}, '"history", which this popmatch does not know'),
    ],
)
def test_a_damaged_or_newer_project_is_refused_with_its_cause(tmp_path, change, message):
    path = tmp_path / "p.popmatch"
    path.write_text(json.dumps(json.loads(STORED.read_bytes()) | change))
    with pytest.raises(pm.InputError, match=message):
        pm.read(path)


@pytest.mark.parametrize("kept", [0, 1, 200, -3])
def test_a_project_that_was_cut_off_is_refused(tmp_path, kept):
    (path := tmp_path / "p.popmatch").write_bytes(STORED.read_bytes()[:kept])
    with pytest.raises(pm.InputError, match="damaged"):
        pm.read(path)
