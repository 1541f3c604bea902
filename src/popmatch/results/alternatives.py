"""The result of `alternatives`."""

import gc
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from popmatch.core.lists import Lists
from popmatch.results.result import Result

# Python's json neither writes nor reads a whole number of over 4,300 digits.
_TOO_LONG = 10**4300


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Alternatives(Result):
    count: int
    exact: bool  # otherwise `count` is a lower bound
    options: Lists  # what each person holds in some popular matching; a pin has rank 0

    keys = ("count", "exact", "possible")

    @cached_property
    def possible(self) -> dict[Hashable, list[Hashable | None]]:
        """All that each person holds in some popular matching, best first."""
        items = self.instance.items
        label = np.fromiter(chain(items, [None]), object, len(items) + 1)
        held = label[self.options.item].tolist()
        with _collector_paused():
            lists = [held[first:end] for first, end in pairwise(self.options.start.tolist())]
            return dict(zip(self.instance.people, lists, strict=True))

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON form, in which a count of over 4,300 digits is a string of them."""
        doc = super().to_dict()
        return doc if self.count < _TOO_LONG else doc | {"count": str(Decimal(self.count))}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Searching a million new lists for cycles, again and again, takes most of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
