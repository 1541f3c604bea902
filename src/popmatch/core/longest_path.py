"""The most gains on a path of a digraph, by dynamic programming in topological order.

1. Shrink each strong component (Tarjan) to a node. A gain inside one can be had without end.
2. Take the components from the sinks up, and give each the best of its arcs.

Invariant: when an arc is taken, all that leave its head have been.
"""

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import Flags, Ids
from popmatch.core.strong_components import strong_components


def longest_path(nodes: int, tail: Ids, head: Ids, gain: Flags, source: int) -> int | None:
    """Return the most gains on a path from `source`; `None` if any cycle holds one."""
    component = strong_components(nodes, tail, head)
    tail, head = component[tail], component[head]
    if (gain & (tail == head)).any():
        return None
    order, most = np.argsort(tail), np.zeros(nodes, np.int32)
    _relax(tail[order], head[order], gain[order], most)
    return int(most[component[source]])


@kernel
def _relax(tail: Ids, head: Ids, gain: Flags, most: Ids) -> None:
    for arc in range(len(tail)):
        most[tail[arc]] = max(most[tail[arc]], most[head[arc]] + gain[arc])
