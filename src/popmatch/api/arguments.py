"""Checks of the arguments that the public functions share."""

from numbers import Integral, Real
from typing import Any

from popmatch import words
from popmatch.errors import InputError
from popmatch.model.instance import Instance


def require_instance(given: object) -> None:
    if not isinstance(given, Instance):
        raise InputError(
            f"Expected an Instance, not the type {type(given).__name__}.",
            "Make one with popmatch.Instance or popmatch.read",
        )


def require_choice(given: object, what: str, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise InputError(
            f"{what} is {words.quoted(given)}.", f"Give {words.listing(choices, 'or')}"
        )


def require_seconds(given: Any) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not float(given) > 0:
        raise InputError(f"The time limit is {words.name(given)}.", "Give seconds, more than 0")
    return float(given)


def require_seed(seed: Any) -> int | None:
    if seed is None:
        return None
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed is {words.name(seed)}.", "Give a whole number, 0 or more")
    return int(seed)


def require_switch(given: Any, what: str) -> bool:
    if given not in (True, False):
        raise InputError(f"{what} is {words.name(repr(given))}.", "Give True or False")
    return bool(given)
