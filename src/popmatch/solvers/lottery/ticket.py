"""How a seed picks one of a lottery's draws. Published draws are checked by it: never change it."""

import hashlib
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar

T = TypeVar("T")

DIGITS = 12  # hexadecimal, so that a spreadsheet holds the number exactly


def digits_of(seed: int) -> str:
    """Return the start of the SHA-256 hash of the seed, written in decimal with nothing after it.

    >>> digits_of(1)
    '6b86b273ff34'
    """
    return hashlib.sha256(str(seed).encode("ascii")).hexdigest()[:DIGITS]


def ticket_of(seed: int) -> Fraction:
    """Return those digits as a fraction, from 0 up to 1."""
    return Fraction(int(digits_of(seed), 16), 16**DIGITS)


def pick(draws: Iterable[tuple[float, T]], seed: int) -> tuple[int, T]:
    """Return the first draw at which the weights so far exceed the ticket, and its position.

    A weight counts as the decimal that is published. If rounding leaves them short, the last wins.
    """
    ticket, total = ticket_of(seed), Fraction(0)
    for position, (weight, outcome) in enumerate(draws):
        picked = position, outcome
        total += Fraction(str(weight))
        if total > ticket:
            break
    return picked
