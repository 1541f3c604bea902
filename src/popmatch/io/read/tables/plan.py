"""Which columns of a table of preferences are read, and as what."""

from collections.abc import Sequence
from typing import NamedTuple

from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.preview import IGNORED, Preview, Recasts
from popmatch.io.read.tables.columns import Column, address, addresses

LAYOUTS = {
    "choices": "a column for each choice",
    "grid": "a column for each item",
    "long": "a row for each person and item",
    "ranking": "a ranking in one cell",
}
_ROLES = {"choices": "choice", "grid": "item", "long": "item", "ranking": "ranking"}
_GRADE = "rank or score"
_MOST_GRADES = 7  # words on a scale


class Plan(NamedTuple):
    layout: str
    names: list[Column]
    choices: list[Column]  # in the long layout: the item, then any rank or score
    ignored: list[Column]
    rivals: Sequence["Plan"] = ()  # the other plausible readings, best first


def possible_grades(found: Plan) -> list[Column]:
    """Return the ignored columns that may grade a row's one item, in words that we do not know."""
    if len(found.choices) > 1:
        return []
    later = [c for c in found.ignored if c.number > found.choices[0].number]
    return [c for c in later if 1 < len(set(c.cells)) <= _MOST_GRADES and not (c.aside or c.times)]


def settings_of(sheet: Sheet, found: Plan) -> dict[str, object]:
    """Return the options that ask for exactly this plan."""
    return {
        "layout": found.layout,
        "choice_columns": addresses(sheet, [c.number for c in found.choices]),
        "name_column": ",".join(address(sheet, c.number) for c in found.names) or "none",
    }


def preview(sheet: Sheet, found: Plan) -> Preview:
    """Show each column as the name, a choice, an item, a rank or score, or ignored."""
    names, chosen = ([c.number for c in columns] for columns in (found.names, found.choices))
    roles = dict.fromkeys(names, "name") | dict.fromkeys(chosen, _ROLES[found.layout])
    if found.layout == "long":
        roles |= dict.fromkeys(chosen[1:], _GRADE)

    def settings(names: list[int], chosen: list[int]) -> dict[str, object]:
        return {
            "name_column": ",".join(address(sheet, c) for c in names) or None,
            "choice_columns": addresses(sheet, chosen),
            "layout": found.layout if found.choices and chosen else None,
        }

    def recasts(column: int) -> Recasts:
        other_names, others = ([c for c in part if c != column] for part in (names, chosen))
        ways = {"name": settings([column], others), IGNORED: settings(other_names, others)}
        if names == [column]:
            ways[IGNORED]["name_column"] = "none"
        if found.layout == "long":
            ways["item"] = settings(other_names, [column, *(c for c in chosen[1:] if c != column)])
            if chosen[0] != column:
                ways[_GRADE] = settings(other_names, [chosen[0], column])
        elif found.layout == "ranking":
            ways["ranking"] = settings(other_names, [column])
        else:
            place = sum(c < column for c in others)
            ways[_ROLES[found.layout]] = settings(
                other_names, [*others[:place], column, *others[place:]]
            )
        if chosen == [column]:  # with no columns named, the same one would be found again
            del ways[IGNORED]
        return {role: way for role, way in ways.items() if role != roles.get(column, IGNORED)}

    return Preview.of(sheet, roles, recasts)
