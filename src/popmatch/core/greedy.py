"""The greedy algorithm for a transversal matroid: load items in order, and unload none.

The sets of seats that can be filled together form a matroid (Edmonds and Fulkerson, 1965), so
loading the cheapest first gives the cheapest seating. Seats are counted, and never cloned.

1. Seat the people with one option, and then those whom that leaves with one (Karp and Sipser).
2. Take the items in order, and load each along augmenting paths until it is full or stuck.

Invariant: an item's load never falls, and its height never exceeds its distance to a free person.

Step 2 is the shortest augmenting path method with distance labels (Ahuja and Orlin, 1991).
An item grows by taking a person: one who is free, or one whose item can take another in turn.
Each item keeps a *height*, a lower bound on the length of its shortest such chain. Heights only
rise, so they last from one search to the next, and a depth-first walk downhill finds a chain
without looking at anything twice. When the walk fails, A* lifts the heights in one go, or shows
that no chain exists, in which case all that it reached is stuck for good. A* pays for every fan of
an item again, where the walk does not, so it leaves crowded items to the walk at first.
"""

from typing import NamedTuple

import numpy as np

from popmatch.core.heap import NODE_BITS, NODE_MASK, pop, push
from popmatch.core.jit import kernel, prefetch
from popmatch.core.lists import UNPLACED, Ids, Ints, Lists

NEVER = -1
_STUCK = 2**30  # the height of an item with no chain
_AHEAD = 8  # how many fans or steps to prefetch: the walk waits on memory, not on arithmetic
_CROWD = 32  # A* stops at an item with more fans; the limit grows each time that a root fails
_HEIGHT, _NEXT, _BEGIN, _MARK = range(4)  # an item's fields share a cache line


class Loading(NamedTuple):
    seats: Ids  # each person's item, UNPLACED or LEFT_OVER
    stuck_at: Ids  # for each item, the step at which it could grow no more, or NEVER


def load_greedily(
    options: Lists,
    capacity: Ints,
    order: Ids,
    targets: Ints,
    *,
    start: Ids | None = None,
    survey: bool = True,
) -> Loading:
    """Take the steps in turn: load item `order[i]` until it holds `targets[i]` people, or is stuck.

    An item may have several steps; `capacity` holds each item's last target. `UNPLACED` may be
    a step too, and takes any number. People with one option are seated first, which
    costs no step anything. `start` may seat others beforehand, in items that nobody is forced
    into. Without `survey`, it ends once everyone is seated, and `stuck_at` is incomplete. Time is
    close to linear in the options, unless most chains are long.
    """
    people = options.people
    capacity = np.append(capacity, people)
    items = len(capacity)
    seats, movers, left = (np.empty(people, np.int32) for _ in range(3))
    load = np.zeros(items, np.int32)
    node = np.zeros((items + 1, 4), np.int32)
    fans = np.empty(len(options.item) + _AHEAD, np.int32)
    graph = options.start, options.item, capacity, movers, left, load, node, fans
    movers = movers[: _index(*graph, seats)]
    held = np.full(len(movers), items, np.int32)
    stuck_at = np.full(items, NEVER, np.int32)
    stack, seen = np.empty(items + 1, np.int32), np.empty(items + 1, np.int32)
    heap = np.empty(len(fans) + 1, np.int64)
    _peel(*graph, held, stack)
    if start is not None:
        _resume(start[movers], load, held)
    wanted = len(movers) + 1 if survey else np.count_nonzero(held == items)
    order = np.where(order == UNPLACED, np.int32(items - 1), order)
    _load(order, targets, int(wanted), load, node, fans, held, stuck_at, stack, seen, heap)
    seats[movers] = held
    np.subtract(items - 2, seats, out=seats, where=seats >= items - 1)  # UNPLACED, LEFT_OVER
    return Loading(seats, stuck_at[:-1])


@kernel
def _node(item: int, nodes: int) -> int:
    """Return the node of an option. That of staying unplaced is the last."""
    return nodes - 1 if item == UNPLACED else item


@kernel
def _index(
    start: Ints,
    item: Ids,
    capacity: Ints,
    movers: Ids,
    left: Ids,
    load: Ids,
    node: Ids,
    fans: Ids,
    seats: Ids,
) -> int:
    """Seat the people with one option, and list the others, the movers, under each of theirs."""
    items, count = len(capacity), 0
    for a in range(len(seats)):
        seats[a] = items
        if start[a + 1] - start[a] == 1:
            b = _node(item[start[a]], items)
            if load[b] < capacity[b]:
                load[b] += 1
                seats[a] = b
        else:
            movers[count], left[count] = a, start[a + 1] - start[a]
            count += 1
            for e in range(start[a], start[a + 1]):
                prefetch(node, item[min(e + 2 * _AHEAD, len(item) - 1)])
                node[_node(item[e], items), _BEGIN] += 1
    total = 0
    for b in range(items + 1):
        total += node[b, _BEGIN]
        node[b, _BEGIN] = node[b, _NEXT] = total
        node[b, _HEIGHT] = b < items  # the free people sit at one more item, of height 0
    for p in range(count - 1, -1, -1):
        for e in range(start[movers[p]], start[movers[p] + 1]):
            prefetch(node, item[max(e - 4 * _AHEAD, 0)])
            prefetch(fans, node[item[max(e - 2 * _AHEAD, 0)], _NEXT])
            b = _node(item[e], items)
            node[b, _BEGIN] -= 1
            node[b, _NEXT] -= 1
            fans[node[b, _NEXT]] = p
    return count


