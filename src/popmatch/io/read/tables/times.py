"""Dates and times as forms write them, where 3/5/27 may be in March or in May."""

import re
import unicodedata
from datetime import datetime, timedelta

ORDERS = ("day-first", "month-first")

# How each month's name starts, in English and in the languages that start it otherwise.
_MONTHS = (
    "jan ene gen", "feb fev", "mar maa mrt mrz", "apr avr abr", "may mai mei mag maj",
    "jun juin giu", "jul juil lug", "aug aou ago", "sep set", "oct okt ott out", "nov",
    "dec dez dic",
)  # fmt: skip
_MONTH_OF = {start: month for month, starts in enumerate(_MONTHS, 1) for start in starts.split()}
_CLOCK = re.compile(
    r"(?<![\d+])(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d{1,9})?))?|(?<= )(\d{1,2})\.(\d\d)(?:\.(\d\d))?$"
)
_ZONE = re.compile(
    r"(?:gmt|utc|(?<=:\d\d)|(?<=\.\d{3})|(?<=[ap]m)) ?([-+])(\d\d?):?(\d\d)?(?![\d:])"
)
_MORNING = re.compile(r"(?<![a-z])a\.? ?m\b\.?(?! \d)|午前|上午|오전")
_AFTERNOON = re.compile(r"(?<![a-z])p\.? ?m\b\.?|午後|下午|오후")
_PUNCTUATED = re.compile(r"\d([-/.]) ?\d{1,2}\1 ?\d|\d ?[月월] ?\d")
_TWO_NUMBERS = re.compile(r"\d\D+\d")  # which every date has
_LONGEST = 70


def has_clock(cell: str) -> bool:
    return _CLOCK.search(cell) is not None


def is_time(cell: str) -> bool:
    return any(moment(cell, order) for order in ORDERS)


def is_before(cell: str, other: str) -> bool:
    """Whether one time is the earlier in every order of day and month that fits both."""
    pairs = [(moment(cell, order), moment(other, order)) for order in ORDERS]
    verdicts = [first < second for first, second in pairs if first and second]
    return bool(verdicts) and all(verdicts)


def moment(cell: str, order: str) -> datetime | None:
    """Return the time that a cell states, in UTC if it names an offset; `None` if it states none.

    `order` decides only where the cell does not, by a leading year or a month's name.
    """
    if len(cell) > _LONGEST or not _TWO_NUMBERS.search(cell):
        return None
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", cell))
    text = unicodedata.normalize("NFC", text).casefold().strip()
    offset = timedelta()
    if zone := _ZONE.search(text):
        offset = int(f"{zone[1]}1") * timedelta(hours=int(zone[2]), minutes=int(zone[3] or 0))
        text = text[: zone.start()]
    time = timedelta()
    if clock := _CLOCK.search(text):
        hour, minute, second = clock.groups("0")[:3] if clock[1] else clock.groups("0")[3:]
        hours = int(hour)
        if _AFTERNOON.search(text):
            hours = hours % 12 + 12
        elif _MORNING.search(text):
            hours %= 12
        time = timedelta(hours=hours, minutes=int(minute), seconds=float(second.replace(",", ".")))
        text = f"{text[: clock.start()]} {text[clock.end() :]}"
    try:
        return _day(text, order) + time - offset
    except (ValueError, OverflowError):
        return None


def _day(text: str, order: str) -> datetime:
    """Return the date in a text that has no clock. Raise `ValueError` if it has none."""
    figures = re.findall("[0-9]+", text)
    names = re.findall("[a-z]{3,}", text)
    months = [_MONTH_OF.get(name[:4]) or _MONTH_OF.get(name[:3]) for name in names]
    named = [month for month in months if month]
    if named and len(figures) == 2 and len(names) < 5:
        day, year = map(int, reversed(figures) if len(figures[0]) == 4 else figures)
        month = named[-1]  # a weekday such as "mardi" comes before it
    elif not _PUNCTUATED.search(text) or len(names) > 2:
        raise ValueError(text)
    elif len(figures) == 2:  # 8月1日
        year, month, day = 2000, *map(int, figures)
    elif len(figures[0]) == 4:
        year, month, day = map(int, figures)
    elif order == "day-first":
        day, month, year = map(int, figures)
    else:
        month, day, year = map(int, figures)
    return datetime(year + 2000 if year < 100 else year, month, day)
