"""A walk through all the matchings of some parts, by backtracking with no dead end.

1. Take the last person who has an option not yet tried, and keep all before them in their seats.
2. Search the residual graph for a cycle that gives them that option. With none, go back to 1.
3. Move everyone along the cycle, and let all after that person begin again from where they are.

Invariant: the seats are a member of the family, and no member is met twice. So the delay between
two is at most one search for each person.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import Ids, Ints, offsets
from popmatch.solvers.alternatives.parts import NO_LIMIT, Parts

ENDLESS = 2**62  # steps or effort

_NONE = -1
_SEARCHES, _EFFORT = 0, 1


class _State(NamedTuple):
    """The nodes are the limits, and then a sink for each part."""

    # For each person.
    start: Ints
    held: Ints
    first_held: Ints  # the option that they had when those before them last moved
    next_try: Ints
    # For each option.
    owner: Ints
    target: Ints
    # For each node.
    parent: Ints
    may_rise: Ints
    may_fall: Ints
    first_offer: Ints
    offer: Ints  # the options that lead to it, in the order of their owners
    first_child: Ints
    child: Ints  # in the order of their `latest`
    latest: Ints  # the last person with an option that leads to it, or to a child
    # The search.
    seen: Ints
    came_from: Ints
    came_by: Ints  # an option, or _NONE for the arc between a pool and its parent
    queue: Ints
    meter: Ints  # the searches begun, and the effort that is left


class Walk:
    """Stands at one member of each part. The parts must lie side by side, as `only` leaves them."""

    def __init__(self, parts: Parts) -> None:
        self.parts, self._first = parts, offsets(parts.sizes)
        limits = len(parts.parent)
        nodes = limits + parts.count
        owner = np.repeat(np.arange(len(parts.person)), parts.lengths)
        target = np.where(parts.limit == NO_LIMIT, limits + parts.part[owner], parts.limit)
        parent = np.where(parts.parent == NO_LIMIT, limits + parts.part_of_limit, parts.parent)
        latest = np.zeros(nodes, np.int64)
        np.maximum.at(latest, target, owner)
        np.maximum.at(latest, parent, latest[:limits].copy())
        self._state = _State(
            start=parts.start,
            held=parts.held.copy(),
            first_held=parts.held.copy(),
            next_try=parts.start[:-1].copy(),
            owner=owner,
            target=target.astype(np.int64),
            parent=parent.astype(np.int64),
            may_rise=parts.most - parts.load,
            may_fall=parts.load - parts.least,
            first_offer=offsets(np.bincount(target, minlength=nodes)),
            offer=np.argsort(target, kind="stable"),
            first_child=offsets(np.bincount(parent, minlength=nodes)),
            child=np.lexsort((latest[:limits], parent)),
            latest=latest,
            seen=np.zeros(nodes, np.int64),
            came_from=np.empty(nodes, np.int64),
            came_by=np.empty(nodes, np.int64),
            queue=np.empty(nodes, np.int64),
            meter=np.array([0, ENDLESS], np.int64),
        )

    @property
    def items(self) -> Ids:
        """What each person holds now."""
        return self.parts.item[self._state.held]

    @property
    def is_spent(self) -> bool:
        """Whether the effort ran out, so that a part may have members that were not reached."""
        return bool(self._state.meter[_EFFORT] <= 0)

    def advance(self) -> bool:
        """Go to the next combination of all the parts, if there is one."""
        return bool(_advance(self._state, 0, len(self.parts.person)))

    def advance_each(self, steps: Ints, effort: int = ENDLESS) -> Ints:
        """Go up to so many members on in each part, and return how many that was."""
        self._state.meter[_EFFORT] = effort
        taken = np.zeros_like(steps)
        _advance_each(self._state, self._first, steps, taken)
        return taken

    def independent_cycles(self, effort: int) -> int:
        """Count cycles of which any subset can be applied together. This ends the walk."""
        self._state.meter[_EFFORT] = effort
        return int(_pack_cycles(self._state))


@kernel
def _advance_each(state: _State, first: Ints, steps: Ints, taken: Ints) -> None:
    for part in range(len(steps)):
        while taken[part] < steps[part] and _advance(state, first[part], first[part + 1]):
            taken[part] += 1


@kernel
def _advance(state: _State, first: int, end: int) -> bool:
    for a in range(end - 1, first - 1, -1):
        # What one failed search has reached cannot lead back to this person's seat in another.
        state.meter[_SEARCHES] += 1
        while state.next_try[a] < state.start[a + 1] and state.meter[_EFFORT] > 0:
            option = state.next_try[a]
            state.next_try[a] += 1
            if option != state.first_held[a] and _find_cycle(state, a, option):
                _follow_cycle(state, a, option, False)
                for later in range(a + 1, end):
                    state.first_held[later] = state.held[later]
                    state.next_try[later] = state.start[later]
                return True
    return False


@kernel
def _pack_cycles(state: _State) -> int:
    cycles = 0
    for a in range(len(state.held) - 1, -1, -1):
        state.meter[_SEARCHES] += 1
        for option in range(state.start[a], state.start[a + 1]):
            if (
                state.meter[_EFFORT] > 0
                and option != state.held[a]
                and _find_cycle(state, a, option)
            ):
                _follow_cycle(state, a, option, True)
                cycles += 1
                break
    return cycles


@kernel
def _find_cycle(state: _State, person: int, option: int) -> bool:
    """Search breadth first from `option` to the person's seat, moving only those after them."""
    goal, search = state.target[state.held[person]], state.meter[_SEARCHES]
    done, size = 0, _visit(state, 0, state.target[option], _NONE, _NONE)
    state.meter[_EFFORT] -= 1
    while done < size and state.seen[goal] != search:
        node = state.queue[done]
        done += 1
        if node < len(state.parent) and state.may_rise[node]:
            size = _visit(state, size, state.parent[node], node, _NONE)
        for i in range(state.first_offer[node + 1] - 1, state.first_offer[node] - 1, -1):
            a = state.owner[state.offer[i]]
            if a <= person or state.seen[goal] == search:
                break
            state.meter[_EFFORT] -= 1
            if state.held[a] == state.offer[i]:
                for other in range(state.start[a], state.start[a + 1]):
                    size = _visit(state, size, state.target[other], node, other)
        for i in range(state.first_child[node + 1] - 1, state.first_child[node] - 1, -1):
            if state.latest[state.child[i]] < person or state.seen[goal] == search:
                break
            state.meter[_EFFORT] -= 1
            if state.may_fall[state.child[i]]:
                size = _visit(state, size, state.child[i], node, _NONE)
    return bool(state.seen[goal] == search)


@kernel
def _visit(state: _State, size: int, node: int, before: int, option: int) -> int:
    """Queue a node unless it has been seen, and return the length of the queue."""
    state.meter[_EFFORT] -= 1
    if state.seen[node] == state.meter[_SEARCHES]:
        return size
    state.seen[node] = state.meter[_SEARCHES]
    state.came_from[node], state.came_by[node], state.queue[size] = before, option, node
    return size + 1


@kernel
def _follow_cycle(state: _State, person: int, option: int, reserve: bool) -> None:
    """Move everyone along the cycle just found, or else keep its people and slack from others."""
    node = state.target[state.held[person]]
    state.held[person] = _NONE if reserve else option
    freed = 0 if reserve else 1
    while state.came_from[node] != _NONE:
        before, by = state.came_from[node], state.came_by[node]
        if by != _NONE:
            state.held[state.owner[by]] = _NONE if reserve else by
        elif before < len(state.parent) and state.parent[before] == node:
            state.may_rise[before] -= 1
            state.may_fall[before] += freed
        else:
            state.may_fall[node] -= 1
            state.may_rise[node] += freed
        node = before
