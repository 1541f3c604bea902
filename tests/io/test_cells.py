"""However a table is stored, the same cells come out; and a broken file gets a plain message."""

import csv
import io
import os
import threading
import zipfile

import pandas as pd
import polars as pl
import pytest
import xlsxwriter
import xlwt
from hypothesis import example, given
from hypothesis import strategies as st
from uploads import answers, said

import popmatch as pm
from popmatch.errors import InputError
from popmatch.io.formulas import unguard
from popmatch.io.read import limits
from popmatch.io.read.cells import delimited
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload

ROWS = [
    ["Name", "First choice", "Second choice"],
    ["Renée", "Café", "Elm; tall"],
    ["Berg, Jörn", "Elm; tall", ""],
    ['Kai "K" Ng', "Oak", "Café"],
]
PEOPLE = {name: list(filter(None, choices)) for name, *choices in ROWS[1:]}


def text(rows=ROWS, **dialect):
    file = io.StringIO()
    csv.writer(file, **dialect).writerows(rows)
    return file.getvalue()


def people(data, name="form.csv", **options):
    return load(Upload(name, data), options=ReadOptions(**options)).instance.to_dict()["people"]


def workbook(sheets, kind="xlsx"):
    file = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        for title, rows in sheets.items():
            sheet = book.add_sheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine="odf" if kind == "ods" else "openpyxl") as writer:
            for title, rows in sheets.items():
                pd.DataFrame(rows).to_excel(writer, sheet_name=title, header=False, index=False)
    return file.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_separators_and_line_ends(encoding, delimiter, ending):
    assert people(text(delimiter=delimiter, lineterminator=ending).encode(encoding)) == PEOPLE


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Michał Wałęsa", "Bożena Dąbrowska"]),
        ("cp1251", ["Иван Петров", "Мария Соколова", "Алексей Смирнов"]),
        ("cp932", ["山田 たろう", "鈴木 はなこ", "佐藤 さくら"]),
    ],
)
def test_other_code_pages_are_read_with_a_warning(encoding, names):
    data = text([["Name", "1st"], *([name, "Oak"] for name in names)]).encode(encoding)
    reading = load(Upload("form.csv", data))
    assert list(reading.instance.people) == names
    assert "--encoding" in said(reading.warnings[0])


def test_options_override_the_encoding_and_the_separator():
    assert people("Name,1st\nAyşe,Oak\n".encode("cp1254"), encoding="cp1254") == {"Ayşe": ["Oak"]}
    assert people(b"Name;1st, or best, tree\nA, B, C;Oak\n", separator="semicolon") == {
        "A, B, C": ["Oak"]
    }


def test_hand_typed_quotes_and_a_declared_separator():
    assert people(b'sep=;\nName;1st\n "Berg; Jo" ; 5" disk\n') == {"Berg; Jo": ['5" disk']}


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_workbook_may_hold_everything(kind):
    sheets = {
        "Read me": [["Fill in the next sheet by Friday"]],
        "Staff": [["name", "capacity"], ["Ng", 2]],
        "Sheet3": [["code", "seats", "price", "tutor"], [7, 2, 0.1 + 0.2, "Ng"], ["007", 1, 1, ""]],
        "Form": [["Name", "1st", "2nd"], [1, 7, "007"], ["NA", "007", ""]],
        "Pins": [["person", "item"], ["NA", 7]],
    }
    assert load(Upload("misnamed.csv", workbook(sheets, kind))).instance.to_dict() == {
        "format": 1,
        "people": {"1": ["7", "007"], "NA": ["007"]},
        "items": {"7": {"copies": 2, "cost": 0.3, "group": "Ng"}, "007": {"copies": 1, "cost": 1}},
        "groups": {"Ng": {"limit": 2, "cost": 1}},
        "pins": {"NA": "7"},
    }


def test_two_sheets_of_choices_are_a_question():
    data = workbook({"Spring": ROWS, "Autumn": ROWS[:2]})
    with pytest.raises(InputError, match=r"sheet=.Spring.*sheet=.Autumn") as caught:
        people(data)
    assert [len(people(data, **a.settings)) for a in answers(caught.value)] == [3, 1]


