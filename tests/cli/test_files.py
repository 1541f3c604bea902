"""Files in and out of a command: locks, the home folder, warnings, and the account of the rules."""

import os
import shlex
from pathlib import Path

import openpyxl
import pytest

from popmatch import cli
from popmatch.tasks import Run

RULES = "--weights weights.csv --exclude bans.csv --exclude more.csv --minimums cancel"
FILES = {
    "form.csv": "Name,1st,2nd\nIda,Oak,Elm\nJon,Elm,Oak\nKai,,\n",
    "items.csv": "item,min,max\nOak,1,2\nElm,1,2\n",
    "weights.csv": "Name,Weight\nIda,2\n",
    "bans.csv": "Ida,Oak\n",
    "more.csv": "Jon,Elm\n",
    "out.csv": "old",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    return lambda line: (cli.run(shlex.split(line)), *capsys.readouterr())


def lock(monkeypatch, name):
    """Stand in for Windows, which will neither open for writing nor replace what Excel has open."""

    def refusing(function, position):
        def call(*given, **more):
            if Path(given[position]).name == name:
                raise PermissionError(13, "Permission denied")
            return function(*given, **more)

        return call

    monkeypatch.setattr(os, "open", refusing(os.open, 0))
    monkeypatch.setattr(Path, "replace", refusing(Path.replace, 1))


def test_an_open_file_is_reported_before_the_search(run, monkeypatch):
    lock(monkeypatch, "out.csv")
    code, out, err = run("solve form.csv -o out.csv")
    assert (code, out) == (2, "")
    assert "such as Excel" in err


def test_the_result_is_kept_if_the_file_is_opened_during_the_search(run, monkeypatch):
    answer = Run.answer
    monkeypatch.setattr(
        Run, "answer", lambda *given, **more: lock(monkeypatch, "out.csv") or answer(*given, **more)
    )
    Path("out (2).csv").write_text("mine")
    code, _, err = run("solve form.csv -o out.csv -o out.json")
    assert code == 2
    assert "out (3).csv" in err.replace("\n", " ")
    assert "Ida,Oak,1" in Path("out (3).csv").read_text("utf-8")
    assert (Path("out.csv").read_text(), Path("out (2).csv").read_text()) == ("old", "mine")
    assert Path("out.json").exists()


def test_a_tilde_is_the_home_folder(run, monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    assert run("solve ~/form.csv --exclude ~/bans.csv -o ~/new.csv --report ~/new.html")[0] == 0
    assert Path("new.csv").exists()
    assert Path("new.html").exists()
    assert "is an input file" in run("solve form.csv --exclude bans.csv -o ~/bans.csv")[2]


def test_the_workbook_carries_every_warning(run):
    Path("old.csv").write_text("person,item\nIda,Oak\nLee,Elm\n")
    _, _, err = run("solve form.csv --items items.csv --previous old.csv -o out.xlsx")
    _, *rows = openpyxl.load_workbook("out.xlsx")["Warnings"].values
    assert len(rows) == err.count("Warning:") == 3
    assert all(x in str(rows) for x in ("--minimums require", "Kai", "Lee"))


def test_inspect_shows_each_rule_once(run):
    _, out, _ = run(f"inspect form.csv --items items.csv {RULES} -o market.json -o market.xlsx")
    assert "Ida chose Oak > Elm, and must not get Oak." in out
    for market in ("market.json", "market.xlsx"):
        _, out, _ = run(f"inspect {market}")
        assert [out.lower().count(f"{rule}:") for rule in ("exclusions", "weights")] == [1, 1]
        assert "may be cancelled" in " ".join(out.split())
        assert "Rules in force" not in out
