"""One pass over many people, shared among the cores. Compiled kernels release Python's lock.

The callers' results do not depend on how the people are split, so they are alike on any machine.
"""

import os
from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

T = TypeVar("T")

_SMALLEST_PART = 100_000  # people; with fewer, starting a thread costs about what it saves
_MOST_PARTS = min(os.cpu_count() or 1, 4)  # such a pass waits on memory, so more do not help


def in_parts(people: int, work: Callable[[slice], T]) -> list[T]:
    """Call `work` at once on consecutive runs of people, and return its results in their order."""
    count = min(people // _SMALLEST_PART, _MOST_PARTS)
    if count < 2:
        return [work(slice(0, people))]

    from concurrent.futures import ThreadPoolExecutor

    edges = [people * part // count for part in range(count + 1)]
    first, *others = (slice(begin, end) for begin, end in pairwise(edges))
    with ThreadPoolExecutor(len(others)) as pool:
        later = pool.map(work, others)
        return [work(first), *later]
