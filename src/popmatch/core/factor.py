"""The unpopularity factor: the most votes that a rival wins for each that it loses.

A rival is a set of cycles of moves, and the best ratio comes from one of them: a chain of
promotions and moves between equals, which ends by evicting one person (McCutchen). So the factor
is the length of a longest path, and is infinite where a cycle holds a promotion.
"""

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import Flags, Ids, Ints, offsets
from popmatch.core.market import UNPLACED, Market
from popmatch.core.votes import no_worse, standing

_NEW, _DONE = 0, 2**31 - 1
_INFINITE = -1


def factor(market: Market, seats: Ids) -> int | None:
    """Return the factor of a matching, or `None` if it is infinite. Takes one pass and a sort."""
    parent, sink, loads = market.parent, market.pools, market.loads(seats)
    held = standing(market.lists, seats)
    moves = no_worse(market, held)
    mover = moves.owner
    origin = np.where(seats == UNPLACED, sink, seats)[mover]
    # A pool with room can take one more without evicting, and one in use can do with one fewer.
    roomy, used = np.flatnonzero(loads < market.capacity), np.flatnonzero(loads)
    tail = np.concatenate([origin, roomy, parent[used]])
    head = np.concatenate([moves.item, parent[roomy], used], dtype=np.int32)
    gain = np.append(moves.rank < held[mover], np.zeros(len(roomy) + len(used), np.bool_))
    order, first = np.argsort(tail), offsets(np.bincount(tail, minlength=sink + 1))
    scratch = np.zeros((4, sink + 1), np.int32)
    longest = _longest(first, head[order], gain[order], first.copy(), *scratch)
    return None if longest == _INFINITE else longest


@kernel
def _longest(
    first: Ints, head: Ids, gain: Flags, cursor: Ints, low: Ids, most: Ids, path: Ids, open_: Ids
) -> int:
    """Return the most gains on a path from the last node, by Tarjan's strong components.

    `open_` holds the nodes whose component is not complete; `low` is a place in it, from 1.
    """
    root = path[0] = open_[0] = len(low) - 1
    low[root] = depth = size = 1
    while depth:
        u = path[depth - 1]
        if cursor[u] == first[u + 1]:
            depth -= 1
            if open_[low[u] - 1] == u:
                members, size = open_[low[u] - 1 : size], low[u] - 1
                for v in members:
                    most[u] = max(most[u], most[v])
                for v in members:
                    most[v], low[v] = most[u], _DONE
            continue
        v = head[cursor[u]]
        if low[v] == _NEW:
            path[depth] = open_[size] = v
            depth, size = depth + 1, size + 1
            low[v] = size
            continue
        if low[v] == _DONE:
            most[u] = max(most[u], most[v] + gain[cursor[u]])
        elif gain[cursor[u]]:
            return _INFINITE
        low[u] = min(low[u], low[v])
        cursor[u] += 1
    return int(most[root])
