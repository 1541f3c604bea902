"""Share out scarce things by popular matching, at least cost, with proof.

The names in `__all__` and the package `popmatch.paper` are public; all other modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from popmatch.errors import InputError, InputWarning

if TYPE_CHECKING:
    from popmatch.model.instance import Instance

# Loaded on first use, so that `popmatch --help` does not wait for Numba.
_HOMES = {
    "Instance": "model.instance",
}

__all__ = ["InputError", "InputWarning", "Instance"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'popmatch' has no attribute {name!r}")
    return getattr(import_module(f"popmatch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
