"""Labels and numbers as they appear in sentences."""

import difflib
import re
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from itertools import islice

# Control and direction-changing characters, which a terminal would obey rather than show.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_LONGEST_NAME = 60
_MOST_CANDIDATES = 20_000


def printable(text: str) -> str:
    """Return one line of text in which every character is only a character."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def name(label: object) -> str:
    """Return a user's label, safe to print and short enough for a sentence."""
    text = printable(str(label))
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def quoted(label: object) -> str:
    return f'"{name(label)}"'


def listing(labels: Sequence[object], joint: str = "and", most: int = 5) -> str:
    """Return "A, B and C", or "A, B and 7 more" where there are over `most`."""
    return joined([name(label) for label in labels[:most]], len(labels), joint)


def joined(shown: Sequence[str], total: int, joint: str = "and") -> str:
    """Join the phrases `shown`, which are the first of `total`."""
    parts = [*shown, f"{total - len(shown):,} more"] if total > len(shown) else list(shown)
    return f"{', '.join(parts[:-1])} {joint} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def count(number: int, one: str, many: str | None = None) -> str:
    """Return "1 seat" or "1,200 seats"."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def people(number: int) -> str:
    return count(number, "person", "people")


def ordinal(number: int) -> str:
    teen = 11 <= number % 100 <= 13
    return f"{number}{'th' if teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def amount(value: Decimal | int) -> str:
    """Return a cost in full: whole where it is whole, otherwise to two places or more."""
    whole, _, cents = f"{Decimal(value):,f}".partition(".")
    cents = cents.rstrip("0")
    return f"{whole}.{cents:0<2}" if cents else whole


def suggestion(label: object, known: Iterable[Hashable]) -> str:
    """Return ' Did you mean "…"?' where a known label is close, and otherwise nothing."""
    texts = {str(other).casefold(): other for other in islice(known, _MOST_CANDIDATES)}
    near = difflib.get_close_matches(str(label).casefold()[:200], texts, n=1)
    return f" Did you mean {quoted(texts[near[0]])}?" if near else ""
