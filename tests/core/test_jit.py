"""Kernels give the same results as plain Python and compiled, and take the way that pays."""

import itertools
import json
import os
import pkgutil
import subprocess
import sys
from contextlib import suppress
from importlib import import_module

import numpy as np
import pytest

import popmatch as pm
from popmatch.core import jit
from popmatch.core.jit import Kernel
from popmatch.core.numbering import number_hashes
from popmatch.solvers.purchase import search


def every_kernel():
    for found in pkgutil.walk_packages(pm.__path__, "popmatch."):
        if found.name.split(".")[1] not in ("__main__", "web"):
            with suppress(ModuleNotFoundError):
                module = import_module(found.name)
                yield from (x for x in vars(module).values() if isinstance(x, Kernel))


def after_some_reports():
    """Stop a search by its reports and not by the clock, which compiling would use up."""
    reports = itertools.count()
    return lambda _: next(reports) > 8


def ask_everything():
    """Ask each question of small markets. A new kernel needs a question here that reaches it."""
    assert number_hashes(np.array([7, -9, 7, 15, -9]))[1].tolist() == [0, 1, 0, 2, 1]
    tied = pm.Instance({person: [["a", "b"], "c"] for person in "ABCD"})
    assert pm.solve(tied).status == "infeasible"
    indifferent = pm.Instance({person: [list(range(30))] for person in range(30)})
    assert pm.alternatives(indifferent, limit=2).count > 2
    for seed, ties in ((1, 0), (2, 0.3)):
        roomy = pm.generate(40, 20, length=4, seats=2, skew=0.5, ties=ties, seed=seed)
        crowded = pm.generate(40, 12, length=4, seats=1, skew=1, ties=ties / 3, seed=seed)
        groups = {"g": {"items": list(roomy.items[:6]), "limit": 8}}
        for market in (roomy, crowded, roomy.replace(groups=groups)):
            result = pm.solve(market, seed=seed)
            pm.solve(market, tie_break="none")
            pm.solve(market.replace(weights={market.people[0]: 3}), place_most=True)
            if result.assignment:
                result.explain(market.people[0])
                pm.alternatives(market, limit=2)
            pm.check(market, dict.fromkeys(market.people))
        pm.decompose(crowded)
        pm.augment(crowded, perfect=True, progress=after_some_reports())
        pm.build(crowded, progress=after_some_reports())
        pm.check(crowded, pm.closest(crowded, progress=after_some_reports()).assignment)


def test_every_kernel_gives_the_same_result_both_ways(both_ways, monkeypatch):
    monkeypatch.setattr(search, "_LARGEST_PROGRAM", 0)  # so a small market gets the relaxation
    ask_everything()
    compared = {callee for kernel in both_ways for callee in kernel.with_callees()}
    missed = {f"{k.__module__}.{k.__name__}" for k in every_kernel() if k not in compared}
    assert not missed


@pytest.fixture
def fresh(monkeypatch, tmp_path):
    """Be a new process with an empty cache. Return a kernel, and the notes that it gives."""
    monkeypatch.delenv("POPMATCH_KERNELS", raising=False)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(jit, "_process", jit._Process())
    notes = []
    jit.announce_with(notes.append)

    def first(cells):
        return cells[0]

    return jit.kernel(first), notes


def test_only_a_large_market_is_compiled(fresh):
    pytest.importorskip("numba")
    first, notes = fresh
    assert (first(np.ones(1000)), notes) == (1, [])
    assert (first(np.ones(10**6)), notes) == (1, [jit.COMPILING])


def test_long_work_on_a_small_market_is_compiled(fresh):
    pytest.importorskip("numba")
    first, _ = fresh
    assert not jit.expect_work(first, 1000)
    assert jit.expect_work(first, 10**9)


def test_without_numba_only_a_large_market_gets_a_note_and_only_once(fresh):
    first, notes = fresh
    jit._process.compiler = None
    assert (first(np.ones(1000)), notes) == (1, [])
    assert (first(np.ones(10**6)), first(np.ones(10**6)), notes) == (1, 1, [jit.NO_COMPILER])


@pytest.mark.parametrize("command", ["solve", "augment"])
def test_a_small_market_loads_no_heavy_library(command, tmp_path):
    script = """
import json, sys
from popmatch import cli
cli.run(sys.argv[1:])
print(json.dumps(list(sys.modules)))
"""
    (tmp_path / "choices.csv").write_text("name,first,second\nAnn,Dune,Emma\nBo,Dune,Emma\n")
    settings = os.environ | {"POPMATCH_KERNELS": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    arguments = [sys.executable, "-c", script, command, tmp_path / "choices.csv"]
    lines = subprocess.check_output(arguments, env=settings, encoding="utf-8").splitlines()
    assert "placed" in " ".join(lines[:-1])
    heavy = {"numba", "polars", "matplotlib", "jinja2", "highspy", "rich", "xlsxwriter"}
    assert not heavy & set(json.loads(lines[-1]))
