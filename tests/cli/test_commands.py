"""The command line: exit codes, streams and files."""

import json
import os
import pty
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import popmatch as pm
from popmatch import cli

EXAMPLES = Path(__file__).parents[2] / "examples"
BOOKS = "books/choices.csv --items books/books.csv"
PROJECTS = "projects/choices.csv --items projects/projects.csv --groups projects/supervisors.csv"
POPMATCH = [sys.executable, "-m", "popmatch"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return lambda line: (cli.run(shlex.split(line)), *capsys.readouterr())


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("solve", 1),
        ("augment", 0),
        ("augment --perfect", 0),
        ("closest", 0),
        ("lottery", 0),
        ("lottery --seed 1", 0),
        ("compare", 0),
        ("inspect", 0),
    ],
)
def test_every_output(run, command, code):
    outputs = "--json -o out.json -o out.xlsx -o out.csv --report out.html --explain 'uma upton'"
    ended, out, err = run(f"{command} {PROJECTS} {outputs}")
    assert ended == code
    assert json.loads(out) == json.loads(Path("out.json").read_bytes())
    assert "Read 60 people" in err and "Uma Upton" in err
    assert Path("out.xlsx").exists() and Path("out.csv").exists() == (code == 0)
    assert f"popmatch {command.split()[0]} projects/choices.csv" in Path("out.html").read_text()


def test_the_commands_that_solve_offers_work(run):
    offered = [x for x in run(f"solve {PROJECTS}")[1].splitlines() if x.startswith("  popmatch ")]
    assert [line.split()[1] for line in offered] == ["augment", "closest", "lottery"]
    assert all(run(line.removeprefix("  popmatch "))[0] == 0 for line in offered)


def test_check_tells_popular_from_not(run):
    run(f"solve {BOOKS} -o good.csv")
    assert Path("good.csv").read_text("utf-8-sig").startswith("person,item,rank\nAda,")
    assert run(f"check {BOOKS} good.csv")[0] == 0
    Path("poor.csv").write_text("person,item\nAda,Emma\n")
    code, out, err = run(f"check {BOOKS} poor.csv")
    assert code == 1 and "not popular" in out and "leaves out Bruno" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve nowhere.csv", "nowhere.csv"),
        ("solve rooms/ratings.csv", "--values"),
        (f"solve {BOOKS} -o books/books.csv", "input"),
        (f"solve {BOOKS} -o out.pdf", ".csv, .xlsx or .json"),
        (f"solve {BOOKS} --report out.pdf", ".html"),
        ("solve books/choices.csv books/books.csv", "--items"),
        (f"solve {BOOKS} -o out.csv -o out.csv", "same name"),
        (f"solve {BOOKS} --explain Adda", 'Did you mean "Ada"'),
        (f"solve {BOOKS} --objective best", "max-size"),
        (f"augment {BOOKS} --time-limit 0", "time limit"),
        (f"lottery {BOOKS} --seed -1", "seed"),
        ("generate --reduction build", "--formula"),
        ("generate --reduction build --formula '1 2'", "clause 1"),
    ],
)
def test_bad_input_ends_with_2_and_touches_nothing(run, line, message):
    def files():
        return {path: path.read_bytes() for path in Path().rglob("*.*")}

    before = files()
    code, out, err = run(line)
    assert (code, out) == (2, "") and message in err and "Traceback" not in err
    assert files() == before


def test_out_of_time_with_no_plan_ends_with_3(run):
    market = pm.Instance(
        {person: ["x", "y"] for person in "ABC"},
        max_copies={"x": 1},
        groups={"g": {"items": ["y"], "limit": 3}},  # so that no first plan can be mended
    )
    Path("capped.json").write_text(json.dumps(market.to_dict()))
    assert run("build capped.json --time-limit 1e-9")[0] == 3
    assert run("build capped.json")[0] == 0


@pytest.mark.parametrize("name", ["m.json", "m.xlsx", "m.csv --items m-items.csv"])
@pytest.mark.parametrize("ties", [0, 0.4])
def test_generate_writes_what_inspect_reads(run, name, ties):
    run(f"generate --ties {ties} --seed 3 -o {name.split()[0]}")
    assert json.loads(run(f"inspect {name} --json")[1]) == pm.generate(ties=ties, seed=3).to_dict()


@pytest.mark.parametrize("command", ["solve", "augment --time-limit 1"])
def test_the_summary_of_a_large_market_fits_a_screen(run, command):
    run("generate --people 30000 --items 3000 --length 12 --seats 1 -o large.csv")
    lines = run(f"{command} large.csv --items large-items.csv")[1].splitlines()
    assert len(lines) <= 32 and max(map(len, lines)) <= 80


def test_names_cannot_steer_the_terminal(run):
    Path("sly.json").write_text(json.dumps({"people": {"[red]\x1b[2J": ["\x1b]0;x\x07"]}}))
    _, out, _ = run("inspect sly.json")
    assert "[red]" in out and "\x1b" not in out and "\x07" not in out


def test_progress_on_a_terminal_and_ctrl_c(run, ctrl_c):
    run("generate --people 1500 --items 60 --length 12 --skew 1 --seats 1 -o hard.json")
    screen, terminal = pty.openpty()
    command = [*POPMATCH, "closest", "hard.json", "--json", "--time-limit", "600"]
    streams = {"stdout": Path("out.json").open("w"), "stderr": terminal}  # noqa: SIM115
    with subprocess.Popen(command, env=os.environ | {"TERM": "xterm"}, **streams) as search:
        os.close(terminal)
        seen = b""
        while b"Best margin" not in seen:
            seen += os.read(screen, 4096)
        search.send_signal(signal.SIGINT)
    streams["stdout"].close()
    os.close(screen)
    assert search.returncode == 0
    assert json.loads(Path("out.json").read_bytes())["status"] == "feasible"


def test_help_loads_nothing_heavy():
    script = "import sys; from popmatch import cli; cli.run(['solve', '-h']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "Usage:" in loaded and not {"numpy", "numba", "polars", "rich"} & set(loaded)


def test_it_works_with_nowhere_to_keep_its_kernels(tmp_path):
    package = shutil.copytree(
        Path(pm.__file__).parent, tmp_path / "popmatch", ignore=lambda *_: ["__pycache__"]
    )
    # Root writes anywhere, so a file stands where each folder would go.
    for folder in {source.parent for source in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "market.json").write_text('{"people": {"Ann": ["Dune"]}}')
    homeless = {"HOME": str(tmp_path / "home"), "PATH": os.environ["PATH"]}
    homeless["POPMATCH_KERNELS"] = "compiled"
    done = subprocess.run(
        [*POPMATCH, "solve", "market.json"], cwd=tmp_path, env=homeless, capture_output=True
    )
    assert done.returncode == 0 and b"Compiling" in done.stderr
    assert not list(tmp_path.rglob("*.nbc"))
