"""The further tables that may come beside the choices.

This is the one list of them: the command line, `read` and the page all draw on it.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

File = TypeVar("File")


class Table(NamedTuple):
    name: str  # the keyword of `read` and `load`, and so the flag
    label: str  # what the page and the messages call it
    help: str
    repeatable: bool = False


TABLES = {
    table.name: table
    for table in (
        Table("items", "items", "A table of items, with their copies and costs."),
        Table(
            "groups", "group limits", "A table of groups, such as supervisors, with their limits."
        ),
        Table("pins", "fixed places", "A table of person,item: people fixed to an item."),
        Table(
            "exclude",
            "bans",
            "What people must not get: rows of person,item, a grid of eligibility, or an earlier "
            "result. May be repeated.",
            repeatable=True,
        ),
        Table("weights", "weights", "A table of person,weight: how many times a vote counts."),
        Table(
            "pair_costs",
            "pair costs",
            "What an item costs for one person: rows of person,item,cost, or a grid.",
        ),
        Table("roster", "roster", "A list of everyone. Whoever did not answer joins with no list."),
        Table(
            "late",
            "late answers",
            "More answers, each replacing that person's earlier one. May be repeated.",
            repeatable=True,
        ),
    )
}


def each_file(given: File | Sequence[File] | None) -> list[File]:
    """Return the files that were given for one table: none, one or several."""
    if isinstance(given, list | tuple):
        return list(given)
    return [] if given is None else [given]  # type: ignore[list-item]
