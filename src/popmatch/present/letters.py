"""What goes out on publication: the sheet to mail from, and the list for the noticeboard."""

from collections import Counter
from typing import Any

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED, Ids
from popmatch.io.read.reading import Reading
from popmatch.model.market import NO_GROUP
from popmatch.model.matching import Matching
from popmatch.present.allocation import AllocationPresenter
from popmatch.present.presenter import Presenter
from popmatch.results.table import Coded, Column, Table


def letters_table(presenter: Presenter[Any], reading: Reading) -> Table:
    """Return a row for each person, placed or not. No row says anything of another person.

    It begins with `person` and `item`, so that it can be read back as an assignment.
    """
    instance, matching = presenter.instance, presenter.matching
    assert isinstance(presenter, AllocationPresenter) and matching is not None
    (people, items, _), seats = instance.texts, matching.published
    columns: dict[str, Column] = {"person": people, "item": Coded(items, seats)}
    columns |= _group_column(reading, seats)
    columns["choice"] = [_choice(matching, person) for person in range(len(people))]
    if (previous := presenter.result.terms.previous) is not None:
        columns["changed"] = Coded(["no", "yes"], previous.differs(seats).astype(np.int8))
    for kind, cells in reading.contacts.items():
        # Someone who was typed in on the page has no cells, and goes by their name.
        columns[kind] = [cells.get(a, a if kind == "name" else None) or None for a in people]
    columns["reason"] = [presenter.letter(person) for person in range(len(people))]
    return Table("Letters", columns)


def missing_emails(reading: Reading) -> list[str]:
    """Return a warning that names those whom a mailing would miss, where others have an email."""
    emails = reading.contacts.get("email")
    missed = [a for a in reading.instance.texts[0] if not emails.get(a)] if emails else []
    return [f"The letters hold no email for {words.listing(missed)}."] if missed else []


def public_table(presenter: Presenter[Any], reading: Reading) -> Table:
    """Return who has what, by name: it shows no ranking, and not who answered first.

    Spare seats are not marked, since the mark would tell everyone what that person did not choose.
    """
    assert presenter.matching is not None
    names = _public_names(reading)
    order = sorted(range(len(names)), key=lambda person: names[person].casefold())
    seats = presenter.matching.published[order]
    columns: dict[str, Column] = {
        "person": [names[person] for person in order],
        "item": Coded(presenter.instance.texts[1], seats),
    }
    return Table("Allocation", columns | _group_column(reading, seats))


def _group_column(reading: Reading, seats: Ids) -> dict[str, Column]:
    """An item table may name supervisors who have no limits, and so are no part of the market."""
    instance, names = reading.instance, reading.item_groups
    if instance.groups:
        groups, first = instance.texts[2], len(instance.items)
        pools = instance.market.group[:first].tolist()
        names = [None if pool == NO_GROUP else groups[pool - first] for pool in pools]
    if not any(names):
        return {}
    padded = [*names, *[None] * (len(instance.items) - len(names))]
    return {"group": [None if seat == UNPLACED else padded[seat] for seat in seats.tolist()]}


def _choice(matching: Matching, person: int) -> str:
    if person in matching.problem.pins:
        return "fixed in advance"
    if rank := int(matching.ranks[person]):
        return f"{words.ordinal(rank)} choice"
    return "no seat" if matching.published[person] == UNPLACED else "spare seat, not chosen"


def _public_names(reading: Reading) -> list[str]:
    """Where people go by their email, put the name in its place, unless two have that name."""
    emails, names = reading.contacts.get("email", {}), reading.contacts.get("name", {})
    bearers = Counter(names.values())

    def shown(person: str) -> str:
        name = names.get(person)
        return name if name and bearers[name] == 1 and emails.get(person) == person else person

    return [shown(person) for person in reading.instance.texts[0]]
