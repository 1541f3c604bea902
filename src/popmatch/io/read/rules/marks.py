"""The words and signs by which a table allows or bans a pair."""

from typing import Literal, TypeAlias

from popmatch.io.read.tables import vocabulary as v

Sense: TypeAlias = Literal["allowed", "banned"]
# A yes or a no takes its sense from the table around it. The other marks carry their own.
Mark: TypeAlias = Literal["yes", "no", "blank", "allowed", "banned"]

EXCLUDE = v.Words("exclude excludes exclusion exclusions")
_BANNING = v.Words(
    "excluded ban bans banned barred blocked forbidden prohibited ineligible unavailable conflict "
    "conflicts coi veto avoid not cannot can_t never gesperrt verboten ausschluss ausgeschlossen "
    "nicht interdit interdits exclu prohibido excluido"
)
_ALLOWING = v.Words(
    "eligible eligibility allowed permitted qualified available availability suitable ok may can "
    "erlaubt zugelassen berechtigt autorise permitido"
)
_TITLES = v.Words(
    "eligible eligibility ineligible excluded ban bans banned forbidden conflict conflicts coi "
    "must_not not_allowed allowed restrictions prerequisites availability ausschluss"
)


def is_title(title: str) -> bool:
    """Whether the name of a sheet or a file says that it limits who may have what."""
    return EXCLUDE.occur(title) or _TITLES.occur(title)


def sense_of(text: str) -> Sense | None:
    """Return what a heading such as "Must not do" or "Eligible for" says of the pairs under it."""
    if _BANNING.occur(text) or EXCLUDE.occur(text):
        return "banned"
    return "allowed" if _ALLOWING.occur(text) else None


def mark_of(cell: str) -> Mark | None:
    """Return what a cell says of its pair; `None` if it is no mark."""
    if v.means_nothing(cell):
        return "blank"
    if cell.strip() in ("✗", "✘", "❌"):
        return "banned"
    if len(v.terms(cell)) <= 3 and (sense := sense_of(cell)):
        return None if "no" in v.terms(cell) else sense  # "no conflict"
    try:
        answer = {1.0: True, 0.0: False}.get(float(cell))
    except ValueError:
        answer = v.yes_or_no(cell)
    return None if answer is None else "yes" if answer else "no"
