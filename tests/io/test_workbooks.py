"""A workbook is read as a spreadsheet shows it, and no sheet is passed over in silence."""

import io
import zipfile

import openpyxl
import polars as pl
import pytest
import xlsxwriter
from uploads import said

import popmatch as pm
from popmatch.errors import InputError
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload

CHOICES = [["Name", "1st", "2nd"], ["Ida", "Oak", "Elm"], ["Jon", "Elm", "Oak"]]
PEOPLE = {"Ida": ["Oak", "Elm"], "Jon": ["Elm", "Oak"]}
GRID = [[None, "Oak", "Elm"], ["Ida", 0, 1], ["Jon", 1, 1]]


def book(**sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return made


def upload(made):
    made.save(file := io.BytesIO())
    return Upload("book.xlsx", file.getvalue())


def read(file, tables=(), **options):
    file = file if isinstance(file, Upload) else upload(file)
    reading = load(file, **dict.fromkeys(tables, file), options=ReadOptions(**options))
    return reading.instance.to_dict(), " ".join(map(said, reading.warnings))


def ods(*rows, manifest=""):
    """Each row is its attributes, and then its cells: a text, or the XML of one."""

    def cell(text):
        plain = f'<table:table-cell office:value-type="string"><text:p>{text}</text:p>'
        return text if text.startswith("<") else f"{plain}</table:table-cell>"

    body = "".join(
        f"<table:table-row {about}>{''.join(map(cell, cells))}</table:table-row>"
        for about, *cells in rows
    )
    spaces = " ".join(f'xmlns:{n}="urn:{n}"' for n in ("office", "table", "text", "calcext"))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<m>{manifest}</m>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="S">{body}</table:table>'
            "</office:document-content>",
        )
    return Upload("book.ods", file.getvalue())


def test_a_merged_cell_belongs_to_each_of_its_rows():
    made = book(
        S=[["Name", "Item", "Rank"], ["Ida", "Oak", 1], [None, "Elm", 2], ["Jon", "Elm", 1]]
    )
    made["S"].merge_cells("A2:A3")
    assert read(made)[0]["people"] == {"Ida": ["Oak", "Elm"], "Jon": ["Elm"]}


def test_merged_titles_and_headers_stay_what_they_are():
    rows = [["Trees"], ["Name", "Rank these"], [None, "Oak", "Elm"], ["Ida", 1, 2], ["Jon", 2, 1]]
    made = book(S=rows)
    for cells in ("A1:C1", "A2:A3", "B2:C2"):
        made["S"].merge_cells(cells)
    assert read(made)[0]["people"] == PEOPLE


def test_a_rank_merged_across_items_is_a_tie():
    made = book(S=[["Name", "Oak", "Elm", "Yew"], ["Ida", 1, None, 2], ["Jon", 3, 1, 2]])
    made["S"].merge_cells("B2:C2")
    assert read(made, values="rank")[0]["people"]["Ida"] == [["Oak", "Elm"], "Yew"]


def test_merged_seats_are_pointed_out():
    made = book(Choices=CHOICES, Items=[["Item", "Seats"], ["Oak", 4], ["Elm"]])
    made["Items"].merge_cells("B2:B3")
    found, warnings = read(made)
    assert found["items"]["Elm"]["copies"] == 4
    assert "cell B2: a merged figure" in warnings


@pytest.mark.parametrize(("cell", "cause"), [("#N/A", "#N/A"), ("=B2", "a formula")])
def test_a_cell_with_no_value_is_named(cell, cause):
    found, warnings = read(book(S=[*CHOICES, ["Kai", cell, "Oak"]]))
    assert found["people"]["Kai"] == ["Oak"]
    assert f"cell B4: {cause}" in warnings


@pytest.mark.parametrize(("stored", "copies"), [(0, 1), (6, 6)])
def test_a_stored_result_counts_and_a_stand_in_for_one_does_not(stored, copies):
    with xlsxwriter.Workbook(file := io.BytesIO()) as made:
        sheet = made.add_worksheet()
        for r, row in enumerate([["Item", "Seats"], ["Oak", 2], ["Elm"]]):
            sheet.write_row(r, 0, row)
        sheet.write_formula("B3", "=B2*3", None, stored)
    reading = load(upload(book(S=CHOICES)), items=Upload("items.xlsx", file.getvalue()))
    assert reading.instance.to_dict()["items"]["Elm"]["copies"] == copies
    assert any("never calculated" in said(w) for w in reading.warnings) == (not stored)


def test_a_sheet_that_is_not_used_gives_no_warning_about_its_cells():
    assert read(book(Choices=CHOICES, Notes=[["Counted", "=1+1"], ["Found", "#REF!"]]))[1] == ""


def test_hidden_rows_and_columns_count_and_are_named():
    made = book(S=CHOICES)
    made["S"].row_dimensions[3].hidden = made["S"].row_dimensions[9].hidden = True
    made["S"].column_dimensions["C"].hidden = True
    found, warnings = read(made)
    assert found["people"] == PEOPLE
    assert "row 3: hidden" in warnings
    assert "column C: hidden" in warnings


