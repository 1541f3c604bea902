"""Counts and costs: checked, and held exactly."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Ints, Units
from popmatch.errors import InputError
from popmatch.model.market import NO_CAP
from popmatch.words import name, quoted

Number: TypeAlias = int | float | Decimal | Fraction
# One figure for every item, a mapping for some of them, or a sequence in their order.
PerItem: TypeAlias = Number | Mapping[Any, Any] | Sequence[Any] | NDArray[Any] | None

MOST_SEATS = 10**18
MOST_DIGITS = 40  # on each side of a cost's decimal point


def whole(value: object, place: str) -> int:
    """Return a count of seats, or say what is wrong with it at `place`."""
    if type(value) is int and 0 <= value <= MOST_SEATS:
        return value
    number = _decimal(value)
    if number is None or not 0 <= number <= MOST_SEATS or number != int(number):
        raise InputError(f"{place} is {_shown(value)}.", "Give a whole number from 0 to 10^18")
    return int(number)


def cost(value: object, place: str) -> Decimal:
    """Return an exact cost, or say what is wrong with it at `place`."""
    number = _decimal(value)
    if number is None or number < 0:
        raise InputError(f"{place} is {_shown(value)}.", "Give a finite decimal number, 0 or more")
    return _short(number, place)


def weight(value: object, place: str) -> Decimal:
    """Return an exact weight, or say what is wrong with it at `place`."""
    number = _decimal(value)
    if number is None or number <= 0:
        raise InputError(f"{place} is {_shown(value)}.", "Give a decimal number above 0")
    return _short(number, place)


def _short(number: Decimal, place: str) -> Decimal:
    if number.adjusted() >= MOST_DIGITS or _places(number) > MOST_DIGITS:
        raise InputError(
            f"{place} has over {MOST_DIGITS} digits before or after the point.", "Round it"
        )
    return number


def counts(given: PerItem, items: Sequence[Hashable], what: str, default: int) -> Ints:
    """Return a count for each item."""
    values = _spread(given, items, what, whole)
    if isinstance(values, np.ndarray):
        if values.dtype.kind in "iu" and _within(values, MOST_SEATS):
            return values.astype(np.int64)
        values = values.tolist()
    checked = [
        default if value is None else whole(value, f"{what} of {quoted(item)}")
        for item, value in zip(items, values, strict=True)
    ]
    return np.array(checked, np.int64)


def caps(given: PerItem, items: Sequence[Hashable]) -> Ints:
    """Return the most copies of each item, `NO_CAP` where none is given."""
    if given is None:
        return np.full(len(items), NO_CAP)
    return counts(given, items, "max_copies", NO_CAP)


def costs(given: PerItem, items: Sequence[Hashable], more: list[Decimal]) -> tuple[Units, int]:
    """Return the items' costs, then `more`, in units of 10^-places; and the places."""
    values = _spread(given, items, "cost", cost)
    if isinstance(values, np.ndarray) and not more and (scaled := _scaled(values)):
        return scaled
    checked = [
        Decimal(1) if value is None else cost(value, f"cost of {quoted(item)}")
        for item, value in zip(items, values, strict=True)
    ] + more
    units, places = in_units(checked)
    return np.array(units, np.int64 if max(units, default=0) < 2**62 else object), places


def in_units(values: list[Decimal]) -> tuple[list[int], int]:
    """Return the values as whole numbers of 10^-places, and the places."""
    places = max(map(_places, set(values)), default=0)
    ratios = (value.as_integer_ratio() for value in values)
    return [top * 10**places // bottom for top, bottom in ratios], places


def money(units: int, places: int) -> Decimal:
    """Return the exact value of so many units, with no trailing zeros after the point."""
    while places and units % 10 == 0:
        units, places = units // 10, places - 1
    return Decimal(f"{units}E-{places}")


def plain(value: Decimal) -> int | float:
    """Return a cost as a JSON number."""
    return int(value) if value == int(value) else float(value)


def _spread(
    given: Any, items: Sequence[Hashable], what: str, check: Callable[[object, str], Any]
) -> NDArray[Any] | list[Any]:
    """Return one unchecked value for each item; `None` stands for the default."""
    if hasattr(given, "keys"):
        return [given.get(item) for item in items]
    if isinstance(given, str | bytes) or not (isinstance(given, Sequence) or np.ndim(given)):
        value = check(1 if given is None else given, what)
        return np.full(len(items), int(value) if value == int(value) else value)
    values = list(given) if isinstance(given, Sequence) else np.asarray(given)
    if len(values) != len(items) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{what} needs one value for each of the {len(items):,} items.")
    return values


def _scaled(values: NDArray[Any]) -> tuple[Units, int] | None:
    """Scale an array of everyday costs without a Python loop; `None` for any other."""
    if values.dtype.kind in "iu" and _within(values, 2**62):
        return values.astype(np.int64), 0
    if values.dtype == np.float64:
        # Below 10^15 units, a decimal that rounds to the float is the one that `repr` prints.
        for places in range(10):
            if not _within(values, 10 ** (15 - places)):
                break
            units = np.rint(values * 10**places)
            if np.array_equal(units / 10**places, values):
                return units.astype(np.int64), places
    return None


def _within(values: NDArray[Any], most: int) -> bool:
    return bool(values.min(initial=0) >= 0 and values.max(initial=0).item() <= most)


def _decimal(value: object) -> Decimal | None:
    """Return the finite decimal that a number is written as; `None` for anything else."""
    if isinstance(value, bool):
        return None
    if isinstance(value, Integral):
        return Decimal(int(value))
    if isinstance(value, Fraction):
        units = value * 10**MOST_DIGITS
        return money(int(units), MOST_DIGITS) if units.denominator == 1 else None
    if isinstance(value, float | np.floating):
        value = Decimal(str(value))
    return value if isinstance(value, Decimal) and value.is_finite() else None


def _places(value: Decimal) -> int:
    return max(0, -int(value.as_tuple().exponent))


def _shown(value: object) -> str:
    if isinstance(value, int) and value.bit_length() > 200:
        return "far too large"
    return f"the text {quoted(value)}" if isinstance(value, str) else name(value)
