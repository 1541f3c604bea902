"""What differs from the allocation that was published, and why."""

from collections.abc import Hashable

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.model.terms import Terms
from popmatch.results.table import Table


def previous_warnings(instance: Instance, terms: Terms) -> list[str]:
    """Name who and what has gone since, and who has no promise."""
    assert terms.previous is not None
    previous, notes = terms.previous, []
    if previous.left:
        left = list(previous.left)
        newcomers = [instance.people[a] for a in np.flatnonzero(previous.is_new).tolist()]
        notes.append(
            f"{words.people(len(left))} of the previous allocation {_is(len(left))} no longer "
            f"taking part: {words.listing(left)}.{words.suggestion(left[0], newcomers)}"
        )
    if previous.gone:
        items = list(dict.fromkeys(previous.gone.values()))
        holders = [instance.people[a] for a in previous.gone]
        promise = ", so no promise covers that" if terms.no_losers else ""
        notes.append(
            f"{words.listing(items)}, held by {words.listing(holders)}, {_is(len(items))} no "
            f"longer offered{promise}.{words.suggestion(items[0], instance.items)}"
        )
    spare = [a for a in terms.unpromised if _is_spare(instance, terms, a)]
    if lapsed := sorted(set(terms.unpromised) - set(spare)):
        named = [
            f"{words.name(instance.people[a])} ({_lapse(instance, terms, a)})" for a in lapsed[:5]
        ]
        notes.append(f"No promise covers {words.joined(named, len(lapsed))}.")
    if spare:
        notes.append(_spare_warning(instance, terms, spare))
    return notes


def changes_headline(terms: Terms, matching: Matching) -> str:
    assert terms.previous is not None
    previous, seats = terms.previous, matching.published
    changed, moved = int(np.count_nonzero(previous.differs(seats))), previous.moved(seats)
    if not changed:
        return "Nothing changes for anyone."
    parts = []
    if moved:
        parts.append(f"{moved:,} moved")
    if changed > moved:
        parts.append(f"{changed - moved:,} newly placed")
    return f"{words.count(changed, 'change')}: {' and '.join(parts)}."


def changes_table(instance: Instance, terms: Terms, matching: Matching) -> Table:
    assert terms.previous is not None
    previous, seats = terms.previous, matching.published
    people, items, _ = instance.texts
    why = _Why(instance, terms, matching)

    def before(a: int) -> str | None:
        return str(previous.gone[a]) if a in previous.gone else [*items, None][previous.seats[a]]

    rows = [
        (people[a], before(a), None if seats[a] == UNPLACED else items[seats[a]], why.of(a))
        for a in np.flatnonzero(previous.differs(seats)).tolist()
    ]
    return Table.of_rows("Changes", ("person", "from", "to", "why"), rows)


class _Why:
    def __init__(self, instance: Instance, terms: Terms, matching: Matching) -> None:
        assert terms.previous is not None
        self.instance, self.terms, self.matching = instance, terms, matching
        self.previous, problem = terms.previous, matching.problem
        self.rank_before = problem.lists.ranks_of(terms.previous.seats)
        self.is_shut = problem.shut
        self.is_full = problem.reach(problem.loads(matching.seats) >= problem.capacity)

    def of(self, a: int) -> str:
        if a in self.instance.pinned:
            return "pinned"
        held, now = int(self.previous.seats[a]), self._holding(a)
        if a in self.previous.gone:
            return f"{words.name(self.previous.gone[a])} has gone; now {now}"
        if held == UNPLACED:
            return f"{'new' if self.previous.is_new[a] else 'had no seat'}; now {now}"
        if not self.rank_before[a] or self.is_shut[held]:
            return f"{_lapse(self.instance, self.terms, a)}; now {now}"
        before, after = self.rank_before[a], self.matching.ranks[a]
        if after == before:
            return "an equal choice, so that the other changes fit"
        if 0 < after < before:
            return f"up from {words.ordinal(before)} choice to {words.ordinal(after)}"
        fall = f"down from {words.ordinal(before)} choice to {now}"
        return f"{fall}; {_name(self.instance, held)} is full" if self.is_full[held] else fall

    def _holding(self, a: int) -> str:
        if rank := self.matching.ranks[a]:
            return f"{words.ordinal(rank)} choice"
        return "no seat" if self.matching.published[a] == UNPLACED else "a spare seat, not chosen"


def _spare_warning(instance: Instance, terms: Terms, holders: list[int]) -> str:
    who = words.listing([instance.people[a] for a in holders])
    sentences = [f"{who} had a seat that is not on their list, and no promise covers that."]
    if terms.fill:
        sentences.append("They keep it while it is spare, unless they get a choice.")
    else:
        sentences.append("To let people keep spare seats, give spare seats again.")
    if not instance.market.lists.lengths[holders].all():
        sentences.append("If someone has left, take them off any roster too.")
    return " ".join(sentences)


def _is_spare(instance: Instance, terms: Terms, a: int) -> bool:
    """Whether what someone held is not on their list, but may still be given as a spare seat."""
    assert terms.previous is not None
    held, lists = int(terms.previous.seats[a]), instance.market.lists
    is_closed = held in terms.cancelled or held in instance.excluded.items_of(a)
    return not is_closed and held not in lists.item[lists.span(a)]


def _lapse(instance: Instance, terms: Terms, a: int) -> str:
    """Say why what someone held is no longer one of their options."""
    assert terms.previous is not None
    held, market = int(terms.previous.seats[a]), instance.market
    name = _name(instance, held)
    if held in terms.cancelled:
        return f"{name} is cancelled"
    if held in instance.excluded.items_of(a):
        return f"excluded from {name}"
    if held not in market.lists.item[market.lists.span(a)]:
        return f"{name} is not on their list"
    return f"{name} has no seats" if market.shut[held] else f"pinned people fill {name}"


def _name(instance: Instance, item: int) -> str:
    label: Hashable = instance.items[item]
    return words.name(label)


def _is(number: int) -> str:
    return "is" if number == 1 else "are"
