"""Numbering distinct hashes in order of first use, by linear probing (Knuth, volume 3, 6.4).

1. A hash starts at the slot that its low bits name, and steps on to its own or to an empty one.
2. A hash that finds an empty slot takes the next number.

Invariant: at most two thirds of the slots are taken, so a search is short and always ends.
"""

import numpy as np

from popmatch.core.jit import expect_work, kernel, prefetch
from popmatch.core.lists import Ids, Ints

_AHEAD = 16  # hashes to prefetch


def number_hashes(hashes: Ints) -> tuple[Ids, Ids]:
    """Return where each distinct hash first occurs, and each one's number among those."""
    slots = np.zeros(1 << (3 * len(hashes) // 2).bit_length(), np.int32)
    first, codes = np.empty(len(hashes), np.int32), np.empty(len(hashes), np.int32)
    fixed = hashes.view()
    fixed.flags.writeable = False  # as Polars lends them, so one compiled version serves
    count = _number(fixed, slots, first, codes)
    return first[:count], codes


def prepare_to_number(steps: int) -> None:
    """Load the compiled code now, if work of this size will need it."""
    if expect_work(_number, steps):
        number_hashes(np.zeros(0, np.int64))


@kernel
def _number(hashes: Ints, slots: Ids, first: Ids, codes: Ids) -> int:
    """A slot holds 0, or one more than a number. Return how many numbers were given."""
    mask, last, count = len(slots) - 1, len(hashes) - 1, 0
    for i in range(len(hashes)):
        prefetch(slots, hashes[min(i + _AHEAD, last)] & mask)
        slot = hashes[i] & mask
        while slots[slot] and hashes[first[slots[slot] - 1]] != hashes[i]:
            slot = (slot + 1) & mask
        if not slots[slot]:
            first[count] = i
            count += 1
            slots[slot] = count
        codes[i] = slots[slot] - 1
    return count
