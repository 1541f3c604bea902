"""The proof that a plain problem has no popular matching.

1. The solver's matching of first choices is maximum, and its contested pools are exactly those
   from which no chain of moves leads to a spare seat. So they prove every popular matching.
2. With those contested, each person of the obstruction must hold one of its items.
3. Its pools have fewer seats than it has people.
"""

import numpy as np
from numpy.typing import NDArray

from popmatch.core.jit import kernel
from popmatch.core.lists import LAST, Flags, Ids, Ints
from popmatch.core.threads import in_parts
from popmatch.errors import ProofError
from popmatch.model.matching import FirstRound, Obstruction
from popmatch.model.problem import Problem
from popmatch.verify.prices import out_of_stock, pool_loads

_UNCONTESTED, _CONTESTED, _OUT_OF_STOCK = 0, 1, 2
_NONE = -1


def require_obstruction(found: Obstruction) -> None:
    problem, first = found.problem, found.first_round
    if not proves_contested(problem, first):
        raise ProofError("popmatch found contested items that fail their check. Please report it.")
    if not _outnumber(problem, first.contested, found.people, found.pools):
        raise ProofError("popmatch found an obstruction that does not hold. Please report it.")


def proves_contested(problem: Problem, first: FirstRound) -> bool:
    """Say whether the seats of the first round show its contested set to be the right one."""
    pools, items = problem.pools, problem.items
    if first.seats.max(initial=_NONE) >= items:
        return False
    load, shut = pool_loads(problem, first.seats)[:pools], out_of_stock(problem)
    if (load > problem.capacity).any():
        return False

    # An arc says that its tail can take one more person if its head can.
    tail, head = (np.empty(len(problem.lists.item), np.int32) for _ in range(2))
    wanted = np.zeros(items, np.bool_)
    moves = _moves(*problem.lists.arrays, shut, first.seats, tail, head, wanted)
    if moves == _NONE:
        return False
    has_spare, grouped = load < problem.capacity, np.flatnonzero(problem.group >= 0)
    up, down = grouped[has_spare[grouped]], grouped[load[grouped] > 0]
    tail = np.concatenate([tail[:moves], up, problem.group[down]], dtype=np.int32)
    head = np.concatenate([head[:moves], problem.group[up], down], dtype=np.int32)
    has_slack = has_spare
    has_slack[grouped] = False
    if len(tail):
        scratch = np.full(pools, _NONE), np.empty(len(tail), np.int64), np.empty(pools, np.int32)
        _spread(tail, head, has_slack, *scratch)

    contested = ~has_slack & (problem.capacity > 0)
    contested[grouped] &= has_slack[problem.group[grouped]]
    is_maximum = not (wanted & has_slack[:items]).any()
    return is_maximum and np.array_equal(contested, first.contested)


def _outnumber(problem: Problem, contested: Flags, people: Ints, pools: Ints) -> bool:
    """Say whether, with these pools contested, `people` need more seats than `pools` can give."""
    items, group, capacity = problem.items, problem.group, problem.capacity
    named = np.zeros(problem.pools, np.bool_)
    named[pools] = True
    # A contested item is full, whoever fills it, so its group has that much less for the others.
    reserved = contested[:items] & (group >= 0)
    limited = named[group] & (group >= 0)
    supply = capacity[:items][named[:items] & (reserved | ~limited)].sum()
    supply += capacity[items:][named[items:]].sum()
    supply -= capacity[:items][reserved & limited].sum()

    state = (contested[:items] | (contested[group] & (group >= 0))).view(np.uint8)
    state[out_of_stock(problem)] = _OUT_OF_STOCK

    def are_confined(part: slice) -> bool:
        return _confined(*problem.lists.arrays, state, people[part], named)

    distinct = bool((people[:-1] < people[1:]).all())
    return distinct and supply < len(people) and all(in_parts(len(people), are_confined))


@kernel
def _moves(
    start: Ints, item: Ids, rank: Ids, shut: Flags, seats: Ids, tail: Ids, head: Ids, wanted: Flags
) -> int:
    """List the moves between first choices, and mark the first choices of those with no seat.

    Return how many moves there are, or `_NONE` if someone's seat is no first choice.
    """
    moves = 0
    for a in range(len(seats)):
        top, is_first = LAST, seats[a] < 0
        for e in range(start[a], start[a + 1]):
            if rank[e] > top:
                break
            if shut[item[e]]:
                continue
            top = rank[e]
            if seats[a] < 0:
                wanted[item[e]] = True
            elif item[e] == seats[a]:
                is_first = True
            else:
                tail[moves], head[moves] = seats[a], item[e]
                moves += 1
        if not is_first:
            return _NONE
    return moves


@kernel
def _spread(tail: Ids, head: Ids, marked: Flags, first: Ints, following: Ints, stack: Ids) -> None:
    """Mark every node that has a path to a marked one."""
    for arc in range(len(tail)):
        following[arc] = first[head[arc]]
        first[head[arc]] = arc
    size = 0
    for node in range(len(marked)):
        if marked[node]:
            stack[size] = node
            size += 1
    while size:
        size -= 1
        arc = first[stack[size]]
        while arc != _NONE:
            if not marked[tail[arc]]:
                marked[tail[arc]] = True
                stack[size] = tail[arc]
                size += 1
            arc = following[arc]


@kernel
def _confined(
    start: Ints, item: Ids, rank: Ids, state: NDArray[np.uint8], people: Ints, named: Flags
) -> bool:
    """Say whether each of `people` must hold an item, and may hold only a named one."""
    for a in people:
        e, end = start[a], start[a + 1]
        while e < end and state[item[e]] == _OUT_OF_STOCK:
            e += 1
        first, are_firsts_named = e, True
        while e < end and state[item[e]] != _UNCONTESTED:
            is_first = (rank[e] == rank[first]) & (state[item[e]] == _CONTESTED)
            are_firsts_named &= named[item[e]] | (not is_first)
            e += 1
        if e == end:
            return False  # with nothing to fall back on, they may stay unplaced
        fallback = rank[e]
        if (fallback != rank[first]) & (not are_firsts_named):
            return False
        while e < end and rank[e] == fallback:
            if state[item[e]] == _UNCONTESTED and not named[item[e]]:
                return False
            e += 1
    return True
