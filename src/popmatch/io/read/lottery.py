"""The draws of a published lottery."""

import json
import os
from collections.abc import Hashable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from popmatch.errors import InputError

_NEWEST_FORMAT = 2
_ROUNDING = 1e-6  # in the total of the weights
_AGAIN = "Give the file that popmatch lottery wrote as .json, unchanged"


def read_lottery(path: str | os.PathLike[str]) -> object:
    try:
        return json.loads(Path(path).expanduser().read_bytes())
    except OSError as error:
        cause = f"it cannot be read ({error.strerror})."
        raise InputError(cause, "Check its name", place=str(path)) from None
    except (ValueError, RecursionError):
        raise InputError("it is not JSON.", _AGAIN, place=str(path)) from None


def draws_of(doc: object, place: str) -> list[Mapping[str, Any]]:
    """Return the draws in a lottery's JSON form, once they are seen to be whole."""
    if not isinstance(doc, Mapping) or not ("chances" in doc or "draws" in doc):
        is_clash = isinstance(doc, Mapping) and "clash" in doc
        cause = "its rules allow no matching." if is_clash else "it is not a lottery."
        raise InputError(cause, _AGAIN, place=place)
    if doc.get("format", 1) not in range(1, _NEWEST_FORMAT + 1):
        raise InputError("it is in a newer format.", "Upgrade popmatch", place=place)
    draws = doc.get("draws")
    if draws is None:
        raise InputError(
            "its draws were left out, as they are too many to list, so it cannot be drawn alone.",
            "Give the seed to lottery, with the market's own files",
            place=place,
        )
    if not isinstance(draws, list) or not draws:
        raise InputError("it has no list of draws.", _AGAIN, place=place)
    for number, draw in enumerate(draws, 1):
        if not _is_draw(draw) or draw["assignment"].keys() != draws[0]["assignment"].keys():
            cause = f"draw {number:,} needs a weight above 0, and an assignment of everyone."
            raise InputError(cause, _AGAIN, place=place)
    total = sum(float(draw["weight"]) for draw in draws)
    if abs(total - 1) > _ROUNDING:
        raise InputError(f"its weights add up to {total:g}, and not 1.", _AGAIN, place=place)
    return draws


def _is_draw(draw: Any) -> bool:
    if not isinstance(draw, Mapping) or not isinstance(draw.get("assignment"), Mapping):
        return False
    weight, assignment, filled = draw.get("weight"), draw["assignment"], draw.get("filled", [])
    return (
        isinstance(weight, Real)
        and not isinstance(weight, bool)
        and 0 < weight <= 1  # type: ignore[operator]
        and isinstance(filled, list)
        and all(isinstance(label, Hashable) for label in (*assignment.values(), *filled))
        and all(assignment.get(person) is not None for person in filled)
    )
