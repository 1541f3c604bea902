"""Counting the matchings of one part without listing them, by dynamic programming on a frontier.

People with the same options are one *kind*. Each step decides how many of a kind go to one limit,
and that many can be picked in a binomial number of ways. All that later steps need to know is the
*frontier*: the running totals that have been begun and not finished. So a table from frontiers to
numbers of ways is carried from step to step, and read backwards it gives a uniform draw.

This is exact wherever few limits are open at once, however many matchings there are.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import comb
from random import Random
from typing import NamedTuple, TypeAlias

import numpy as np

from popmatch.core.lists import Ids
from popmatch.solvers.alternatives.parts import NO_LIMIT, Parts

Frontier: TypeAlias = int  # the open totals, each in a field of bits
Kind: TypeAlias = tuple[int, ...]  # the limits of someone's options, in order
Name: TypeAlias = Kind | int  # of a running total: its kind or its limit

_BITS_PER_MOVE = 2048  # of a number of ways: longer ones take longer to multiply


class _Total(NamedTuple):
    """What one step must do to a running total: of a kind, of an item or of a group."""

    shift: int  # where it stands in the frontier
    least: int  # less what later steps could still add
    most: int
    is_finished: bool


@dataclass(frozen=True)
class _Step:
    kind: Kind
    limit: int
    totals: list[_Total]  # the kind's own comes first
    mask: int  # of one total

    def moves(self, frontier: Frontier) -> Iterator[tuple[int, int, Frontier]]:
        """Yield how many may go, the number of ways to send them, and the frontier after it."""
        values = [frontier >> total.shift & self.mask for total in self.totals]
        waiting = self.totals[0].most - values[0]
        fewest, most = 0, waiting
        stride = 0
        for total, value in zip(self.totals, values, strict=True):
            fewest, most = max(fewest, total.least - value), min(most, total.most - value)
            if total.is_finished:
                frontier -= value << total.shift
            else:
                stride += 1 << total.shift
        options = self.kind.count(self.limit)
        ways = comb(waiting, fewest) * options**fewest if fewest <= most else 0
        for going in range(fewest, most + 1):
            yield going, ways, frontier + going * stride
            ways = ways * (waiting - going) * options // (going + 1)


@dataclass(frozen=True)
class Tables:
    """The steps through one part, and the number of ways to reach each frontier before each."""

    part: Parts
    kinds: dict[Kind, list[int]]
    steps: list[_Step]
    ways: list[dict[Frontier, int]]

    @staticmethod
    def of(part: Parts, effort: int) -> "Tables | None":
        """Fill the tables, unless that takes over `effort` moves."""
        if len(part.item) > effort:
            return None
        kinds, limits = defaultdict(list), part.limit.tolist()
        for a, (first, end) in enumerate(pairwise(part.start.tolist())):
            kinds[tuple(sorted(limits[first:end]))].append(a)
        steps, ways = [], [{0: 1}]
        for step in _steps(part, kinds):
            after: dict[Frontier, int] = defaultdict(int)
            for frontier, before in ways[-1].items():
                for _, choices, reached in step.moves(frontier):
                    after[reached] += before * choices
                    effort -= 1 + (before.bit_length() + choices.bit_length()) // _BITS_PER_MOVE
                    if effort < 0:
                        return None
            steps.append(step)
            ways.append(after)
        return Tables(part, kinds, steps, ways)

    @property
    def count(self) -> int:
        return self.ways[-1][0]

    def draw(self, random: Random) -> Ids:
        """Return an item for each person, uniformly."""
        sent: dict[Kind, list[int]] = defaultdict(list)
        frontier = 0
        for number, step in reversed(list(enumerate(self.steps))):
            ticket = random.randrange(self.ways[number + 1][frontier])
            going, frontier = self._move_to(frontier, number, ticket)
            sent[step.kind] += [step.limit] * going
        start, limits = self.part.start.tolist(), self.part.limit.tolist()
        held = np.empty_like(self.part.held)
        for kind, people in self.kinds.items():
            random.shuffle(sent[kind])
            for a, limit in zip(people, sent[kind], strict=True):
                options = [e for e in range(start[a], start[a + 1]) if limits[e] == limit]
                held[a] = random.choice(options)
        return self.part.item[held]

    def _move_to(self, goal: Frontier, step: int, ticket: int) -> tuple[int, Frontier]:
        """Return how many went, and from which frontier, on the way to `goal` of this number."""
        for frontier, before in self.ways[step].items():
            for going, choices, reached in self.steps[step].moves(frontier):
                if reached == goal:
                    ticket -= before * choices
                    if ticket < 0:
                        return going, frontier
        raise AssertionError("the ticket is below the number of ways")


def _steps(part: Parts, kinds: dict[Kind, list[int]]) -> Iterator[_Step]:
    parent = part.parent.tolist()
    bounds: dict[Name, tuple[int, int]] = {
        kind: (len(people), len(people)) for kind, people in kinds.items()
    }
    bounds.update(enumerate(zip(part.least.tolist(), part.most.tolist(), strict=True)))

    def above(limit: int) -> list[int]:
        return [] if limit == NO_LIMIT else [limit, *above(parent[limit])]

    def totals_of(kind: Kind, limit: int) -> list[Name]:
        return [kind, *above(limit)]

    reach = {kind: {b for limit in kind for b in above(limit)} for kind in kinds}
    plan = [(kind, limit) for kind in _narrow_order(reach) for limit in sorted(set(kind))[::-1]]
    to_come: Counter[Name] = Counter()
    for kind, limit in plan:
        for name in totals_of(kind, limit):
            to_come[name] += len(kinds[kind])

    bits = len(part.person).bit_length()
    field: dict[Name, int] = {}
    unused: list[int] = []
    for kind, limit in plan:
        totals, names = [], totals_of(kind, limit)
        for name in names:
            if name not in field:
                field[name] = unused.pop() if unused else len(field)
            to_come[name] -= len(kinds[kind])
            least, most = bounds[name]
            totals.append(
                _Total(field[name] * bits, least - to_come[name], most, not to_come[name])
            )
        unused += [field.pop(name) for name in names if not to_come[name]]
        yield _Step(kind, limit, totals, (1 << bits) - 1)


def _narrow_order(reach: dict[Kind, set[int]]) -> Iterator[Kind]:
    """Yield the kinds so that few limits are open: next, finish the one that is nearest to it."""
    waiting: dict[int, dict[Kind, None]] = defaultdict(dict)
    for kind, limits in reach.items():
        if not limits:
            yield kind
        for limit in limits:
            waiting[limit][kind] = None
    begun: set[int] = set()
    while waiting:
        limit = min(begun or waiting, key=lambda b: (len(waiting[b]), b))
        for kind in list(waiting[limit]):
            yield kind
            for other in reach[kind]:
                del waiting[other][kind]
                begun.add(other)
                if not waiting[other]:
                    del waiting[other]
                    begun.remove(other)
