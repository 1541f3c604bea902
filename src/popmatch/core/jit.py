"""Compiling kernels with Numba."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile `function` on first use, and keep the machine code on disk where that is possible.

    Kernels write into arrays that their caller allocates. So they need no reference counts and
    compile faster, and NumPy asks the system for huge pages where Numba does not.
    """
    compiled = numba.njit(nogil=True, _nrt=False)(function)
    with suppress(RuntimeError):  # neither the package's folder nor the user's cache is writable
        compiled.enable_caching()
    return cast(F, compiled)


def _prefetch(_: object, array: Any, row: Any) -> Any:
    """In a kernel, start loading `array[row]` into the cache. A row out of range is harmless."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        view = context.make_array(array)(context, builder, arguments[0])
        offset = builder.mul(arguments[1], builder.extract_value(view.strides, 0))
        address = builder.gep(builder.bitcast(view.data, cgutils.voidptr_t), [offset])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, keep, as data

    return numba.void(array, numba.intp), emit


prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)


def on_first_compile(announce: Callable[[], None]) -> None:
    """Call `announce` once, if some kernel turns out not to be in the cache."""
    waiting = [announce]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if waiting:
                waiting.pop()()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
