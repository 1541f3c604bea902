"""Random markets read back as they were saved, and damaged files raise only `InputError`."""

import json
import os
import random
from contextlib import suppress

import pytest
from uploads import answers

import popmatch as pm
from popmatch.errors import InputError
from popmatch.io.read.assignment import read_assignment
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.reading import load
from popmatch.io.read.roles import sort_uploads
from popmatch.io.read.sources import Upload
from popmatch.io.write.formats import xlsx_bytes as workbook
from popmatch.results.table import Table

ROUNDS = 4000 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 200
TREES = ["Oak", "Elm", "Red Fir", "Érable", "Yew", "Ash"]
LAYOUTS = ["choices", "grid", "scores", "worded", "long", "ranking"]
DEBRIS = [*',;\t"\n\r{}[]:#=-0 é\0', "", "1.250", "1e999", "9" * 30, "tbc", "²", "N/A", "Total"]
DEBRIS += ["Name", "rank", "1st", "null", ",,,", "\n\n", "\u200b", "٣"]


def market(rng):
    return {f"P{a} Ng": rng.sample(TREES, rng.randint(a < 2, 4)) for a in range(rng.randint(2, 9))}


def rows_of(people, layout):
    if layout == "long":
        pairs = [
            [name, *pair]
            for name, items in people.items()
            for pair in [(item, rank) for rank, item in enumerate(items, 1)] or [("", "")]
        ]
        return [["Student", "Tree", "Rank"], *pairs]
    if layout == "choices":
        header, cells = ["1st choice", "2nd choice", "3rd choice", "4th choice"], list
    elif layout == "ranking":
        header, cells = ["Your ranking"], lambda items: ["".join(f"{item};" for item in items)]
    else:
        header = TREES
        grade = {"grid": "{}".format, "scores": lambda k: 1 / k, "worded": "Choice {}".format}[
            layout
        ]

        def cells(items):
            return [grade(items.index(tree) + 1) if tree in items else "" for tree in TREES]

    return [["Name", *header], *([name, *cells(items)] for name, items in people.items())]


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


ITEMS = as_csv([["item", "copies", "cost", "group"], *([t, 2, 1.5, "Ng"] for t in TREES)])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_saved_market_reads_back(layout):
    for seed in range(ROUNDS // 2):
        people = market(random.Random(seed))
        file = Upload("form.csv", as_csv(rows_of(people, layout)))
        for items in (None, Upload("items.csv", ITEMS)):
            assert load(file, items=items).instance.to_dict()["people"] == people, file.data


def damaged(data, rng):
    for _ in range(rng.randint(1, 4)):
        at, span = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 4, 30, 10_000])
        patch = rng.choice(
            [rng.choice(DEBRIS).encode()] * 4 + [rng.randbytes(1), data[max(at - 25, 0) : at]]
        )
        data = data[:at] + patch + data[at + span :]
    return data


def valid_files(kind, people):
    if kind == "json":
        prefs = json.dumps(pm.Instance(people, costs=1.5, copies=dict.fromkeys(TREES, 2)).to_dict())
        return {"prefs": prefs.encode(), "groups": b"group,limit,items\nNg,2,Oak;Elm\n"}
    if kind == "toi":
        return {"prefs": b"# NUMBER ALTERNATIVES: 3\n# ALTERNATIVE NAME 1: Oak\n2: 1,{2,3}\n1: 3\n"}
    if kind == "xlsx":
        header, *rows = rows_of(people, "grid")
        return {"prefs": workbook([Table.of_rows("Form", header, rows)])}
    return {
        "prefs": as_csv(rows_of(people, kind)),
        "items": ITEMS,
        "groups": b"name,limit,cost\nNg,3,2\n",
        "pins": b"person,item\nP0 Ng,Oak\n",
    }


@pytest.mark.parametrize("kind", [*LAYOUTS, "json", "toi", "xlsx"])
def test_a_damaged_file_gives_an_instance_or_an_input_error(kind):
    outcomes = set()
    for seed in range(ROUNDS):
        rng = random.Random(f"{kind} {seed}")
        data = valid_files(kind, market(rng))
        if rng.random() < 0.3:
            data = {"prefs": data["prefs"]}
        victim = rng.choice(["prefs", *data])
        data[victim] = damaged(data[victim], rng)
        files = {
            role: Upload(f"{role}.{kind if role == 'prefs' else 'csv'}", content)
            for role, content in data.items()
        }
        options = ReadOptions(
            layout=rng.choice([None] * 12 + ["choices", "grid", "long", "ranking"])
        )
        with suppress(pm.InputError):
            sort_uploads(list(files.values()))
        with suppress(pm.InputError):
            read_assignment(files[victim], pm.Instance({"P0 Ng": TREES}))
        for _ in range(3):  # as on the page: answer a question, and read again
            try:
                outcomes.add(type(load(**files, options=options).instance))
                break
            except InputError as error:
                outcomes.add(InputError)
                if not answers(error):
                    break
                options = options.answered(rng.choice(answers(error)).settings)
    assert outcomes == {pm.Instance, InputError}
