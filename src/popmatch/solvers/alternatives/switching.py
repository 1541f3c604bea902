"""Parts with single seats and two options each: the switching graph of McDermid and Irving (2011).

A person is an edge between two seats, and a matching points each edge at a seat of its own. An
option under no limit is a seat that nobody else wants. A part is then either a cycle, which can be
pointed two ways, or a tree, which has one matching for each seat that may be left empty.
"""

from random import Random

import numpy as np

from popmatch.core.lists import Flags, Ints
from popmatch.solvers.alternatives.parts import NO_LIMIT, Parts

_EMPTY = -1


def is_switching(parts: Parts) -> Flags:
    """Mark the parts that are switching graphs."""
    marked = np.ones(parts.count, np.bool_)
    marked[parts.part[parts.lengths != 2]] = False
    marked[parts.part_of_limit[(parts.most > 1) | (parts.parent != NO_LIMIT)]] = False
    return marked


def switching_counts(parts: Parts) -> Ints:
    """Return how many matchings each part has, if it is a switching graph."""
    private = np.repeat(parts.part, parts.lengths)[parts.limit == NO_LIMIT]
    seats = np.append(parts.part_of_limit, private)
    must_be_held = parts.part_of_limit[parts.least > 0]
    size = np.bincount(seats, minlength=parts.count)
    may_be_empty = size - np.bincount(must_be_held, minlength=parts.count)
    return np.where(size == parts.sizes, 2, may_be_empty)


def switching_draw(parts: Parts, random: Random) -> Ints:
    """Return an option for each person, uniformly. Every part must be a switching graph."""
    is_private = parts.limit == NO_LIMIT
    seat = np.where(is_private, len(parts.most) + np.cumsum(is_private) - 1, parts.limit)
    part_of_seat = np.append(parts.part_of_limit, np.repeat(parts.part, 2)[is_private])
    may_be_empty = np.append(parts.least == 0, is_private[is_private])
    taken_by = np.full(len(part_of_seat), _EMPTY)
    taken_by[seat[parts.held]] = parts.held
    is_tree = np.zeros(parts.count, np.bool_)
    is_tree[part_of_seat[taken_by == _EMPTY]] = True

    candidates: list[list[int]] = [[] for _ in range(parts.count)]
    worth_trying = np.flatnonzero(may_be_empty | ~is_tree[part_of_seat])
    for b, part in zip(worth_trying.tolist(), part_of_seat[worth_trying].tolist(), strict=True):
        candidates[part].append(b)

    held, seat_of, option_at = parts.held.copy(), seat.tolist(), taken_by.tolist()
    for seats, tree in zip(candidates, is_tree.tolist(), strict=True):
        if not tree and random.randrange(2):
            continue
        # Whoever holds this seat moves to their other one, and so on: round, or to the empty seat.
        first = b = random.choice(seats)
        while option_at[b] != _EMPTY:
            person, side = divmod(option_at[b], 2)
            held[person] = other = 2 * person + 1 - side
            b = seat_of[other]
            if b == first:
                break
    return held
