"""Numbers as they are typed: 12,5 or $1,250.00 or 1 250 €."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache

from popmatch.errors import Remedy
from popmatch.io.read.problems import Log
from popmatch.words import quoted

_SIGNS = "$€£¥₹₩₽₺₪¢"
_CURRENCY = (
    rf"(?:US|[ACRS]|AU|CA|NZ|HK)?[{_SIGNS}]|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|INR|SEK|NOK|DKK|PLN"
    r"|CZK|[kK]r\.?|Fr\.|Rs\.?|zł|Kč|[eE]uros?"
)
_NUMBER = re.compile(
    rf"'?(?P<sign>[-+]?)(?:{_CURRENCY})? ?(?P<inner>-?)(?P<digits>[0-9.,][0-9.,' ]{{0,99}}?)"
    rf"(?P<power>[eE][-+]?[0-9]{{1,3}})?(?:[.,]-)? ?(?:{_CURRENCY}|(?P<percent>%))?"
)
_GROUPED = r"[1-9][0-9]{0,2}(?:(?:[%s' ][0-9]{2,3})*[%s' ][0-9]{3})|[0-9]*"
_FORMS = {
    "point": re.compile(rf"({_GROUPED % (',', ',')})(?:\.([0-9]*))?"),
    "comma": re.compile(rf"({_GROUPED % ('.', '.')})(?:,([0-9]+))?"),
}


@lru_cache(maxsize=1 << 16)
def readings(cell: str) -> dict[str, Decimal]:
    """Return the cell's value under each decimal mark that it could be written with."""
    plain = unicodedata.normalize("NFKC", cell).strip().replace("−", "-").replace("’", "'")
    found = {}
    if number := _NUMBER.fullmatch(plain):
        sign = "-" if "-" in number["sign"] + number["inner"] else ""
        power = "e-2" if number["percent"] else number["power"] or ""
        for mark, form in _FORMS.items():
            if (parts := form.fullmatch(number["digits"])) and any(parts.groups()):
                whole = re.sub("[^0-9]", "", parts[1])
                found[mark] = Decimal(f"{sign}{whole}.{parts[2] or ''}{power}")
    return found


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(readings(cell))


def is_money(cell: str) -> bool:
    return is_number(cell) and re.search(_CURRENCY, cell) is not None


def parse(
    cells: Sequence[str],
    decimal: str | None,
    place: Callable[[int], str],
    log: Log,
    *,
    points: bool,
    whole: bool = False,
) -> list[Decimal | None]:
    """Return the values of cells that belong together; `None` for what is no number.

    A cell such as 1,250 follows `decimal`, or else the cells beside it. Failing that, it is a
    question, unless the file has decimal `points` and the cell agrees with them beyond doubt.
    """
    options = list(map(readings, cells))
    evidence = {mark for found in options if len(found) == 1 for mark in found}
    mark = decimal or (evidence.pop() if len(evidence) == 1 else None)
    for i, (cell, found) in enumerate(zip(cells, options, strict=True)):
        if mark is not None:
            break
        if len(set(found.values())) < 2:
            continue
        if whole:
            doubtful = "." in cell or not points
        else:
            doubtful = not points or ("," in cell and not re.search("[$£]", cell))
        if doubtful:
            point, comma = (f"{found[name].normalize():f}" for name in _FORMS)
            log.problem(
                f"{place(i)}: {quoted(cell)} could be {point} or {comma}.",
                Remedy(f"Read it as {point}", {"decimal": "point"}),
                Remedy(f"Read it as {comma}", {"decimal": "comma"}),
            )
            mark = max(found, key=found.__getitem__)  # whole, so that it causes no second problem
    return [found.get(mark or "point", next(iter(found.values()), None)) for found in options]
