"""The options are one set, whether given as flags, keywords or answers."""

import inspect
import pickle
import subprocess
import sys
from dataclasses import fields

import pytest

import popmatch as pm
from popmatch.errors import InputError
from popmatch.io.read.further import TABLES
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload
from popmatch.present.flags import flag_words


def test_read_has_a_keyword_for_each_option():
    keywords = list(inspect.signature(pm.read).parameters)
    assert keywords == ["path", *TABLES, *(f.name for f in fields(ReadOptions))]


def test_read_passes_on_options_and_warnings():
    with pytest.warns(pm.InputWarning, match="chose nothing") as caught:
        market = pm.read(Upload("a.csv", b"Name,1st\nIda,Oak\nJon,\n"), copies=3, cost=0.1)
    assert market.to_dict()["items"] == {"Oak": {"copies": 3, "cost": 0.1}}
    assert caught[0].filename == __file__


def test_answers_add_up_and_repeat_as_arguments():
    options = ReadOptions(copies=0, rename="a=b").answered({"rename": ("c d=e",), "values": "rank"})
    assert flag_words(options.given()) == [
        *("--copies", "0", "--values", "rank"),
        *("--rename", "a=b", "--rename", "c d=e"),
    ]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("copies", -1),
        ("copies", 1.5),
        ("tiers", True),
        ("cost", "nan"),
        ("values", "stars"),
        ("rename", "Oak"),
        ("item_column", "colour=B"),
        ("encoding", "rot13"),
    ],
)
def test_bad_options_name_their_flag(name, value):
    with pytest.raises(pm.InputError, match=f"^{name}=.*: this must be"):
        ReadOptions(**{name: value})


def test_questions_survive_the_way_from_a_worker_process():
    with pytest.raises(InputError) as caught:
        load(Upload("a.csv", b"Name,1st\nIda,Oak\nIda,Elm\n"))
    assert pickle.loads(pickle.dumps(caught.value)).findings == caught.value.findings != ()


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("ReadOptions()", "numpy numba"),
        (
            "import popmatch.io.write.formats; from popmatch.io.read.reading import load; "
            "load(Upload('a', b'Name,1st\\nIda,Oak'))",
            "polars pandas python_calamine xlsxwriter charset_normalizer",
        ),
    ],
)
def test_heavy_libraries_wait_until_they_are_needed(code, absent):
    script = (
        "from popmatch.io.read.options import ReadOptions; "
        "from popmatch.io.read.sources import Upload; "
        f"{code}; import sys; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not set(absent.split()) & set(loaded)
