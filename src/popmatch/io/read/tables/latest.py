"""Which of a person's rows was sent last."""

from collections.abc import Sequence
from datetime import datetime

from popmatch import words
from popmatch.errors import Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import times
from popmatch.io.read.tables.columns import Column, profile
from popmatch.io.read.tables.register import Register

_BY_POSITION = (
    Remedy("Keep each person's last row", {"duplicates": "last"}),
    Remedy("Keep the first", {"duplicates": "first"}),
)


def latest_rows(
    sheet: Sheet, columns: Sequence[Column], repeated: list[list[int]], order: str | None, log: Log
) -> list[int]:
    """Return the latest row of each group. `order` is that of day and month, if known."""
    if (column := _timestamps(sheet, columns)) is None:
        cause = "no column holds a date and time, so the latest row cannot be told."
        raise log.fatal(cause, *_BY_POSITION, place=sheet.place)
    cells = sheet.column(column)
    moments = {
        way: {cell: times.moment(cell, way) for cell in set(cells)}
        for way in ([order] if order else times.ORDERS)
    }
    # A date such as 25/3 on anyone's row tells the order for the whole column.
    unread = {way: sum(time is None for time in found.values()) for way, found in moments.items()}
    winners = {}
    for way in (way for way in moments if unread[way] == min(unread.values())):
        sent = {
            row: _required(moments[way][cells[row]], sheet, row, column, log)
            for rows in repeated
            for row in rows
        }
        winners[way] = [max(reversed(rows), key=sent.__getitem__) for rows in repeated]
    kept, *others = winners.values()
    if others and others[0] != kept:
        one, other = next(pair for pair in zip(kept, others[0], strict=True) if pair[0] != pair[1])
        raise log.fatal(
            f"{words.quoted(cells[one])} is later than {words.quoted(cells[other])} if the day "
            "comes first, and earlier if the month does.",
            Remedy("Read the day first", {"date_order": "day-first"}),
            Remedy("Read the month first", {"date_order": "month-first"}),
            place=sheet.at(one, column),
        )
    for rows, row in zip(repeated, kept, strict=True):
        if len(tied := [other for other in rows if sent[other] == sent[row]]) > 1:
            place = f"{sheet.place}, {sheet.rows(tied)}"
            log.warn("these have the same time, so the lowest was taken as latest.", place=place)
            break
    log.note("Latest", f"by {sheet.heading(column)}")
    return kept


def sending_times(register: Register) -> dict[str, str]:
    """Return each person's timestamp as it came, if the table has any."""
    column = _timestamps(register.sheet, profile(register.sheet))
    return {} if column is None else register.joined([column])


def _timestamps(sheet: Sheet, columns: Sequence[Column]) -> int | None:
    """Of a form's times, take the one at which it was finished: the latest that rows have."""

    def merit(column: Column) -> tuple[bool, bool, datetime]:
        top = column.cells[0]
        time = times.moment(top, "day-first") or times.moment(top, "month-first") or datetime.min
        return column.mostly(times.has_clock), 2 * column.filled > len(sheet), time

    dated = [column for column in columns if column.mostly(times.is_time)]
    return max(dated, key=merit).number if dated else None


def _required(time: datetime | None, sheet: Sheet, row: int, column: int, log: Log) -> datetime:
    if time is None:
        cell = sheet.row(row)[column]
        raise log.fatal(
            f"{words.quoted(cell) if cell else 'a blank'} is not a date, so the latest row cannot "
            "be told.",
            "Correct it",
            *_BY_POSITION,
            place=sheet.at(row, column),
        )
    return time
