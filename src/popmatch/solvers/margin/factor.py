"""The unpopularity factor: the most votes that a rival wins for each that it loses.

A rival is a set of cycles of moves, and the best ratio comes from one of them: a chain of
promotions and moves between equals, which ends by evicting one person (McCutchen). So the factor
is the length of a longest path, and is infinite where a cycle holds a promotion.
"""

import numpy as np

from popmatch.core.lists import UNPLACED
from popmatch.core.longest_path import longest_path
from popmatch.model.matching import Matching
from popmatch.solvers.margin.rival import no_worse


def factor(matching: Matching) -> int | None:
    """Return the factor of a matching, or `None` if it is infinite. Takes one pass and a sort."""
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