def test_true_is_not_one():
    rows = [["Name", "Agreed", "Oak", "Elm"], ["Ida", True, 1, 2], ["Jon", True, 2, 1]]
    assert read(book(S=rows))[0]["people"] == PEOPLE
    assert pm.read(pl.DataFrame(rows[1:], rows[0], orient="row")).to_dict()["people"] == PEOPLE


def test_the_same_holds_in_opendocument():
    spanning = (
        '<table:table-cell office:value-type="string" table:number-rows-spanned="2">'
        "<text:p>Oak</text:p></table:table-cell>"
    )
    error = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
        "</table:table-cell>"
    )
    found, warnings = read(
        ods(
            ["", "Name", "1st", "2nd"],
            ["", "Ida", spanning, error],
            ['table:visibility="collapse"', "Jon", "<table:covered-table-cell/>", "Elm"],
            ["", "Kai", "Elm", '<table:table-cell table:formula="of:=[.B2]"/>'],
        )
    )
    assert found["people"] == {"Ida": ["Oak"], "Jon": ["Oak", "Elm"], "Kai": ["Elm"]}
    assert all(x in warnings for x in ("C2: #DIV/0!", "row 3: hidden", "C4: a formula"))


def test_an_encrypted_ods_has_a_password():
    with pytest.raises(InputError, match=r"book\.ods has a password"):
        read(ods(manifest="<manifest:encryption-data/>"))


@pytest.mark.parametrize("options", [{}, {"sheet": "Choices"}])
@pytest.mark.parametrize(
    "sheet", [{"Eligibility": GRID}, {"Conflicts": [["Student", "Project"], ["Ida", "Oak"]]}]
)
def test_a_sheet_of_exclusions_is_used(sheet, options):
    found, _ = read(book(Choices=CHOICES, **sheet), **options)
    assert found["exclusions"] == {"Ida": ["Oak"]}


@pytest.mark.parametrize(
    "sheet",
    [
        {"Eligibility": [["Project", "Needs"], ["Oak", "a head for heights"]]},
        {"Sheet3": GRID},
        {"Notes": [["Name", "Must not do"], ["Ida", "Oak"]]},
        {"Weights": [["Name", "Weight"], ["Ida", 2]]},
        {"Roster": [["Name"], ["Ida"], ["Kai"]]},
    ],
)
def test_any_other_sheet_that_looks_like_a_rule_is_named(sheet):
    found, warnings = read(book(Choices=CHOICES, **sheet), sheet="Choices")
    assert found["format"] == 1
    assert f'sheet "{next(iter(sheet))}": this looks like a rule' in warnings


def test_a_workbook_may_be_given_again_for_its_sheet_of_weights():
    made = book(Choices=CHOICES, Weights=[["Name", "Weight"], ["Ida", 2]])
    found, warnings = read(made, ["weights"])
    assert (found["weights"], warnings) == ({"Ida": 2}, "")


def test_struck_cells_are_named():
    made = book(Form=CHOICES)
    made["Form"]["A3"].font = openpyxl.styles.Font(strike=True)
    made["Form"]["A2"].font = openpyxl.styles.Font(strike=False, bold=True)
    found, warnings = read(made)
    assert found["people"] == PEOPLE and "cell A3: struck through" in warnings


def test_the_sheets_of_an_allocation_that_were_not_read_are_named():
    made = book(
        Notes=[["Ask the office"]],
        Draft=[["Name", "Tree"], ["Ida", "Elm"]],
        Final=[["Name", "Tree"], ["Ida", "Oak"]],
    )
    reading = load(upload(book(Form=CHOICES)), pins=upload(made))
    assert "this sheet was read, and not Final" in said(reading.warnings[0])


@pytest.mark.parametrize("mark", [",", ";"])
def test_lines_of_csv_in_one_column_are_split(mark):
    market, warnings = read(book(Form=[[mark.join(row)] for row in CHOICES]))
    assert market["people"] == PEOPLE and "one column was split" in warnings


def test_a_sheet_of_loads_gives_the_groups_limits():
    trees = [["Project", "Places", "Tutor"], ["Oak", 2, "X"], ["Elm", 2, "X"]]
    market, _ = read(book(Form=CHOICES, Trees=trees, Staff=[["Tutor", "Load"], ["X", 1]]))
    assert market["groups"]["X"]["limit"] == 1


def test_the_item_table_is_the_sheet_whose_items_people_chose():
    rooms, clubs = [["Room", "Seats"], ["Hall", 90]], [["Club", "Seats"], ["Oak", 2], ["Elm", 3]]
    market, _ = read(book(Form=CHOICES, Room=rooms, Clubs=clubs))
    assert market["items"]["Elm"]["copies"] == 3
