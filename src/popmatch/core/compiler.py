"""Compiling kernels with Numba. No other module imports it, and this one is loaded on demand."""

import pickle
from collections.abc import Callable
from types import FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, config, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from popmatch.core.kernel_cache import KernelCache


def compile_lazily(function: FunctionType, cache: KernelCache, on_miss: Callable[[], None]) -> Any:
    """Return a version of `function` that is loaded or compiled for each signature that it meets.

    Kernels write into arrays that their caller allocates. So they need no reference counts and
    compile faster, and NumPy asks the system for huge pages where Numba does not.
    """
    dispatcher = numba.njit(nogil=True, _nrt=False)(function)
    dispatcher._cache = _Overloads(cache, on_miss)
    return dispatcher


class _Overloads(NullCache):  # type: ignore[misc]
    """Our cache, in the form that Numba asks for."""

    def __init__(self, cache: KernelCache, on_miss: Callable[[], None]) -> None:
        self._cache, self._on_miss = cache, on_miss

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that loading needs of the slow `context.refresh()`
        code = self._cache.load(_variant(signature, context))
        if code is None:
            self._on_miss()
            return None
        return CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses mean nothing to another process
            code = serialize.dumps(result._reduce())
            self._cache.save(_variant(signature, result.target_context), code)


def _variant(signature: Any, context: Any) -> str:
    versions = numba.__version__, llvmlite.__version__, np.__version__
    return repr((str(signature), context.codegen().magic_tuple(), versions, config.BOUNDSCHECK))


def _prefetch(_: object, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        view = context.make_array(array)(context, builder, arguments[0])
        offset = builder.mul(arguments[1], builder.extract_value(view.strides, 0))
        address = builder.gep(builder.bitcast(view.data, cgutils.voidptr_t), [offset])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, keep, as data

    return numba.void(array, numba.intp), emit


prefetch = intrinsic(_prefetch)
