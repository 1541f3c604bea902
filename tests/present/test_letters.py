"""The sheet to mail from and the public list, as the commands write them."""

import csv
import shlex
from pathlib import Path

import openpyxl
import pytest

from popmatch import cli

FILES = {
    "choices.csv": """\
Student ID,Name,Email,First choice,Second choice
00417,Zoë Hart,zoe@example.org,Dune,Emma
00020,=Bo+1,bo@example.org,Dune,
00003,Cy  Dale,cy@example.org,Emma,Dune
00999,Ann Lee,,,
""",
    "items.csv": "project,seats,supervisor\nDune,1,Dr Sand\nEmma,1,Dr Ink\nKim,1,\n",
    "groups.csv": "supervisor,limit\nDr Sand,1\nDr Ink,1\n",
    "own.csv": "person,item\nZoë Hart,Dune\n=Bo+1,\nCy Dale,Emma\nAnn Lee,\n",
    "pins.csv": "person,item\nAnn Lee,Kim\n",
    "crowd.csv": "name,first choice,second choice,third choice\n"
    + "".join(f"{name},Dune,Emma,Kim\n" for name in ("Ann", "Bo", "Cy")),
}
MARKET = "choices.csv --items items.csv"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")
    return lambda line: (cli.run(shlex.split(line)), *capsys.readouterr())


def rows(path):
    if path.endswith(".csv"):
        return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))
    header, *body = openpyxl.load_workbook(path).active.iter_rows()
    assert all(cell.data_type == "s" for row in body for cell in row if cell.value is not None)
    return [{h.value: c.value or "" for h, c in zip(header, row, strict=True)} for row in body]


def column(path, name):
    return [row[name] for row in rows(path)]


@pytest.mark.parametrize(
    "command",
    [
        f"solve {MARKET}",
        f"augment {MARKET} --perfect",
        f"build {MARKET}",
        f"closest {MARKET}",
        f"lottery {MARKET} --seed 1",
        f"check {MARKET} own.csv",
    ],
)
def test_every_command_that_assigns_writes_a_letter_to_everyone(run, command):
    assert run(f"{command} -o out.xlsx -o out.csv --letters l.csv --public-list p.csv")[0] == 0
    assert column("l.csv", "item") == column("out.csv", "item")
    assert sorted(column("p.csv", "item")) == sorted(column("out.csv", "item"))
    for reason in column("l.csv", "reason"):
        assert reason.startswith("You ")
        assert not any(name in reason for name in ("Zoë", "Bo", "Cy", "Ann"))


def test_whoever_has_no_email_is_named(run):
    assert "no email for Ann Lee." in str(run(f"solve {MARKET} --letters l.csv"))
    assert "no email" not in str(run(f"solve {MARKET}"))


def test_contacts_come_as_they_came_and_stay_text(run):
    run(f"solve {MARKET} --letters l.xlsx")
    assert column("l.xlsx", "id") == ["00417", "00020", "00003", "00999"]
    assert column("l.xlsx", "name") == ["Zoë Hart", "=Bo+1", "Cy  Dale", "Ann Lee"]
    assert column("l.xlsx", "email") == ["zoe@example.org", "bo@example.org", "cy@example.org", ""]
    run(f"solve {MARKET} --letters l.csv")
    assert column("l.csv", "name")[1] == "'=Bo+1"


@pytest.mark.parametrize("limits", ["", "--groups groups.csv"])
def test_the_supervisor_is_named_with_limits_or_without(run, limits):
    run(f"check {MARKET} own.csv {limits} --letters l.csv")
    assert column("l.csv", "group") == ["Dr Sand", "", "Dr Ink", ""]


def test_each_kind_of_seat_is_marked(run):
    run(f"solve {MARKET} --previous own.csv --pins pins.csv --letters l.csv")
    assert column("l.csv", "choice") == ["1st choice", "no seat", "1st choice", "fixed in advance"]
    assert column("l.csv", "changed") == ["no", "no", "no", "yes"]
    run(f"solve {MARKET} --fill --letters l.csv")
    (spare,) = (row for row in rows("l.csv") if row["item"] == "Kim")
    assert spare["choice"] == "spare seat, not chosen" and "did not choose" in spare["reason"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_sheet_reads_back_as_the_published_allocation(run, kind):
    run(f"solve {MARKET} --seed 3 --letters l.{kind}")
    assert run(f"solve {MARKET} --previous l.{kind}")[1].startswith("Nothing changes")


def test_the_public_list_shows_no_ranking_order_or_address(run):
    run(f"check {MARKET} own.csv --public-list p.xlsx")
    assert [tuple(row.values()) for row in rows("p.xlsx")] == [
        ("=Bo+1", "", ""),
        ("Ann Lee", "", ""),
        ("Cy Dale", "Emma", "Dr Ink"),
        ("Zoë Hart", "Dune", "Dr Sand"),
    ]
    run(f"solve {MARKET} --name-column Email --public-list p.xlsx")
    assert column("p.xlsx", "person") == ["=Bo+1", "Cy  Dale", "Zoë Hart"]


@pytest.mark.parametrize(("command", "code"), [("solve", 1), ("lottery", 0)])
def test_without_a_matching_nothing_is_written(run, command, code):
    ended, _, err = run(f"{command} crowd.csv --letters l.csv")
    assert ended == code and "l.csv was not written" in err and not Path("l.csv").exists()


@pytest.mark.parametrize("outputs", ["l.json", "choices.csv", "l.csv --public-list l.csv"])
def test_a_bad_name_is_refused_before_the_work(run, outputs):
    code, out, _ = run(f"solve {MARKET} --letters {outputs}")
    assert (code, out) == (2, "")
