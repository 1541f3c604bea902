import os
import signal

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=250,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=5000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def ctrl_c():
    """Answer SIGINT as at a terminal: a shell makes its background jobs ignore it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def both_ways(monkeypatch):
    """Run every call of a kernel as plain Python and compiled, and require the same outcome.

    Return the set of the kernels that have been called.
    """
    pytest.importorskip("numba")
    from popmatch.core.jit import Kernel

    called = set()

    def call(kernel, *arguments):
        called.add(kernel)
        arrays = [array for array in _arrays(arguments) if array.flags.writeable]
        before = [array.copy() for array in arrays]
        plain_result = kernel.run_plain(*arguments)
        after_plain = [array.tobytes() for array in arrays]
        for array, content in zip(arrays, before, strict=True):
            array[...] = content
        result = kernel.compiled(*arguments)
        assert result == plain_result, kernel.__name__
        assert [array.tobytes() for array in arrays] == after_plain, kernel.__name__
        return result

    monkeypatch.setattr(Kernel, "__call__", call)
    return called


def _arrays(arguments):
    for value in arguments:
        if isinstance(value, tuple):
            yield from _arrays(value)
        elif isinstance(value, np.ndarray):
            yield value
