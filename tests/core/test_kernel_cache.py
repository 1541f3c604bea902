"""The cache of machine code, as later processes meet it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import popmatch
from popmatch.core.kernel_cache import KernelCache

pytest.importorskip("numba")

HEAD = "from popmatch.core.jit import kernel\n"
FILES = {
    "outer": HEAD + "from middle import twice\n@kernel\ndef total(x):\n    return twice(x) + 1\n",
    "middle": HEAD + "from inner import step\n@kernel\ndef twice(x):\n    return 2 * step(x)\n",
    "inner": HEAD + "from sizes import SIZE\n@kernel\ndef step(x):\n    return x + SIZE\n",
    "sizes": "SIZE = 10\n",
}
SCRIPT = """
from popmatch.core import jit
from outer import total
notes = []
jit.announce_with(notes.append)
print(total(1), "compiled" if jit.COMPILING in notes else "loaded")
"""


@pytest.fixture
def run(tmp_path):
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)
    settings = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
        "POPMATCH_KERNELS": "compiled",
        "PYTHONDONTWRITEBYTECODE": "1",
        "PYTHONPATH": str(Path(popmatch.__file__).parents[1]),
    }
    command = [sys.executable, "-c", SCRIPT]
    return lambda: subprocess.check_output(command, cwd=tmp_path, env=settings, text=True).strip()


def test_a_change_to_anything_that_a_kernel_uses_is_seen(run, tmp_path):
    assert [run(), run()] == ["23 compiled", "23 loaded"]
    (tmp_path / "inner.py").write_text(FILES["inner"].replace("x + SIZE", "x - SIZE"))
    assert run() == "-17 compiled"
    (tmp_path / "sizes.py").write_text("SIZE = 20\n")
    assert run() == "-37 compiled"
    assert len(list(tmp_path.glob("cache/*/*"))) == 3  # the stale files are gone


def test_a_damaged_cache_mends_itself(run, tmp_path):
    run()
    emptied, cut, altered = sorted(tmp_path.glob("cache/*/*"))
    emptied.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:200])
    altered.write_bytes(altered.read_bytes()[:-100] + b"?" * 100)
    assert [run(), run()] == ["23 compiled", "23 loaded"]


def test_a_folder_that_cannot_be_written_is_only_a_miss(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    cache = KernelCache([test_a_damaged_cache_mends_itself], [])
    cache.save("variant", b"code")
    assert cache.load("variant") is None


def test_code_for_another_processor_is_not_loaded(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    cache = KernelCache([test_a_damaged_cache_mends_itself], [])
    cache.save("one", b"code")
    assert (cache.load("one"), cache.load("another")) == (b"code", None)
