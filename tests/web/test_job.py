"""What a worker makes of a form: edits, settings, problems, and the command that repeats it."""

import html
import json
import re
import shlex
import subprocess
import sys

import pytest
from page_jobs import PROJECTS, run, run_body


def key(*parts):
    return json.dumps(parts)


@pytest.mark.parametrize(
    ("task", "verdict", "ending"),
    [
        ("solve", "No popular matching exists: every", "--seed 5"),
        ("augment", "at cost 540, and a popular matching exists", "--time-limit 90.5"),
        ("perfect", "that places everyone exists", "--time-limit 90.5 --perfect"),
        ("build", "Buy 60 copies", "--time-limit 90.5"),
        ("closest", "loses its worst vote", "--time-limit 90.5"),
        ("lottery", "The draw of seed 5", "--seed 5"),
        ("compare", "Rank-maximal", "--seed 5"),
    ],
)
def test_each_task_takes_its_own_settings(task, verdict, ending):
    found = run(task, settings={"seed": "5", "time_limit": " 90.5 ", "objective": ""})
    assert verdict in found["result"] and found["result.xlsx"].startswith(b"PK")
    assert f"{ending}</code></pre>" in found["report.html"].decode()
    assert ("Ways on" in found["result"]) == (task == "solve")
    assert "market.json" not in found


@pytest.mark.parametrize("changes", [{}, {key("group", "Dr Okonkwo", "price"): "0.1"}])
def test_the_reports_command_repeats_the_run(tmp_path, changes):
    files = {f"our {name}": data for name, data in PROJECTS.items()}
    found = run("augment", files, options={"tiers": "3"}, edits=changes)
    report = html.unescape(found["report.html"].decode())
    assert ("Price of Dr Okonkwo: 200 → 0.1" in report) == bool(changes)
    for name, data in (files | {"market.json": found.get("market.json", b"")}).items():
        (tmp_path / name).write_bytes(data)
    command = shlex.split(re.search("<pre><code>(.*)</code>", report)[1])
    done = subprocess.run(
        [sys.executable, "-m", *command], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert re.search("<title>(.*)</title>", report)[1] in " ".join(done.stdout.split())


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"edits": {key("item", "Game engine", "seats"): "2.5"}}, "Seats of Game engine is 2.5"),
        ({"edits": {key("item", "Game engine", "price"): "9,50"}}, 'is the text "9,50"'),
        ({"edits": {key("item", "Game engine", "price"): ""}}, "Price of Game engine is"),
        ({"edits": {key("group", "Dr Novak", "cap"): "1"}}, "Cap of Dr Novak is 1, below"),
        ({"settings": {"seed": "-1"}}, "The seed is -1"),
        ({"task": "closest", "settings": {"time_limit": "soon"}}, "The time limit is soon"),
        ({"options": {"tiers": "two"}}, "the reading option “Tiers” at two: this must be"),
        ({"files": {}}, "There are no files"),
        ({"task": "sort"}, "not a job"),
        ({"edits": {"x": 1}}, "not a job"),
    ],
)
def test_a_bad_field_is_named(parts, message):
    found = run(**parts)
    assert message in found["problem"] and "result" not in found


@pytest.mark.parametrize("body", [b"", b"[]", b"\xff", b"[" * 100_000], ids=range(4))
def test_a_garbled_job_is_a_problem(body):
    assert "not a job" in run_body(body)["problem"]


def test_a_question_comes_with_the_problems_that_it_cannot_settle():
    choices = b"Name,First choice,Second choice\nAnn,Dune,Emma\nAnn,Emma,Dune\n"
    items = b"item,copies\nDune,1\nEmma,-3\n"
    problem = run(files={"c.csv": choices, "items.csv": items}, options={"cost": "2"})["problem"]
    answers = [json.loads(found) for found in re.findall(r'data-options="(.*})"', problem)]
    assert {"cost": "2", "duplicates": "last"} in answers
    assert "-3" in problem.partition('class="problem"')[2] and "--duplicates" not in problem
