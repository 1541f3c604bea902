"""Share out scarce things by popular matching, at least cost, with proof.

The names in `__all__` and the package `popmatch.paper` are public; all other modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from popmatch.errors import InputError, InputWarning

if TYPE_CHECKING:
    from popmatch.api.alternatives import Alternatives as Alternatives
    from popmatch.api.alternatives import alternatives as alternatives
    from popmatch.api.budget import BudgetCurve as BudgetCurve
    from popmatch.api.budget import budget_curve as budget_curve
    from popmatch.api.check import Verdict as Verdict
    from popmatch.api.check import check as check
    from popmatch.api.closest import Closest as Closest
    from popmatch.api.closest import closest as closest
    from popmatch.api.compare import Comparison as Comparison
    from popmatch.api.compare import compare as compare
    from popmatch.api.decompose import Decomposition as Decomposition
    from popmatch.api.decompose import decompose as decompose
    from popmatch.api.draw import Draw as Draw
    from popmatch.api.draw import draw as draw
    from popmatch.api.generate import generate as generate
    from popmatch.api.lottery import Lottery as Lottery
    from popmatch.api.lottery import lottery as lottery
    from popmatch.api.purchase import Purchase as Purchase
    from popmatch.api.purchase import augment as augment
    from popmatch.api.purchase import build as build
    from popmatch.api.result import Result as Result
    from popmatch.api.solve import Solution as Solution
    from popmatch.api.solve import solve as solve
    from popmatch.api.write import write as write
    from popmatch.io.read.reading import read as read
    from popmatch.model.instance import Instance as Instance

# Loaded on first use, so that `popmatch --help` does not wait for NumPy.
_HOMES = {
    "Instance": "model.instance",
    "read": "io.read.reading",
    "generate": "api.generate",
    "write": "api.write",
    "Result": "api.result",
    "solve": "api.solve",
    "Solution": "api.solve",
    "augment": "api.purchase",
    "Purchase": "api.purchase",
    "build": "api.purchase",
    "budget_curve": "api.budget",
    "BudgetCurve": "api.budget",
    "check": "api.check",
    "Verdict": "api.check",
    "decompose": "api.decompose",
    "Decomposition": "api.decompose",
    "closest": "api.closest",
    "Closest": "api.closest",
    "lottery": "api.lottery",
    "Lottery": "api.lottery",
    "alternatives": "api.alternatives",
    "Alternatives": "api.alternatives",
    "draw": "api.draw",
    "Draw": "api.draw",
    "compare": "api.compare",
    "Comparison": "api.compare",
}

__all__ = ["InputError", "InputWarning"]
__all__ += _HOMES


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'popmatch' has no attribute {name!r}")
    return getattr(import_module(f"popmatch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
