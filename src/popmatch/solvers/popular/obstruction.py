"""Why a seating failed: more people than the seats that they may hold (Hall's condition)."""

import numpy as np

from popmatch.core.alternating_paths import AlternatingPaths
from popmatch.core.lists import LEFT_OVER, UNPLACED, Ids, Ints, Lists
from popmatch.model.market import NO_GROUP, Market
from popmatch.model.matching import Matching

_MOST_TRIES = 200
_EFFORT = 500_000  # nodes to visit in looking for a smaller set than the first


def hall_set(market: Market, options: Lists, seats: Ids) -> tuple[Ints, Ints]:
    """Return people, and pools that hold all their options and can take all of them but one.

    `seats` is a largest seating, with people left over. All that one of those can reach is such a
    set, from which nobody can be dropped. This is the smallest that several of them give.
    """
    paths = alternating_paths(market, options, seats)
    first, *others = np.flatnonzero(seats == LEFT_OVER)[:_MOST_TRIES].reshape(-1, 1)
    best = paths.reach(first)
    for person in others[: _EFFORT // (best.size + 1)]:
        other = paths.reach(person, best.size)
        if other.size < best.size:
            best = other
    pools, people = paths.marks(best)
    return np.flatnonzero(people), np.flatnonzero(pools)


def can_place_more(matching: Matching) -> bool:
    """Say whether a chain of moves leads from someone unplaced to a spare seat (Berge's lemma)."""
    problem, seats = matching.problem, matching.seats
    paths = alternating_paths(problem, problem.lists, seats)
    reached, _ = paths.marks(paths.reach(np.flatnonzero(seats == UNPLACED)))
    has_spare = (problem.loads(seats) < problem.capacity) & (problem.parent[:-1] == problem.sink)
    return bool((reached & has_spare).any())


def alternating_paths(market: Market, options: Lists, seats: Ids) -> AlternatingPaths:
    """An item with a spare seat leads on to its group, and a group to items that can lose one."""
    grouped = np.flatnonzero(market.group != NO_GROUP)
    loads = market.loads(seats)[grouped] if market.has_groups else np.zeros(0, np.int64)
    blocked = grouped[loads < market.capacity[grouped]]
    yielding = grouped[loads > market.minimum[grouped]]
    tail = np.concatenate([blocked, market.group[yielding]], dtype=np.int32)
    head = np.concatenate([market.group[blocked], yielding], dtype=np.int32)
    return AlternatingPaths(options, seats, market.pools, tail, head)
