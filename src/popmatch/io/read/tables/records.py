"""What the tables of items and of groups share: a name on each row, and figures beside it."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from popmatch import words
from popmatch.errors import Blank, InputError, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.preview import IGNORED, Preview, Recasts
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import numbers
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, address, headings
from popmatch.io.read.tables.names import tidy
from popmatch.model import figures

_FREE = v.Words("free gratis gratuit kostenlos")


def named_rows(sheet: Sheet, column: int, log: Log) -> tuple[Sheet, dict[str, list[int]]]:
    """Return the rows that have a name, and the rows of each name."""
    nameless = sheet.codes[:, column] == 0
    if nameless.any():
        skipped = words.count(int(nameless.sum()), "row")
        log.warn(f"{sheet.at(int(nameless.argmax()), column)}: skipped {skipped} with no name.")
        sheet = sheet.take(~nameless)
    rows = defaultdict(list)
    for row, name in enumerate(tidy(sheet.column(column))):
        rows[name].append(row)
    return sheet, rows


def read_figures(
    sheet: Sheet,
    column: int | None,
    decimal: str | None,
    log: Log,
    *,
    whole: bool,
    option: str | None = None,
    standby: int | Decimal | None = None,
) -> list[int | Decimal | None]:
    """Return a count or a cost for each row; `None` for a blank.

    A cell that is no number is a problem, unless `option` has been set to `standby`.
    """
    if column is None:
        return [None] * len(sheet)
    texts, which = sheet.distinct(sheet.codes[:, column])

    def place(text: int) -> str:
        return "" if log.full else sheet.at(int((which == text).argmax()), column)

    values = numbers.parse(texts, decimal, place, log, points=sheet.points, whole=whole)
    found: list[int | Decimal | None] = [None] * len(texts)
    for i, (text, value) in enumerate(zip(texts, values, strict=True)):
        if value is not None:
            try:
                found[i] = (figures.whole if whole else figures.cost)(value, ": this")
            except InputError as error:
                log.problem(f"{place(i)}{error}")
        elif not whole and _FREE.are(text):
            found[i] = 0
        elif whole and option is None and v.means_nothing(text):
            continue  # a dash for no minimum
        elif text and standby is not None:
            log.warn(
                f"{place(i)}: {words.quoted(text)} was read as {standby}, the figure given for all."
            )
        elif text:
            offers = _offers(option, values) if option else []
            log.problem(f"{place(i)}: {words.quoted(text)} is not a number.", "Correct it", *offers)
    return [found[i] for i in which.tolist()]


def read_flags(sheet: Sheet, column: int, log: Log) -> list[bool | None]:
    """Return a yes or a no for each row; `None` for a blank."""
    texts, which = sheet.distinct(sheet.codes[:, column])
    flags = list(map(v.yes_or_no, texts))
    for i, text in enumerate(texts):
        if flags[i] is None and not v.means_nothing(text):
            place = sheet.at(int((which == i).argmax()), column)
            log.problem(f"{words.quoted(text)} is neither yes nor no.", "Correct it", place=place)
    return [flags[i] for i in which.tolist()]


def _offers(option: str, values: Sequence[Decimal | None]) -> list[Remedy]:
    """Offer the figures at the two ends of what is plausible."""
    sound = [value for value in values if value is not None and 0 <= value < 10**9]
    ends = dict.fromkeys([Decimal(0), round(max(sound, default=Decimal(1)), 6).normalize()])
    offers = [
        Remedy(
            f"Take all such as {end:f}", {option: int(end) if option == "copies" else f"{end:f}"}
        )
        for end in ends
    ]
    return [*offers, Remedy("Give them another figure", {option: Blank("N")})]


def warn_of_conditions(sheet: Sheet, ignored: list[Column], log: Log) -> None:
    """Name the unused columns that seem to say who may have a thing, or when it is held."""

    def limits(column: Column) -> bool:
        timed = v.PERIOD.occur(column.header) and len(set(column.cells)) > 1
        headed = any(kind.occur(column.header) for kind in (v.CONDITION, v.TRAIT, v.CONFLICT))
        bounded = column.numeric and v.bound(column.header) is not None
        answers = {v.yes_or_no(cell) for cell in set(column.cells)}
        flags = None not in answers and (len(answers) > 1 or column.filled < len(sheet))
        status = v.STATUS.occur(column.header) and len(set(column.cells)) > 1
        return (
            timed or headed or bounded or flags or status or any(map(v.CLOSED.occur, column.cells))
        )

    if unused := [column.number for column in ignored if column.cells and limits(column)]:
        log.warn(
            f"column {headings(sheet, unused, 5)} may limit who can have what, and was not used.",
            Remedy("Give the pairs that are not allowed", {"exclude": Blank("FILE")}),
            place=sheet.place,
        )


def preview(
    sheet: Sheet, roles: dict[str, int], possible: Sequence[str], option: str, needed: Sequence[str]
) -> Preview:
    """Show a table whose `option` gives a column any of the `possible` roles, as ROLE=COLUMN."""
    role_at = {column: role for role, column in roles.items()}

    def recasts(column: int) -> Recasts:
        own = role_at.get(column)
        if own in needed:  # it keeps that role until another column is given it
            return {}
        freed = (f"{own}=",) if own else ()
        ways = {role: (*freed, f"{role}={address(sheet, column)}") for role in possible}
        ways[IGNORED] = freed
        return {role: {option: way} for role, way in ways.items() if role != (own or IGNORED)}

    return Preview.of(sheet, role_at, recasts)


def describe(sheet: Sheet, roles: dict[str, int], columns: list[Column]) -> str:
    """Say which column has each role, and which have none."""
    parts = [", ".join(f"{role} in {sheet.heading(column)}" for role, column in roles.items())]
    if ignored := [c.number for c in columns if c.number not in roles.values()]:
        parts.append(f"ignored {headings(sheet, ignored)}")
    return f"{sheet.place} ({sheet.form}): {'; '.join(parts)}"
