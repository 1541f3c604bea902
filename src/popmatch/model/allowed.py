"""Whether a user's own matching keeps the rules, and which rule it breaks."""

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED, Ids
from popmatch.errors import InputError, Remedy
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.model.pairs import ABSENT
from popmatch.model.problem import Problem
from popmatch.words import quoted


def own_matching(instance: Instance, problem: Problem, published: Ids, fill: bool) -> Matching:
    """Return the matching that gives these seats, if it keeps the rules of the market itself.

    With `fill`, a seat that its holder did not list is a spare seat.
    """
    _require_pins(instance, published)
    _require_no_exclusion(instance, published)
    seats = np.where(instance.pinned_seats == UNPLACED, published, UNPLACED)
    unlisted = (seats != UNPLACED) & (instance.market.lists.ranks_of(seats) == 0)
    if unlisted.any() and not fill:
        a = int(np.argmax(unlisted))
        raise InputError(
            f"The assignment gives {quoted(instance.people[a])} "
            f"{quoted(instance.items[seats[a]])}, which they did not list.",
            "Give them a listed item or none, or pin them to it",
            Remedy("Or count such seats as spare seats", {"fill": True}),
        )
    _require_capacity(instance, published)
    spare = np.where(unlisted, seats, UNPLACED) if fill else None
    matching = Matching(problem, np.where(unlisted, UNPLACED, seats), spare=spare)
    _require_minimums(instance, matching)
    return matching


def idle_items(instance: Instance, published: Ids) -> list[int]:
    """Return the optional items that have a minimum, and that this matching does not run."""
    market = instance.market
    idle = (market.loads(published) == 0) & (market.minimum > 0)
    return np.flatnonzero(instance.optional & idle[: market.items]).tolist()


def require_promises(instance: Instance, problem: Problem, seats: Ids) -> None:
    """A promised person's list ends at what they held, so anything else is worse."""
    losers = np.flatnonzero(problem.promised & (problem.lists.ranks_of(seats) == 0))
    if len(losers):
        assert problem.previous is not None
        a = losers[0]
        has = "nothing" if seats[a] == UNPLACED else quoted(instance.items[seats[a]])
        raise InputError(
            f"The assignment breaks the rule of no losers: {quoted(instance.people[a])} had "
            f"{quoted(instance.items[problem.previous[a]])}, and now has {has}.",
            "Give them something as good, or check without that rule",
        )


def require_most_placed(problem: Problem, seats: Ids) -> None:
    unplaced = int(np.count_nonzero(seats == UNPLACED))
    if problem.most_unplaced is not None and unplaced > problem.most_unplaced:
        everyone = problem.people + len(problem.pins)  # the pinned count as unplaced here
        raise InputError(
            "The assignment breaks the rule of placing the most: it places "
            f"{everyone - unplaced:,}, and {everyone - problem.most_unplaced:,} can be placed.",
            "Place more, or check without that rule",
        )


def _require_pins(instance: Instance, published: Ids) -> None:
    for a, b in instance.pinned.items():
        if published[a] != b:
            raise InputError(
                f"{quoted(instance.people[a])} is pinned to {quoted(instance.items[b])}, but the "
                "assignment does not give them that.",
                "Correct it, or remove the pin",
            )


def _require_no_exclusion(instance: Instance, published: Ids) -> None:
    banned = np.flatnonzero(instance.excluded.find(np.arange(len(published)), published) != ABSENT)
    if len(banned):
        a = banned[0]
        raise InputError(
            f"The assignment gives {quoted(instance.people[a])} "
            f"{quoted(instance.items[published[a]])}, from which they are excluded.",
            "Move them, or remove the exclusion",
        )


def _require_capacity(instance: Instance, published: Ids) -> None:
    market = instance.market
    loads = market.loads(published)
    overfilled = np.flatnonzero(loads > market.capacity)
    if len(overfilled):
        pool = overfilled[0]
        raise InputError(
            f"The assignment puts {words.people(loads[pool])} in {_pool(instance, pool)}, "
            f"which can take {market.capacity[pool]:,}.",
            f"Move someone, or raise its {'copies' if pool < market.items else 'limit'}",
        )


def _require_minimums(instance: Instance, matching: Matching) -> None:
    market = instance.market
    loads = market.loads(matching.everyone)
    too_few = loads < market.minimum
    too_few[idle_items(instance, matching.published)] = False
    if too_few.any():
        pool = int(np.argmax(too_few))
        aside = "" if matching.spare is None else " Spare seats count toward no minimum."
        raise InputError(
            f"The assignment puts {words.people(loads[pool])} in {_pool(instance, pool)}, "
            f"whose minimum is {market.minimum[pool]:,}.{aside}",
            "Move someone there, or lower the minimum",
        )


def _pool(instance: Instance, pool: int) -> str:
    name = quoted(instance.label(pool))
    return name if pool < len(instance.items) else f"the group {name}"
