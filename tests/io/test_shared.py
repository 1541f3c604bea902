"""The sample files and the real data, where the folder of shared material is present."""

import json
from pathlib import Path

import pytest

import popmatch as pm

SHARED = Path(__file__).resolve().parents[3] / "shared"
pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")

LAYOUTS = {
    "choices.csv": "items-currency.csv",
    "choices-semicolon.csv": "items-semicolon.csv",
    "choices-utf16.txt": "items.csv",
    "choices-typed.csv": "items.csv",
    "rank-grid.csv": "items.csv",
    "score-grid.csv": "items.csv",
    "long.csv": "items.csv",
    "google-grid.csv": "items.csv",
    "google-choices.csv": "items.csv",
    "qualtrics.csv": "items.csv",
    "microsoft-forms.xlsx": "items.csv",
    "workbook.xlsx": None,
}


@pytest.mark.parametrize(("prefs", "items"), LAYOUTS.items())
def test_twelve_layouts(prefs, items):
    folder = SHARED / "files"
    market = pm.read(folder / prefs, items=items and folder / items)
    assert market.to_dict() == json.loads((folder / "expected.json").read_bytes())


@pytest.mark.parametrize(
    ("prefs", "options", "placed", "total_rank"),
    [
        ("glasgow/00038-00000002.soi", {}, 36, 55),
        ("glasgow/00038-00000002.toc", {}, 37, 61),
        ("glasgow/00038-00000004.soi", {"groups": "00038-00000004.dat"}, 34, 51),
        ("glasgow/00038-00000006.soi", {"groups": "00038-00000006.dat"}, 37, 59),
        ("csconf/00039-00000001.cat", {"tiers": 2}, 31, 31),
        ("cardiff/students.csv", {"items": "projects.csv"}, 97, 117),
        ("wpi/2017-2018/student_preference.csv", {"items": "project_capacity.csv"}, 928, 971),
        ("wpi/2018-2019/student_preference.csv", {"items": "project_capacity.csv"}, 927, 927),
    ],
)
def test_real_data(prefs, options, placed, total_rank):
    path = SHARED / "data" / prefs
    beside = {k: path.with_name(x) if isinstance(x, str) else x for k, x in options.items()}
    result = pm.solve(pm.read(path, **beside))
    assert (result.placed, result.total_rank) == (placed, total_rank)


def test_cardiff_has_none_under_its_supervisors_limits():
    folder = SHARED / "data" / "cardiff"
    market = pm.read(
        folder / "students.csv", items=folder / "projects.csv", groups=folder / "supervisors.csv"
    )
    assert pm.solve(market).status == "infeasible"
