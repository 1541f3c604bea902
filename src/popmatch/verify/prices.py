"""The certificate of a popular matching: a price for each pool.

An allowed matching is popular exactly when there are prices such that:

1. A pool dearer than its parent is full, and one that is cheaper is at its minimum.
2. Whoever holds b has `price(c) - price(b) >= weight * vote(c, b)` for each of their options c.

Summed over everyone, these say that no allowed rival wins. Checking them is one pass.
"""

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import LAST, UNPLACED, Flags, Ids, Ints
from popmatch.errors import ProofError
from popmatch.model.matching import Duals, Matching
from popmatch.model.problem import Problem


def require_popular(matching: Matching) -> None:
    duals = matching.duals
    if duals is None or not proves_popular(matching.problem, matching.seats, duals):
        raise ProofError("popmatch found a matching that fails its certificate. Please report it.")


def proves_popular(problem: Problem, seats: Ids, duals: Duals) -> bool:
    """Say whether `seats` is an allowed matching, and `duals` show it to be popular."""
    if seats.min(initial=0) < UNPLACED or seats.max(initial=UNPLACED) >= problem.items:
        return False
    load = pool_loads(problem, seats)
    least, most = problem.bounds
    if ((load < least) | (load > most)).any():
        return False
    if ((duals > 0) & (load < most)).any() or ((duals < 0) & (load > least)).any():
        return False

    price = np.append(duals[: problem.items], duals[UNPLACED])
    grouped = np.flatnonzero(problem.group >= 0)
    price[grouped] += duals[problem.group[grouped]]
    price[:-1][out_of_stock(problem)] = np.iinfo(price.dtype).max // 2  # so it tempts nobody
    voters = problem.weight, problem.promised, seats
    return bool(_nobody_objects(*problem.lists.arrays, *voters, price, int(price.min())))


def pool_loads(problem: Problem, seats: Ids) -> Ints:
    """Return how many people each pool holds, and last how many have no seat."""
    load = np.roll(np.bincount(np.maximum(seats, UNPLACED) + 1, minlength=problem.pools + 1), -1)
    grouped = np.flatnonzero(problem.group >= 0)
    np.add.at(load, problem.group[grouped], load[grouped])
    return load


def out_of_stock(problem: Problem) -> Flags:
    empty: Flags = problem.capacity == 0
    grouped = np.flatnonzero(problem.group >= 0)
    empty[grouped] |= empty[problem.group[grouped]]
    return empty[: problem.items]


@kernel
def _nobody_objects(
    start: Ints,
    item: Ids,
    rank: Ids,
    weight: Ints,
    promised: Flags,
    seats: Ids,
    price: Duals,
    cheapest: int,
) -> bool:
    for a in range(len(seats)):
        held, own_rank = seats[a], LAST
        for e in range(start[a], start[a + 1]):
            if item[e] == held:
                own_rank = rank[e]
                break
        if own_rank == LAST and (held != UNPLACED or promised[a]):
            return False
        paid, votes = np.int64(price[held]), weight[a]
        if held != UNPLACED and not promised[a] and price[UNPLACED] - paid < -votes:
            return False
        for e in range(start[a], start[a + 1]):
            if rank[e] < own_rank:
                needed = votes
            elif rank[e] == own_rank:
                needed = 0
            elif cheapest - paid < -votes:
                needed = -votes
            else:
                break  # nothing worse is cheap enough to tempt
            if price[item[e]] - paid < needed:
                return False
    return True
