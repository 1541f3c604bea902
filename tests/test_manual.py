"""The examples of the README and the manual run, and print what they say."""

import doctest
import json
import re
import runpy
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import popmatch as pm
from popmatch import cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
# Set-up is what runs this suite; the page and the script have tests of their own.
ELSEWHERE = ("make ", "pip ", "pipx ", "uv ", "python", "popmatch serve")

PROVEN_NONE = ("No popular matching exists:", "No matching keeps all the rules.")

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@every_page
def test_examples(page, tmp_path, monkeypatch, capsys):
    def run(line):
        program, *arguments = shlex.split(line)
        if program == "cd":
            monkeypatch.chdir(*arguments)
        elif program == "popmatch":
            code, printed = cli.run(arguments), capsys.readouterr()
            assert code == printed.out.startswith(PROVEN_NONE), printed.err
            return printed.out
        else:
            subprocess.run(line, shell=True, check=True)
        return ""

    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, text in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text("utf-8")):
        if kind == "sh":
            for line in text.splitlines():
                if not line.startswith(ELSEWHERE):
                    run(line)
        elif kind == "console":
            for line, shown in re.findall(r"(?ms)^\$ ([^\n]*)\n(.*?)(?=^\$ |\Z)", text):
                printed = run(line)
                assert printed.endswith(shown[4:]) if shown[:4] == "...\n" else printed == shown
        elif kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs
        elif kind == "json":
            assert pm.solve(pm.Instance.from_dict(json.loads(text))).status == "optimal"
        else:
            assert kind == "text"


@every_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_papers_page_names_real_tests():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/*.py"))
    named = re.findall(r"`(test_\w+)`", (ROOT / "docs/paper.md").read_text("utf-8"))
    assert named and all(f"def {name}(" in source for name in named)


def test_the_threshold_script(tmp_path, capsys):
    runpy.run_path(str(ROOT / "examples/threshold.py"))["main"](tmp_path / "plot.png", 1)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert 1.3 < float(re.findall(r"from (\S+) items", capsys.readouterr().out)[-1]) < 1.5
