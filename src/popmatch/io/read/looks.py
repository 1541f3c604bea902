"""Guessing what a table holds, from its title, its headers and its cells."""

from typing import NamedTuple

from popmatch.errors import InputError
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.rules import marks
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, profile
from popmatch.io.read.tables.header import with_header
from popmatch.io.read.tables.item_roles import role_of
from popmatch.io.read.tables.layout import plan
from popmatch.io.read.tables.names import Names

WEIGHT = v.Words("weight weights weighting votes gewicht gewichtung poids peso pesos")
_LIMITS = v.Words("limits")
_TITLES = {
    "pins": v.PIN,
    "pair_costs": v.Words("pair_costs pair_cost"),
    "weights": WEIGHT,
    "roster": v.Words("roster class_list classlist enrolment enrollment klassenliste"),
}
_SAMPLE = 2000  # rows


class Look(NamedTuple):
    shape: str | None  # "prefs", "items", "groups"; or "pairs", which has one item for each person
    columns: list[Column]
    titled: str | None = None  # the rule that its title speaks of
    sheet: Sheet | None = None  # whole, and with its header still on

    @property
    def limits(self) -> bool:
        """Whether it looks as if it says who may have what."""
        marked = [c for c in self.columns if c.cells and all(map(marks.mark_of, set(c.cells)))]
        is_grid = len(marked) >= max(2, len(self.columns) - 2)
        return is_grid or any(marks.is_title(column.header) for column in self.columns)


def rule_in(title: str) -> str | None:
    """Return the table of rules that a sheet's or a file's name announces."""
    named = next((role for role, names in _TITLES.items() if names.occur(title)), None)
    return named or ("exclude" if marks.is_title(title) else None)


def look_at(whole: Sheet) -> Look:
    sheet = with_header(whole.take(slice(_SAMPLE)), Log())
    columns = [c for c in profile(sheet) if c.filled]
    return Look(_shape(sheet, columns) if columns else None, columns, rule_in(whole.title), whole)


def _shape(sheet: Sheet, columns: list[Column]) -> str | None:
    title, first = sheet.title, columns[0].header
    people = v.PERSON.occur(first) and not v.ITEM.occur(first)
    numbered = sum(v.rank_in_words(c.label) is not None for c in columns)
    figures = {role_of(c) for c in columns[1:] if not c.question} & {"copies", "cost"}
    if figures and not people and numbered < 2:
        titled = (v.GROUP.occur(title) or _LIMITS.occur(title)) and not v.ITEM.occur(first)
        has_items = any(v.ITEM.are(c.header) for c in columns[1:])
        listed = has_items and len(set(columns[0].cells)) < len(sheet)
        grouped = role_of(columns[0]) == "group" and not listed
        return "groups" if titled or grouped else "items"
    if role_of(columns[0]) == "group" and any(v.LOAD.occur(c.header) for c in columns if c.numeric):
        return "groups"
    is_about_items = v.ITEM.are(first) and (v.ITEM.occur(title) or not marks.is_title(title))
    is_named_items = v.ITEM.are(title) or is_about_items
    if is_named_items and not people and not numbered and len(columns) < 4:
        return "items"
    try:
        found = plan(sheet, None, ReadOptions(), Log())
    except InputError as error:
        asked = any(way.is_complete for finding in error.findings for way in finding.remedies)
        return "prefs" if asked and len(columns) > 2 else None
    if found.layout == "long" and found.names and found.names[0].variety == 1:
        return "pairs"  # such as a result, with the rank of each person's one item
    return "pairs" if found.layout != "ranking" and len(found.choices) == 1 else "prefs"


def settle(looks: list[Look], *, has_prefs: bool = False) -> list[str | None]:
    """Decide the roles that depend on what the other tables are.

    A grid of eligibility looks like choices. So its title counts, if another table holds those.
    """
    untitled = [look.shape for look in looks if not look.titled]
    has_prefs = has_prefs or "prefs" in untitled
    titles_count = has_prefs or "pairs" in untitled
    roles = [
        look.titled if look.titled and _follows_title(look, titles_count) else look.shape
        for look in looks
    ]
    if not has_prefs and "prefs" not in roles:
        roles = ["prefs" if role == "pairs" else role for role in roles]
    stock = [i for i, role in enumerate(roles) if role in ("items", "groups")]
    for i in stock:
        # "name, capacity" holds groups if another table has a column of those names.
        names = Names(looks[i].columns[0].cells)
        others = [c for j in stock if j != i for c in looks[j].columns[1:] if not c.numeric]
        if any(names.share(c.cells) > 0.5 for c in others) and roles.count("items") > 1:
            roles[i] = "groups"
    return roles


def _follows_title(look: Look, has_prefs: bool) -> bool:
    if look.shape in ("items", "groups"):  # "Available projects"
        return look.titled in ("pair_costs", "pins")
    return has_prefs or (look.titled == "pins" and look.shape != "prefs")
