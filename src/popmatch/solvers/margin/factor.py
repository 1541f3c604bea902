"""The unpopularity factor: the most votes that an allowed rival wins for each that it loses."""

from fractions import Fraction

import numpy as np

from popmatch.core.lists import UNPLACED
from popmatch.core.longest_path import longest_path
from popmatch.model.matching import Matching
from popmatch.solvers.margin.rival import best_rival, no_worse, tally


def factor(matching: Matching) -> int | Fraction | None:
    """Return the factor of an allowed matching, or `None` if it is infinite."""
    return _longest_chain(matching) if matching.problem.is_plain else _best_ratio(matching)


def _longest_chain(matching: Matching) -> int | None:
    """Find the factor in one pass and a sort (McCutchen).

    A rival is a set of cycles of moves, and the best ratio comes from one of them: a chain of
    promotions and moves between equals, which ends by evicting one person. So the factor is the
    length of a longest path, and is infinite where a cycle holds a promotion.
    """
    problem, seats = matching.problem, matching.seats
    parent, sink, loads = problem.parent, problem.sink, problem.loads(seats)
    held = problem.lists.standing(seats)
    moves = no_worse(problem, held)
    mover = moves.owner
    origin = np.where(seats == UNPLACED, sink, seats)[mover]
    # A pool with a spare seat can take one more without evicting, and one in use can lose one.
    spare, used = np.flatnonzero(loads < problem.capacity), np.flatnonzero(loads)
    tail = np.concatenate([origin, spare, parent[used]], dtype=np.int32)
    head = np.concatenate([moves.item, parent[spare], used], dtype=np.int32)
    gain = np.append(moves.rank < held[mover], np.zeros(len(spare) + len(used), np.bool_))
    return longest_path(sink + 1, tail, head, gain, sink)


def _best_ratio(matching: Matching) -> int | Fraction | None:
    """Find the factor by Dinkelbach's method, in a few flows.

    Count each lost vote as often as the best ratio so far. A rival that still wins has a better.
    """
    problem, seats = matching.problem, matching.seats
    ratio = Fraction(1)
    best = None
    while True:
        wins, losses = tally(problem, best_rival(problem, seats, ratio).seats, seats)
        if wins > ratio * losses:
            if not losses:
                return None
            best = ratio = Fraction(wins, losses)
        elif best is None:  # it is popular, so the factor is at most 1
            best = ratio = Fraction(0)
        else:
            return int(best) if best.denominator == 1 else best
