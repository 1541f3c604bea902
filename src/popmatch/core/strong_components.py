"""Strong components, by Tarjan's algorithm (1972), without recursion.

1. Walk depth first, and put each new node on a stack.
2. Keep for each node the lowest place on the stack that it is known to reach.
3. A finished node that reaches nothing below itself takes all above it as its component.

Invariant: the stack holds the nodes whose component is not complete, in the order of their visit.
"""

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import Ids, Ints

_NONE = -1


def strong_components(nodes: int, tail: Ids, head: Ids) -> Ids:
    """Return each node's component. No arc leads to a component of a higher number."""
    component = np.full(nodes, _NONE, np.int32)
    first, following = np.full(nodes, _NONE), np.empty(len(tail), np.int64)
    low, path, stack = (np.zeros(nodes, np.int32) for _ in range(3))
    _tarjan(tail, head, first, following, low, path, stack, component)
    return component


@kernel
def _tarjan(
    tail: Ids, head: Ids, first: Ints, following: Ints, low: Ids, path: Ids, stack: Ids, found: Ids
) -> None:
    """`low` is a place on the stack, from 1, and 0 for a node not yet seen.

    `first` and `following` chain each node's arcs that are yet to be finished, and `path` holds
    the nodes of the walk. An arc is met twice: on the way down, and to take its head's `low`.
    """
    for arc in range(len(tail)):
        following[arc] = first[tail[arc]]
        first[tail[arc]] = arc
    components = 0
    for root in range(len(low)):
        if low[root]:
            continue
        path[0] = stack[0] = root
        low[root] = depth = size = 1
        while depth:
            u = path[depth - 1]
            arc = first[u]
            if arc == _NONE:
                depth -= 1
                if stack[low[u] - 1] == u:
                    while size >= low[u]:
                        size -= 1
                        found[stack[size]] = components
                    components += 1
            elif low[head[arc]] == 0:
                path[depth] = stack[size] = head[arc]
                depth, size = depth + 1, size + 1
                low[head[arc]] = size
            else:
                if found[head[arc]] == _NONE:
                    low[u] = min(low[u], low[head[arc]])
                first[u] = following[arc]
