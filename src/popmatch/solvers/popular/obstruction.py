"""Why a seating failed: more people than the seats that they may hold (Hall's condition)."""

import numpy as np

from popmatch.core.alternating_paths import NOTHING, AlternatingPaths
from popmatch.core.lists import LEFT_OVER, UNPLACED, Ids, Ints, Lists
from popmatch.model.market import Market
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
    for person in others[: _EFFORT // len(best)]:
        best = min(best, paths.reach(person, len(best)), key=len)
    pools, people = paths.split(best)
    return np.flatnonzero(people), np.flatnonzero(pools)


def can_place_more(matching: Matching) -> bool:
    """Say whether a chain of moves leads from someone unplaced to a spare seat (Berge's lemma)."""
    problem, seats = matching.problem, matching.seats
    paths = alternating_paths(problem, problem.lists, seats)
    reached, _ = paths.split(paths.reach(np.flatnonzero(seats == UNPLACED)))
    has_spare = (problem.loads(seats) < problem.capacity) & (problem.parent[:-1] == problem.sink)
    return bool((reached & has_spare).any())


def alternating_paths(market: Market, options: Lists, seats: Ids) -> AlternatingPaths:
    items, loads = slice(market.items), market.loads(seats)
    under = np.full(market.pools + market.people, NOTHING, np.int32)
    under[items] = np.where(loads[items] > market.minimum[items], market.group, NOTHING)
    under[market.pools :] = seats
    blocker = np.full(market.pools, NOTHING, np.int32)
    blocker[items] = np.where(loads[items] < market.capacity[items], market.group, NOTHING)
    return AlternatingPaths(options, under, blocker)
