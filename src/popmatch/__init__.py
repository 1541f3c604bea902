"""Share out scarce things by popular matching, at least cost, with proof.

The names in `__all__` and the package `popmatch.paper` are public; all other modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from popmatch.errors import InputError, InputWarning

if TYPE_CHECKING:
    from popmatch.fallback.closest import closest as closest
    from popmatch.fallback.compare import compare as compare
    from popmatch.fallback.lottery import lottery as lottery
    from popmatch.io.read.reading import read as read
    from popmatch.matching.check import check as check
    from popmatch.matching.decompose import decompose as decompose
    from popmatch.matching.solve import solve as solve
    from popmatch.model.instance import Instance as Instance
    from popmatch.save import write as write
    from popmatch.solvers.purchase.buy import augment as augment
    from popmatch.solvers.purchase.buy import build as build
    from popmatch.synthetic import generate as generate

# Loaded on first use, so that `popmatch --help` does not wait for Numba.
_HOMES = {
    "Instance": "model.instance",
    "read": "io.read.reading",
    "generate": "synthetic",
    "solve": "matching.solve",
    "augment": "solvers.purchase.buy",
    "build": "solvers.purchase.buy",
    "check": "matching.check",
    "decompose": "matching.decompose",
    "closest": "fallback.closest",
    "lottery": "fallback.lottery",
    "compare": "fallback.compare",
    "write": "save",
}

__all__ = ["InputError", "InputWarning"]
__all__ += _HOMES


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'popmatch' has no attribute {name!r}")
    return getattr(import_module(f"popmatch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