@kernel
def _peel(
    start: Ints,
    item: Ids,
    capacity: Ints,
    movers: Ids,
    left: Ids,
    load: Ids,
    node: Ids,
    fans: Ids,
    held: Ids,
    stack: Ids,
) -> None:
    """An item that forced people fill is lost to its other fans, who may be forced in turn."""
    size = 0
    for b in range(len(capacity)):
        stack[size] = b
        size += load[b] == capacity[b]
    while size:
        size -= 1
        for p in fans[node[stack[size], _BEGIN] : node[stack[size] + 1, _BEGIN]]:
            left[p] -= 1
            if left[p] == 1:
                for e in range(start[movers[p]], start[movers[p] + 1]):
                    b = _node(item[e], len(capacity))
                    if load[b] < capacity[b]:
                        held[p] = stack[size] = b
                        load[b] += 1
                        size += load[b] == capacity[b]


@kernel
def _resume(seats: Ids, load: Ids, held: Ids) -> None:
    for p in range(len(seats)):
        if seats[p] >= 0:
            held[p] = seats[p]
            load[seats[p]] += 1


@kernel
def _load(
    order: Ids,
    targets: Ints,
    wanted: int,
    load: Ids,
    node: Ids,
    fans: Ids,
    held: Ids,
    stuck_at: Ids,
    stack: Ids,
    seen: Ids,
    heap: Ints,
) -> None:
    for step in range(len(order)):
        root = stack[0] = order[step]
        if step + 3 * _AHEAD < len(order):
            prefetch(node, order[step + 3 * _AHEAD])
            prefetch(load, order[step + 3 * _AHEAD])
            prefetch(fans, node[order[step + 2 * _AHEAD], _NEXT])
            prefetch(held, fans[node[order[step + _AHEAD], _NEXT]])
        depth, crowd = 0, _CROWD
        while wanted and load[root] < targets[step] and node[root, _HEIGHT] != _STUCK:
            b = stack[depth]
            e, end, below = node[b, _NEXT], node[b + 1, _BEGIN], node[b, _HEIGHT] - 1
            while e < end:
                prefetch(held, fans[e + _AHEAD])
                if node[held[fans[e]], _HEIGHT] == below:
                    break
                e += 1
            node[b, _NEXT] = e
            if e == end:
                node[b, _HEIGHT] += 1
                node[b, _NEXT] = node[b, _BEGIN]
                if depth:
                    depth -= 1
                else:
                    _lift(root, step, crowd, node, fans, held, stuck_at, seen, heap)
                    crowd *= 8
            elif below:
                depth += 1
                stack[depth] = held[fans[e]]
            else:
                for level in range(depth + 1):
                    held[fans[node[stack[level], _NEXT]]] = stack[level]
                load[root] += 1
                wanted -= 1
                depth, crowd = 0, _CROWD


@kernel
def _lift(
    root: int,
    step: int,
    crowd: int,
    node: Ids,
    fans: Ids,
    held: Ids,
    stuck_at: Ids,
    seen: Ids,
    heap: Ints,
) -> None:
    """Raise heights until a chain runs downhill from `root`, or mark all it reaches as stuck.

    `_MARK` holds one more than the hops from `root`, and 0 outside a search.
    """
    seen[0], reached = root, 1
    node[root, _MARK] = 1
    heap[0], size = node[root, _HEIGHT] << NODE_BITS | root, 1
    shortest = _STUCK
    while size and heap[0] >> NODE_BITS < shortest:
        key, size = heap[0], pop(heap, size)
        b = key & NODE_MASK
        hops = node[b, _MARK]
        if key >> NODE_BITS > hops - 1 + node[b, _HEIGHT]:
            continue
        if node[b + 1, _BEGIN] - node[b, _BEGIN] > crowd and b != root:
            shortest = key >> NODE_BITS  # no chain is shorter
            break
        for e in range(node[b, _BEGIN], node[b + 1, _BEGIN]):
            prefetch(held, fans[e + _AHEAD])
            c = held[fans[e]]
            height = node[c, _HEIGHT]
            if height == 0:
                shortest = hops
                break
            if height != _STUCK and not 0 < node[c, _MARK] <= hops + 1:
                if node[c, _MARK] == 0:
                    seen[reached] = c
                    reached += 1
                node[c, _MARK] = hops + 1
                size = push(heap, size, (hops + height) << NODE_BITS | c)
    for i in range(reached):
        b = seen[i]
        if shortest == _STUCK:
            node[b, _HEIGHT] = _STUCK
            stuck_at[b] = step
        elif shortest - node[b, _MARK] + 1 > node[b, _HEIGHT]:
            node[b, _HEIGHT] = shortest - node[b, _MARK] + 1
            node[b, _NEXT] = node[b, _BEGIN]
        node[b, _MARK] = 0
