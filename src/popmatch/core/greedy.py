"""The greedy algorithm for a transversal matroid: load items in order, and unload none.

The sets of seats that can be filled together form a matroid (Edmonds and Fulkerson, 1965), so
loading the cheapest first gives the cheapest seating. Seats are counted, and never cloned.

1. Seat the people with one option, and then those whom that leaves with one (Karp and Sipser).
2. Take the items in order, and load each along augmenting paths until it is full or stuck.

Invariant: an item's load never falls.

This file holds step 1 and the bookkeeping. The search of step 2 is in `distance_labels`.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.distance_labels import AHEAD, BEGIN, CURRENT, HEIGHT, Graph, augment
from popmatch.core.distance_labels import NOT_STUCK as NOT_STUCK
from popmatch.core.jit import kernel, prefetch
from popmatch.core.lists import LEFT_OVER, UNPLACED, Flags, Ids, Ints, Lists

_NO_LIMIT = 2**62
_PATIENCE = 1  # nodes to visit for each option and item, before the paths count as long


class Loading(NamedTuple):
    seats: Ids  # each person's item, UNPLACED or LEFT_OVER
    stuck_at: Ids  # for each item, the step at which it could grow no more, or NOT_STUCK


class Start(NamedTuple):
    """Seats to begin from. Nobody may be forced into a `kept` item who does not hold it."""

    seats: Ids
    kept: Flags  # the items whose people keep their seats


def load_greedily(
    options: Lists,
    capacity: Ints,
    order: Ids,
    targets: Ints,
    *,
    start: Start | None = None,
    survey: bool = True,
) -> Loading:
    """Take the steps in turn: load item `order[i]` until it holds `targets[i]` people, or is stuck.

    An item may have several steps; `capacity` holds each item's last target. `UNPLACED` may be
    a step too, and takes any number. People with one option are seated first, which costs no
    step anything. Without `survey`, it ends once everyone is seated, and `stuck_at` is incomplete.
    Time is close to linear in the options, unless most augmenting paths are long.
    """
    seating = _Seating(options, capacity)
    if start is not None:
        _resume(*start, seating.movers, seating.graph)
    graph, unplaced = seating.graph, np.int32(len(capacity))
    free = np.count_nonzero(graph.held == seating.free)
    order = np.where(order == UNPLACED, unplaced, order)
    augment(graph, order, targets, _NO_LIMIT if survey else int(free), _NO_LIMIT)
    return seating.loading()


def load_in_any_order(options: Lists, capacity: Ints) -> Loading | None:
    """Return a maximum seating, or `None` if the paths prove so long that a flow is quicker."""
    seating = _Seating(options, capacity)
    in_turn = np.arange(len(capacity), dtype=np.int32)
    visits = _PATIENCE * (len(options.item) + len(capacity))
    is_done = augment(seating.graph, in_turn, capacity, _NO_LIMIT, visits)
    return seating.loading() if is_done else None


def first_come(choice: Ids, capacity: Ints) -> tuple[Ids, Ids]:
    """Give each person in turn their one choice while it has a seat. Return seats and loads."""
    seats, load = np.empty_like(choice), np.zeros(len(capacity), np.int32)
    _first_come(choice, capacity, seats, load)
    return seats, load


class _Seating:
    """Step 1. Staying unplaced is one more item, and whoever has no seat sits at the node `free`.

    The *movers* are the people with several options. Only they appear in the graph.
    """

    def __init__(self, options: Lists, capacity: Ints) -> None:
        people, lists = options.people, (options.start, options.item)
        capacity = np.append(capacity, people)
        self.free = len(capacity)
        self._seats, movers = np.empty(people, np.int32), np.empty(people, np.int32)
        load = np.zeros(self.free, np.int32)
        self.movers = movers[: _seat_the_forced(*lists, capacity, load, self._seats, movers)]
        self.graph = Graph.empty(load, len(self.movers), len(options.item))
        remaining = np.empty_like(self.movers)
        _list_movers(*lists, self.movers, remaining, self.graph)
        _peel(
            *lists, capacity, self.movers, remaining, np.empty(self.free + 1, np.int32), self.graph
        )

    def loading(self) -> Loading:
        _copy_seats(self.movers, self.graph, self._seats)
        return Loading(self._seats, self.graph.stuck_at[:-1])


@kernel
def _first_come(choice: Ids, capacity: Ints, seats: Ids, load: Ids) -> None:
    for a in range(len(choice)):
        b = seats[a] = choice[a]
        if b != UNPLACED:
            fits = load[b] < capacity[b]
            load[b] += fits
            seats[a] = b if fits else LEFT_OVER


@kernel
def _node(item: int, unplaced: int) -> int:
    return unplaced if item == UNPLACED else item


@kernel
def _seat_the_forced(
    start: Ints, item: Ids, capacity: Ints, load: Ids, seats: Ids, movers: Ids
) -> int:
    """Seat the people with one option while it has a seat. List the movers, and count them.

    The two kinds of people alternate at random, so the loop adds 0 or 1 where it might branch.
    """
    unplaced, count = len(capacity) - 1, 0
    for a in range(len(seats)):
        length = start[a + 1] - start[a]
        option = item[start[a]] if length else UNPLACED
        b = _node(option, unplaced)
        is_seated = (length == 1) & (load[b] < capacity[b])
        load[b] += is_seated
        seats[a] = option if is_seated else LEFT_OVER
        movers[count] = a
        count += length > 1
    return count


@kernel
def _list_movers(start: Ints, item: Ids, movers: Ids, remaining: Ids, graph: Graph) -> None:
    """List the movers under each of their options, by a counting sort."""
    node, listers = graph.node, graph.listers
    free = len(graph.load)
    unplaced, last = free - 1, len(item) - 1
    for p in range(len(movers)):
        begin, end = start[movers[p]], start[movers[p] + 1]
        remaining[p] = end - begin
        for e in range(begin, end):
            prefetch(node, item[min(e + 2 * AHEAD, last)])
            node[_node(item[e], unplaced), CURRENT] += 1
    total = 0
    for b in range(free + 1):
        total += node[b, CURRENT]
        node[b, BEGIN] = node[b, CURRENT] = total
        node[b, HEIGHT] = 0 if b == free else 1
    for p in range(len(movers) - 1, -1, -1):
        for e in range(start[movers[p]], start[movers[p] + 1]):
            prefetch(node, item[max(e - 4 * AHEAD, 0)])
            prefetch(listers, node[item[max(e - 2 * AHEAD, 0)], BEGIN])
            b = _node(item[e], unplaced)
            place = node[b, BEGIN] - 1
            node[b, BEGIN] = node[b, CURRENT] = place
            listers[place] = p


@kernel
def _peel(
    start: Ints, item: Ids, capacity: Ints, movers: Ids, remaining: Ids, full: Ids, graph: Graph
) -> None:
    """An item that forced people fill is lost to its other listers, who may be forced in turn.

    `remaining` counts each mover's options that are not lost, and `full` is a stack of lost items.
    """
    node, load, unplaced = graph.node, graph.load, len(capacity) - 1
    size = 0
    for b in range(len(capacity)):
        if load[b] == capacity[b]:
            full[size] = b
            size += 1
    while size:
        size -= 1
        lost = full[size]
        for i in range(node[lost, BEGIN], node[lost + 1, BEGIN]):
            p = graph.listers[i]
            remaining[p] -= 1
            if remaining[p] != 1:
                continue
            for e in range(start[movers[p]], start[movers[p] + 1]):
                b = _node(item[e], unplaced)
                if load[b] < capacity[b]:
                    graph.held[p] = b
                    load[b] += 1
                    if load[b] == capacity[b]:
                        full[size] = b
                        size += 1


@kernel
def _resume(seats: Ids, kept: Flags, movers: Ids, graph: Graph) -> None:
    for p in range(len(movers)):
        b = seats[movers[p]]
        if b >= 0 and kept[b]:
            graph.held[p] = b
            graph.load[b] += 1


@kernel
def _copy_seats(movers: Ids, graph: Graph, seats: Ids) -> None:
    free = len(graph.load)
    for p in range(len(movers)):
        b = graph.held[p]
        seats[movers[p]] = LEFT_OVER if b == free else UNPLACED if b == free - 1 else b
