"""Kernels: loops over arrays that run as plain Python until compiling them pays.

Loading Numba takes longer than solving a market of a thousand people, and compiling takes far
longer. So a kernel starts as plain Python, and is compiled once the market proves large, or once
plain Python has used about the time that compiling would (the rule for renting or buying).

Both ways give the same results, bit for bit, if a kernel keeps to these rules:

- It takes scalars, arrays and tuples of them, and writes into arrays that its caller allocates.
- It uses an array only as `a[i]`, `a[i, j]`, `len(a)`, `a.shape`, or a slice to loop over. Plain
  Python sees a `memoryview`, whose cells are Python numbers and so never overflow.
- Its arrays hold Booleans, signed integers, bytes or `float64`. Each integer fits in 64 bits, and
  in the array that it goes to.
- It imports other kernels and constants by name, and does not recurse.
- One call makes a bounded number of passes. The way can change only between calls, so
  the caller of a kernel that works long on small arrays says so first, with `expect_work`.

The environment variable `POPMATCH_KERNELS` forces one way: `plain` or `compiled`.
"""

import os
import threading
import warnings
from collections.abc import Callable, Iterator
from functools import cached_property, update_wrapper
from time import perf_counter
from types import CodeType, FunctionType, ModuleType
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

if TYPE_CHECKING:
    from popmatch.core.kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

COMPILING = "Compiling what this run needs. Each part takes a few seconds, only once."
NO_COMPILER = (
    "This market is large, and Numba is missing or does not load here, so the work may take 100 "
    "times as long. The answer is the same. For speed, install popmatch under a Python that Numba "
    "supports, as in: uv tool install --python 3.13 ..."
)

_LARGE_CELLS = 500_000  # in the arrays of one call: about 10,000 people with lists of ten
_STEP_SECONDS = 3e-7  # one turn of an inner loop in plain Python
_LOAD_SECONDS = 0.3  # to load Numba, after which cached kernels cost next to nothing
_COMPILE_SECONDS = 1.0  # to compile one kernel


def kernel(function: F) -> F:
    """Run `function` as plain Python or as machine code, whichever is sooner done."""
    return cast(F, Kernel(function))


def prefetch(array: Any, row: int) -> None:
    """In compiled code, start loading `array[row]` from memory. A row out of range is harmless."""


def expect_work(function: Callable[..., Any], steps: float) -> bool:
    """Warn a kernel of about this many turns of its inner loops. Say if it will run compiled."""
    return cast(Kernel, function).prepare(steps * _STEP_SECONDS)


def slow_to_compile(function: Callable[..., Any], seconds: float) -> None:
    """Say that a kernel takes about this long to compile, so that plain Python gets as long."""
    cast(Kernel, function).compile_seconds = seconds


def always_compile() -> None:
    """Compile every kernel from now on, so that a benchmark does not time the switch."""
    _process.way = "compiled"


def announce_with(tell: Callable[[str], None]) -> None:
    """Have `tell` say why a run is slow, once for each reason."""
    _process.tell, _process.told = tell, set()


class _Process:
    """What all the kernels of this process share."""

    def __init__(self) -> None:
        self.way = os.environ.get("POPMATCH_KERNELS")
        self.plain_seconds = 0.0
        self.has_large_market = False
        self.tell: Callable[[str], None] | None = None
        self.told: set[str] = set()
        self.lock = threading.RLock()

    def announce(self, message: str) -> None:
        if message in self.told:
            return
        self.told.add(message)
        if self.tell:
            self.tell(message)
        elif message is NO_COMPILER:
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    @cached_property
    def compiler(self) -> ModuleType | None:
        try:
            from popmatch.core import compiler
        except (ImportError, OSError):  # no wheel, a NumPy too new for it, or a broken LLVM
            if self.way == "compiled":
                raise
            return None
        return compiler


_process = _Process()


class Kernel:
    """One function, and its two ways to run."""

    def __init__(self, function: Any) -> None:
        update_wrapper(self, function)
        self.function: FunctionType = function
        self.compile_seconds = _COMPILE_SECONDS
        self._plain_seconds = 0.0
        self._is_compiled = False

    def __call__(self, *arguments: Any) -> Any:
        if self._is_compiled:
            return self.compiled(*arguments)
        if _cells(arguments) > _LARGE_CELLS:
            _process.has_large_market = True
        if self.prepare(0):
            return self.compiled(*arguments)
        began = perf_counter()
        result = self.run_plain(*arguments)
        seconds = perf_counter() - began
        self._plain_seconds += seconds
        _process.plain_seconds += seconds
        return result

    def run_plain(self, *arguments: Any) -> Any:
        return self.plain(*map(_as_plain, arguments))

    @cached_property
    def plain(self) -> FunctionType:
        return self._linked(lambda callee: callee.plain, prefetch)

    @cached_property
    def compiled(self) -> Any:
        from popmatch.core import compiler

        function = self._linked(lambda callee: callee.compiled, compiler.prefetch)
        return compiler.compile_lazily(function, self.cache, lambda: _process.announce(COMPILING))

    @cached_property
    def cache(self) -> "KernelCache":
        from popmatch.core.kernel_cache import KernelCache

        kernels = list(self.with_callees())
        constants = [
            value
            for each in kernels
            for value in each.uses.values()
            if not isinstance(value, Kernel | ModuleType | FunctionType)
        ]
        return KernelCache([each.function for each in kernels], constants)

    @cached_property
    def uses(self) -> dict[str, Any]:
        """The global names that the function reads, with their values."""
        known = self.function.__globals__
        return {name: known[name] for name in _names(self.function.__code__) if name in known}

    def with_callees(self) -> Iterator["Kernel"]:
        yield self
        for value in self.uses.values():
            if isinstance(value, Kernel):
                yield from value.with_callees()

    def prepare(self, seconds: float) -> bool:
        """Choose the way for work of this long in plain Python. Say whether it is compiled."""
        if not self._is_compiled and self._compiling_pays(seconds):
            with _process.lock:
                self._is_compiled = bool(_process.compiler and self.compiled)
                if not self._is_compiled:
                    _process.announce(NO_COMPILER)
        return self._is_compiled

    def _compiling_pays(self, seconds: float) -> bool:
        if _process.way in ("plain", "compiled"):
            return _process.way == "compiled"
        if _process.has_large_market or self._plain_seconds + seconds > self.compile_seconds:
            return True
        return _process.plain_seconds + seconds > _LOAD_SECONDS and self.cache.was_filled

    def _linked(self, version: Callable[["Kernel"], Any], hint: Any) -> FunctionType:
        """Copy the function, so that it calls this `version` of other kernels directly."""
        names = dict(self.function.__globals__)
        for name, value in self.uses.items():
            if isinstance(value, Kernel):
                names[name] = version(value)
            elif value is prefetch:
                names[name] = hint
        return FunctionType(self.function.__code__, names, None, self.function.__defaults__)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _cells(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(map(_cells, value))
    return value.size if isinstance(value, np.ndarray) else 0


def _as_plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.data
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, tuple):
        rebuild = getattr(value, "_make", tuple)  # a named tuple keeps its names
        return rebuild(map(_as_plain, value))
    return value