def test_a_result_kept_in_the_workbook_pins_nobody():
    data = workbook({"Form": ROWS, "Assignment": [["person", "item"], ["Renée", "Café"]]})
    reading = load(Upload("all.xlsx", data))
    assert not reading.instance.pinned
    assert "no use was made of the sheet Assignment" in said(reading.warnings[0])


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"who": [1, 2], "1st": [10, 20], "2nd": [20, None]}),
        pd.DataFrame({"10": [1, None], "20": [2, 1]}, index=pd.Index([1, 2], name="student")),
        pd.DataFrame.from_dict({"1": [10, 20], "2": [20, None]}, orient="index").add_prefix(
            "choice "
        ),
        pl.DataFrame({"who": [1, 2], "1st": [10, 20], "2nd": [20.0, None]}),
        pl.DataFrame({"who": [1, 2], "ranking": [[10, 20], [20]]}),
    ],
)
def test_frames(frame):
    market = pm.read(frame, items=pl.DataFrame({"item": [10, 20], "copies": [3, 4]})).to_dict()
    assert market["people"] == {"1": ["10", "20"], "2": ["20"]}
    assert market["items"]["20"]["copies"] == 4


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[text().encode()], daemon=True).start()
    assert pm.read(pipe).to_dict()["people"] == PEOPLE


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n,,\r\n", "is empty"),
        (b"Name,1st\n", "nobody below it"),
        (b"Ida\nJon\n", "only one column"),
        (bytes(range(256)) * 4, "binary"),
        (b"%PDF-1.7", "a PDF file"),
        (b"<!DOCTYPE html><p>Sign in", "web page"),
        (b'Name,1st\nIda,Oak\n"Jon,Elm\nKai,Yew\n', "row 3: a quotation mark never closes"),
        ("Name,1st\nRenée,Café".encode()[:-1], "line 2: this is not UTF-8 text"),
        ("Name,1st\nIda,Oak".encode("utf-16")[:-1], "cut off"),
        (b"PK\x03\x04" + b"\x14" * 99, "cut off, damaged"),
        (b"\xd0\xcf\x11\xe0" + b"\x01" * 999, "cut off, damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_broken_files(data, message):
    with pytest.raises(InputError, match=f"^form.csv.*{message}"):
        people(data)


def test_a_last_row_that_stops_short_is_pointed_out():
    data = b"Name,1st,2nd\nIda,Oak,Elm\nJon,Elm,\nKai,Oak,Elm\nLea,Oa"
    assert "row 5 is shorter" in said(load(Upload("form.csv", data)).warnings[0])


def test_paths_that_cannot_be_read(tmp_path):
    (tmp_path / "choices.csv").touch()
    for source, message in (
        (tmp_path / "choises.csv", 'Did you mean "choices.csv"'),
        (tmp_path, "is a folder"),
        ({"Ida": ["Oak"]}, "Cannot read a dict"),
    ):
        with pytest.raises(InputError, match=message):
            load(source)


def test_a_far_off_cell_is_refused_before_the_sheet_is_laid_out():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Name")
        sheet.write("XFD1048576", "stray")
    with pytest.raises(InputError, match="17,179,869,184 cells in a sheet"):
        people(file.getvalue())


def test_so_is_a_cell_that_claims_to_repeat():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="1000000"><table:table-cell '
            'office:value-type="float" table:number-columns-repeated="1000"/></table:table-row>',
        )
    with pytest.raises(InputError, match="1,000,000,000 cells in a sheet"):
        people(file.getvalue())


@pytest.mark.parametrize("limit", ["UNPACKED_BYTES", "CELLS", "COLUMNS", "PEOPLE", "CHOICES"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="past the limit of 2"):
        people(workbook({"Form": ROWS}))


@given(st.lists(st.lists(st.text("ab ,\"'=\né", max_size=4), max_size=4), min_size=1, max_size=6))
@example([[" '=", " '=,"]])
def test_the_bulk_reader_agrees_with_the_csv_module(rows):
    written = text(rows, lineterminator="\n")
    bulk = delimited._in_bulk("form.csv", written, ",")
    plain = Sheet.of_rows("form.csv", delimited._rows("form.csv", written, ",", Log()), unguard)
    assert bulk is not None
    assert bulk.lines.tolist() == plain.lines.tolist()
    assert list(map(bulk.row, range(len(bulk)))) == list(map(plain.row, range(len(plain))))


@pytest.mark.parametrize("tail", ["", 'Lea,5" disk,7" disk\n', "Lea,Oak,Café,Yew\n"])
def test_a_large_file_reads_as_a_small_one_does(monkeypatch, tail):
    filler = "".join(f"p{n},Oak,Café\n" for n in range(300))
    file = Upload("form.csv", ("Title\n\n" + text() + filler + tail).encode())
    small = load(file)
    monkeypatch.setattr(delimited, "LARGE", 0)
    large = load(file)
    assert large.instance.items == small.instance.items
    assert (large.instance.to_dict(), large.warnings) == (small.instance.to_dict(), small.warnings)


def test_two_cells_with_one_hash_stay_apart(monkeypatch):
    true_hash = pl.Series.hash
    monkeypatch.setattr(delimited, "LARGE", 0)
    monkeypatch.setattr(pl.Series, "hash", lambda cells, seed: true_hash(cells, seed) * seed)
    assert people(text().encode()) == PEOPLE


def test_a_row_that_polars_loses_is_not_lost(monkeypatch):
    read_csv = pl.read_csv
    monkeypatch.setattr(delimited, "LARGE", 0)
    monkeypatch.setattr(pl, "read_csv", lambda *given, **more: read_csv(*given, **more)[:-1])
    assert people(text().encode()) == PEOPLE


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["姓名", "张三", "李四", "足球", "篮球"]),
        ("gbk", ["姓名", "小明", "小红", "美术", "音乐"]),
        ("euc_kr", ["이름", "김민수", "이서연", "축구", "미술"]),
    ],
)
def test_a_few_words_of_chinese_are_not_korean(encoding, names):
    text = "{0},1,2\n{1},{3},{4}\n{2},{4},{3}\n".format(*names)
    market = load(Upload("form.csv", text.encode(encoding))).instance
    assert [*market.people, *market.items] == names[1:]
