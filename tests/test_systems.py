"""Windows and macOS, by standing in for what they do differently."""

import errno
import io
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from packaging.requirements import Requirement

from popmatch import child, cli
from popmatch.cli import terminal
from popmatch.present.flags import command_line
from popmatch.solvers.mip.highs import Job
from popmatch.solvers.mip.program import Program

NAMES = {"people": {"Łukasz": ["Dune", "三体"], "Zoë": ["Dune"]}}


@pytest.fixture
def market(tmp_path):
    (path := tmp_path / "market.json").write_text(json.dumps(NAMES))
    return str(path)


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    for name in ("MSYSTEM", "PROMPT", "PYTHONIOENCODING"):
        monkeypatch.delenv(name, raising=False)


def test_a_windows_child_gets_its_own_process_group(windows):
    settings = child.settings()
    assert settings["creationflags"] == 0x200 and not settings["start_new_session"]


def test_a_child_reads_its_orders_where_no_library_looks():
    script = """
import os, stat
from popmatch import child
orders, answers = child.connect_to_parent()
print("a library speaks", flush=True)
answers.write(repr([stat.S_ISFIFO(os.fstat(0).st_mode), os.read(0, 9), orders.read()]).encode())
answers.flush()
"""
    with subprocess.Popen([sys.executable, "-c", script], **child.settings()) as process:
        answer, _ = process.communicate(b"a\r\n\x1a")
    assert answer.decode() == repr([False, b"", b"a\r\n\x1a"])


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_child_outlives_a_ctrl_c_that_reaches_it(ctrl_c):
    program = Program()
    taken = program.variables(3, cost=[-3, -4, -5], whole=True)
    program.add(program.rows(1, upper=5), taken, [2, 3, 4])
    command = child.command("popmatch.solvers.mip.highs")
    with subprocess.Popen(command, **child.settings()) as process:
        # The job is larger than the pipe, so the child is listening once most of it has gone.
        job = pickle.dumps(Job(program.matrix(), {"unknown": "x" * 10**6}))
        process.stdin.write(job[:-10])
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        process.stdin.write(job[-10:])
        process.stdin.flush()
        while (update := pickle.load(process.stdout))[0] == "running":
            pass
    assert update[:2] == ("optimal", -7)


class FailingPipe(io.FileIO):
    def write(self, data):
        if code := vars(self).pop("code", None):
            raise OSError(code, os.strerror(code))
        return super().write(data)


@pytest.mark.parametrize("flags", [[], ["--json"]])
@pytest.mark.parametrize(
    ("code", "exit_code"), [(errno.EPIPE, 0), (errno.EINVAL, 0), (errno.EIO, 70)]
)
def test_a_reader_that_leaves_costs_no_file(market, tmp_path, monkeypatch, flags, code, exit_code):
    with io.TextIOWrapper(pipe := FailingPipe(tmp_path / "pipe", "w"), "utf-8") as stream:
        pipe.code = code
        monkeypatch.setattr(sys, "stdout", stream)
        assert cli.run(["solve", market, *flags, "-o", str(tmp_path / "out.csv")]) == exit_code
    assert (tmp_path / "out.csv").exists() == (exit_code == 0)


def test_redirected_output_on_windows_is_utf8(windows, monkeypatch):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "cp1252", newline=""))
    terminal.prepare_streams()
    terminal.show([("text", "Łukasz █ 三体")])
    terminal.note("Łukasz")
    assert sys.stdout.buffer.getvalue().decode() == "Łukasz █ 三体\n"
    assert sys.stderr.buffer.getvalue().decode() == "Łukasz\n"


@pytest.mark.parametrize("encoding", ["cp1252", "cp932", "ascii"])
def test_a_code_page_that_the_user_chose_loses_no_name(market, encoding):
    done = subprocess.run(
        [sys.executable, "-m", "popmatch", "solve", market, "--explain", "Łukasz"],
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
    )
    text = done.stdout.decode(encoding)
    assert done.returncode == 0 and r"\u0141ukasz" in text and r"\u2588" not in text


@pytest.mark.parametrize(
    ("variable", "word", "typed"),
    [
        (None, r"C:\Users\Zoë\choices.csv", r"C:\Users\Zoë\choices.csv"),
        (None, r"C:\My files\Form (1).xlsx", r'"C:\My files\Form (1).xlsx"'),
        (None, "O'Neill,R&D", '"O\'Neill,R&D"'),
        (None, "Price in $ (Ann’s, Bo's)", "'Price in $ (Ann’’s, Bo''s)'"),
        ("PROMPT", r"C:\My files\Form (1).xlsx", r'"C:\My files\Form (1).xlsx"'),
        ("PROMPT", "Price in $", '"Price in $"'),
        ("PROMPT", "a%PATH%b", '"a"^%"PATH"^%"b"'),
        ("MSYSTEM", r"C:\My files", r"'C:\My files'"),
    ],
)
def test_commands_are_quoted_for_the_shell(windows, monkeypatch, variable, word, typed):
    if variable:
        monkeypatch.setenv(variable, "set")
    assert command_line(["popmatch", word]) == f"popmatch {typed}"


def through_cmd(line):
    """Read a line as cmd does, and then as the C runtime splits what cmd hands on."""
    assert not re.search(r"%\w+%", line)
    outside = line.split('"')[::2]
    assert not re.search(r"[&|<>()]|\^(?!%)", " ".join(outside))
    line = '"'.join(p if i % 2 else p.replace("^", "") for i, p in enumerate(line.split('"')))
    words, quoted, at = [""], False, 0
    while at < len(line):
        if before_quote := re.match(r'(\\*)"', line[at:]):
            pairs, is_escaped = divmod(len(before_quote[1]), 2)
            words[-1] += "\\" * pairs
            at += before_quote.end()
            if is_escaped:
                words[-1] += '"'
            elif quoted and line[at:].startswith('"'):
                words[-1] += '"'
                at += 1
            else:
                quoted = not quoted
            continue
        if line[at] == " " and not quoted:
            words.append("")
        else:
            words[-1] += line[at]
        at += 1
    return words


@given(st.lists(st.text('a \\"%^&|($', max_size=8), min_size=1, max_size=3))
def test_cmd_reads_back_any_words(words):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.delenv("MSYSTEM", raising=False)
        patch.setenv("PROMPT", "$P$G")
        line = command_line(words)
    assert through_cmd(line) == words


@pytest.mark.parametrize(
    ("system", "machine", "python", "newest"),
    [
        ("linux", "x86_64", "3.11", "0.68"),
        ("linux", "aarch64", "3.14", "0.68"),
        ("win32", "AMD64", "3.13", "0.68"),
        ("darwin", "arm64", "3.13", "0.68"),
        ("darwin", "x86_64", "3.13", "0.62"),
        ("darwin", "x86_64", "3.14", None),
        ("win32", "ARM64", "3.11", None),
        ("win32", "ARM64", "3.13", "0.68"),
        ("linux", "ppc64le", "3.12", None),
        ("linux", "x86_64", "3.16", None),
    ],
)
def test_numba_is_required_only_where_it_has_a_wheel(system, machine, python, newest):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    there = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    needs = map(Requirement, project["project"]["dependencies"])
    numba = [need for need in needs if need.name == "numba" and need.marker.evaluate(there)]
    allowed = [max(need.specifier.filter(["0.61", "0.62", "0.68"])) for need in numba]
    assert allowed == ([newest] if newest else [])


def test_the_citation_names_this_version():
    root = Path(__file__).parents[1]
    version = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"version: {version}" in (root / "CITATION.cff").read_text("utf-8").splitlines()
