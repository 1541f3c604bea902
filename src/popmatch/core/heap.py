"""A binary heap (Williams, 1964), in the first `size` cells of an array that the caller owns.

A key is `priority << NODE_BITS | node`. `push` sifts a key up from the end, and `pop` sifts the
last key down from the top.

Invariant: no key is less than that of its parent, at `(at - 1) // 2`. So the least is `heap[0]`.
"""

from popmatch.core.jit import kernel
from popmatch.core.lists import Ints

NODE_BITS = 31
NODE_MASK = (1 << NODE_BITS) - 1


@kernel
def push(heap: Ints, size: int, key: int) -> int:
    """Add a key, and return the new size."""
    at = size
    while at and heap[(at - 1) // 2] > key:
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at] = key
    return size + 1


@kernel
def pop(heap: Ints, size: int) -> int:
    """Remove the least key, and return the new size."""
    size -= 1
    key, at, child = heap[size], 0, 1
    while child < size:
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= key:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = key
    return size
