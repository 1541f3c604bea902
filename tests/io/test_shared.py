"""One market in twelve layouts, where the folder of shared material is present."""

import json

import pytest
from oracle import shared

import popmatch as pm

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
    folder = shared("files")
    market = pm.read(folder / prefs, items=items and folder / items)
    assert market.to_dict() == json.loads((folder / "expected.json").read_bytes())
