"""Counting, listing and drawing the members of a family.

The count is a product over independent parts, and each is counted by the first method that can:

1. a switching graph, by its formula;
2. a part with few members, by a walk through them;
3. a part with few limits open at once, by tables;
4. any other, by a longer walk.

Counting is #P-hard with ties (Nasre, 2014) and with several seats (Acharyya, Chakraborty and Jha,
2014). So the last two stop at a limit, and then the count is a lower bound.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from random import Random

import numpy as np

from popmatch.core.lists import Flags, Ids, Ints
from popmatch.solvers.alternatives.family import Family
from popmatch.solvers.alternatives.frontier import Tables
from popmatch.solvers.alternatives.parts import Parts
from popmatch.solvers.alternatives.switching import is_switching, switching_counts, switching_draw
from popmatch.solvers.alternatives.walk import ENDLESS, Walk

_FEW_PEOPLE = 64
_FEW_MEMBERS = 256
_EFFORT_PER_MEMBER = 1_000  # steps of search
_LEAST_EFFORT = 10_000_000
_EFFORT_PER_OPTION = 30

Draw = Callable[[Random], tuple[Ints, Ids]]  # gives some people, and an item for each


@dataclass(eq=False)
class Census:
    family: Family
    count: int = 1
    exact: bool = True  # otherwise `count` is a lower bound
    _draws: list[Draw] = field(default_factory=list)

    @staticmethod
    def of(family: Family, limit: int) -> "Census":
        census, parts = Census(family), Parts.of(family)
        limit = min(limit, ENDLESS // _EFFORT_PER_MEMBER)
        left = census._count_switching(parts)
        if left.any():
            parts = parts.only(left)
            left = census._count_small(parts, min(limit, _FEW_MEMBERS))
            census._count_large(parts.only(left), limit)
        return census

    def members(self) -> Iterator[Ids]:
        """Yield each member once, as the seats of everyone."""
        parts = Parts.of(self.family)
        walk = Walk(parts.only(np.ones(parts.count, np.bool_)))
        while True:
            seats = self.family.seats.copy()
            seats[walk.parts.person] = walk.items
            yield seats
            if not walk.advance():
                return

    def draw(self, seed: int) -> Ids:
        """Return one member, uniformly. The count must be exact."""
        assert self.exact
        random, seats = Random(seed), self.family.seats.copy()
        for draw in self._draws:
            people, items = draw(random)
            seats[people] = items
        return seats

    def _count_switching(self, parts: Parts) -> Flags:
        """Return the parts that are left."""
        counted = is_switching(parts)
        self._multiply(switching_counts(parts)[counted])
        self._draws.append(partial(_draw_switching, parts, counted))
        return ~counted

    def _count_small(self, parts: Parts, limit: int) -> Flags:
        """Return the parts that are left."""
        is_small = parts.sizes <= _FEW_PEOPLE
        counts = 1 + Walk(parts).advance_each(np.where(is_small, limit, 0))
        counted = is_small & (counts <= limit)
        self._multiply(counts[counted])
        self._draws.append(partial(_draw_by_walk, parts.only(counted), counts[counted]))
        return ~counted

    def _count_large(self, parts: Parts, limit: int) -> None:
        """The largest part goes first. Once one is beyond counting, the rest get a quick bound."""
        left = np.ones(parts.count, np.bool_)
        for number in np.argsort(-parts.sizes, kind="stable").tolist():
            left[number] = False
            self._count_one(parts.one(number), limit)
            if not self.exact:
                self.count <<= _independent_cycles(parts.only(left))
                return

    def _count_one(self, part: Parts, limit: int) -> None:
        if tables := Tables.of(part, limit):
            self.count *= tables.count
            self._draws.append(partial(_draw_by_tables, tables))
            return
        # The members are the corners of a polytope, so they outnumber its dimensions.
        dimensions = len(part.item) - len(part.person) - len(part.parent)
        at_least = max(1 << _independent_cycles(part), dimensions + 1)
        if at_least <= limit:
            walk, effort = Walk(part), max(limit * _EFFORT_PER_MEMBER, _LEAST_EFFORT)
            counts = 1 + walk.advance_each(np.array([limit]), effort)
            if counts[0] <= limit and not walk.is_spent:
                self._multiply(counts)
                self._draws.append(partial(_draw_by_walk, part, counts))
                return
            at_least = max(at_least, int(counts[0]))
        self.count *= at_least
        self.exact = False

    def _multiply(self, counts: Ints) -> None:
        factors, times = np.unique(counts, return_counts=True)
        for factor, power in zip(factors.tolist(), times.tolist(), strict=True):
            self.count *= factor**power


def _independent_cycles(parts: Parts) -> int:
    return Walk(parts).independent_cycles(_LEAST_EFFORT + _EFFORT_PER_OPTION * len(parts.item))


def _draw_switching(parts: Parts, wanted: Flags, random: Random) -> tuple[Ints, Ids]:
    parts = parts.only(wanted)
    return parts.person, parts.item[switching_draw(parts, random)]


def _draw_by_walk(parts: Parts, counts: Ints, random: Random) -> tuple[Ints, Ids]:
    walk = Walk(parts)
    walk.advance_each(np.array([random.randrange(n) for n in counts.tolist()], np.int64))
    return parts.person, walk.items


def _draw_by_tables(tables: Tables, random: Random) -> tuple[Ints, Ids]:
    return tables.part.person, tables.draw(random)
