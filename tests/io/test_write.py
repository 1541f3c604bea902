"""Written files open safely in a spreadsheet, and read back to the same names."""

import csv
import io
from decimal import Decimal

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import popmatch as pm
from popmatch.io.read.assignment import read_assignment
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload
from popmatch.io.write.formats import csv_bytes, json_bytes, xlsx_bytes
from popmatch.io.write.target import check_target, replace_file
from popmatch.results.table import Coded, Table

AWKWARD = ["=1+1", "+x", "-x", "@x", "'=1+1", "''-", "'t Hart", "Zoë; Jo", 'a"b', "007", "Total"]
AWKWARD += ["NA", "person", "<r>x</r>", "_x0041_", "http://example.org", "{=1}"]


def written(result):
    return [
        Upload("out.csv", csv_bytes(result.presenter.tables()[0])),
        Upload("out.xlsx", xlsx_bytes(result.presenter.tables())),
        Upload("out.json", json_bytes(result.to_dict())),
    ]


def test_csv_is_utf8_with_a_mark_and_writes_every_kind_of_column():
    table = Table(
        "T",
        {
            "name": ["Zoë", "a,b"],
            "item": Coded(["=x"], np.array([0, -1])),
            "n": np.array([1, -2]),
            "cost": [Decimal("1E+2"), None],
        },
    )
    assert csv_bytes(table).decode() == '\ufeffname,item,n,cost\r\nZoë,\'=x,1,100\r\n"a,b",,-2,\r\n'


def test_no_name_becomes_a_formula():
    table = Table("T", {"name": AWKWARD})
    rows = csv.reader(io.StringIO(csv_bytes(table).decode("utf-8-sig")))
    assert not [cell for (cell,) in rows if cell[0] in "=+-@"]
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx_bytes([table]))).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert sheet.freeze_panes == "A2"


def test_awkward_names_come_back_from_every_format():
    market = pm.Instance({name: [name] for name in AWKWARD} | {"Late": []})
    result = pm.solve(market)
    for file in written(result):
        assert read_assignment(file, market) == dict(result.assignment)


def test_awkward_names_come_back_as_preferences():
    table = Table("T", {"Name": AWKWARD, "First choice": AWKWARD[::-1]})
    stock = Upload("items.csv", csv_bytes(Table("T", {"item": AWKWARD})))
    for data in (csv_bytes(table), xlsx_bytes([table])):
        people = load(Upload("again", data), items=stock).instance.to_dict()["people"]
        assert people == {a: [b] for a, b in table.rows()}


@settings(max_examples=40)
@given(
    st.lists(st.text("aA1.0 '=-\",;\n\té", min_size=1, max_size=4).filter(str.strip), unique=True)
)
def test_any_names_come_back(names):
    market = pm.Instance({name: [name] for name in [*names, 5]})
    result = pm.solve(market)
    for file in written(result):
        assert read_assignment(file, market) == dict(result.assignment)


MARKET = pm.Instance({1: ["Oak"], 2: ["Oak", "Elm"], 3: ["Elm"]})


@pytest.mark.parametrize(
    "text",
    [
        '{"1": "Oak", "2": "Elm", "3": null}',
        "1,oak\n2,Elm\n3,\n",
        "Student;First choice;Assigned\n1.0;Oak;Oak\n2;Oak;Elm\n3;Elm;unplaced\n",
        "Tree,Who\nOak,1\nElm,2\n-,3\n",
    ],
)
def test_users_own_assignments(text):
    assert read_assignment(Upload("mine", text.encode()), MARKET) == {1: "Oak", 2: "Elm", 3: None}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 3, "assignment": {}}', "Upgrade"),
        ('{"format": 1, "status": "infeasible"}', "holds no assignment"),
        ('{"1": ["Oak"]}', "Give one item"),
        ("Name,1st,2nd\n1,Oak,\n2,Oak,Elm\n", "both .* hold items"),
        ("person,item\n9,Oak\n", 'row 2: there is no person "9"'),
    ],
)
def test_bad_assignments(text, message):
    with pytest.raises(pm.InputError, match=message):
        read_assignment(Upload("mine", text.encode()), MARKET)


@pytest.mark.parametrize("column", [np.zeros(1_048_576), ["x" * 40_000]], ids=["rows", "text"])
def test_what_excel_cannot_hold_is_refused(column):
    with pytest.raises(pm.InputError, match=r"Excel.*Write a \.csv"):
        xlsx_bytes([Table("T", {"a": column})])


def test_sheet_titles_are_made_legal():
    data = xlsx_bytes([Table(title, {"a": [1]}) for title in ("a/b", "A:B", "x" * 40)])
    assert openpyxl.load_workbook(io.BytesIO(data)).sheetnames == ["a b", "A B (2)", "x" * 31]


def test_an_input_is_never_replaced(tmp_path):
    (source := tmp_path / "in.csv").write_text("kept")
    (tmp_path / "soft.csv").symlink_to(source)
    (tmp_path / "hard.csv").hardlink_to(source)
    for name in ("in.csv", "soft.csv", "hard.csv"):
        with pytest.raises(pm.InputError, match="is an input file"):
            replace_file(tmp_path / name, b"new", [None, source])
    assert source.read_text() == "kept"


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (target := tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(pm.InputError, match="No space left"):
        replace_file(target, b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_replacing_keeps_a_private_file_private_and_a_link_a_link(tmp_path):
    (target := tmp_path / "out.csv").touch(0o600)
    (link := tmp_path / "link.csv").symlink_to(target)
    replace_file(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_hopeless_target_is_refused_early(tmp_path):
    for path, message in ((tmp_path, "is a folder"), (tmp_path / "no" / "a.csv", "does not exist")):
        with pytest.raises(pm.InputError, match=message):
            check_target(path)
