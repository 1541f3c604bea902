"""A lottery in whole numbers, and the matchings into which it splits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from popmatch.core.lists import Ids, Ints, offsets
from popmatch.errors import ProofError
from popmatch.model.problem import Bounds, Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.mip.program import Values
from popmatch.solvers.network import Network

_MOST_TICKETS = 10**12
_MOST_DENOMINATOR = 10**5
_NOISE = 1e-9  # of a chance that comes from floating point
_EASING = 0.8  # what is kept of a weight that no matching can take


@dataclass(frozen=True, eq=False)
class Mixture:
    """A lottery of `tickets` equally likely outcomes.

    `amount` counts, over all of them, how often a person of each kind holds each of its options.
    """

    problem: Problem
    kinds: Kinds
    amount: Ints
    tickets: int

    @staticmethod
    def near(problem: Problem, kinds: Kinds, chance: Values) -> "Mixture":
        """Round chances to whole tickets: exactly, where they are simple fractions.

        A pool at one of its bounds stays there, and what has no chance gets none.
        """
        chance = np.where(chance > _NOISE, chance, 0)
        tickets = _denominator(chance, min(_MOST_TICKETS, 2**60 // (problem.people + 1)))
        expected = chance * kinds.count[kinds.owner]
        load, (least, most) = kinds.loads(problem, expected), problem.bounds
        floor = np.where(load > most - _NOISE, most, least) * tickets
        ceiling = np.where(load < least + _NOISE, least, most) * tickets
        nearest = np.rint(expected * tickets).astype(np.int64)
        for leeway in (0, *(4**k for k in range(31))):
            sure = np.maximum(nearest - leeway, 0)
            supply = kinds.count * tickets - np.diff(offsets(sure)[kinds.options.start])
            used = kinds.loads(problem, sure)
            if supply.min(initial=0) < 0 or (used > ceiling).any():
                continue
            limit = np.where(chance > 0, nearest + leeway - sure, 0)
            bounds = Bounds(np.maximum(floor - used, 0), ceiling - used)
            more = Network(problem, kinds.options, bounds, count=supply, limit=limit).cheapest()
            if more is not None:
                return Mixture(problem, kinds, sure + more.amount, tickets)
        raise ProofError("popmatch found chances that do not fit the seats. Please report it.")

    @staticmethod
    def sharing(problem: Problem, kinds: Kinds, seats: Ids) -> "Mixture":
        """Share the seats that each kind holds in one matching evenly among its people."""
        entries = kinds.entries()
        held = kinds.options.item[entries] == np.repeat(seats, kinds.options.lengths[kinds.of])
        amount = np.bincount(entries[held], minlength=len(kinds.owner))
        return Mixture.near(problem, kinds, amount / kinds.count[kinds.owner])

    @property
    def chance(self) -> Values:
        """The chance of each entry, for one person of its kind."""
        return self.amount / (self.kinds.count[self.kinds.owner] * self.tickets)

    def by_person(self) -> "Mixture":
        """Make each person a kind, with an even part of each amount, to within one ticket."""
        kinds, amount = self.kinds, self.amount
        order, turn = np.argsort(kinds.of, kind="stable"), np.empty_like(kinds.of)
        turn[order] = np.arange(len(order)) - offsets(kinds.count)[kinds.of[order]]
        # Deal each kind's tickets round its people, one option after another.
        dealt = offsets(amount)
        before = dealt[:-1] - dealt[kinds.options.start[kinds.owner]]
        singles = kinds.apart()
        entry, person = kinds.entries(), singles.owner
        first, count = before[entry] - turn[person] - 1, kinds.count[kinds.of[person]]
        share = (first + amount[entry]) // count - first // count
        return Mixture(self.problem, singles, share, self.tickets)

    def matchings(self) -> Iterator[tuple[int, Ids]]:
        """Yield matchings with their numbers of tickets, as in Birkhoff's theorem.

        Each is nearly the heaviest that leaves a lottery behind, which keeps the list short.
        People of one kind take its seats in their order.
        """
        problem, (least, most) = self.problem, self.problem.bounds
        kinds = replace(self.kinds, options=self.kinds.options.where(self.amount > 0))
        options, amount, left = kinds.options, self.amount[self.amount > 0], self.tickets
        order, weight = np.argsort(kinds.of, kind="stable"), left
        while left:
            load = kinds.loads(problem, amount)
            below_most, above_least = most * left - load, load - least * left
            bounds = Bounds(
                np.maximum(most - below_most // weight, least),
                np.minimum(least + above_least // weight, most),
            )
            routing = None
            if (bounds.least <= bounds.most).all():
                limit = amount // weight
                network = Network(problem, options, bounds, count=kinds.count, limit=limit)
                routing = network.cheapest()
            if routing is None:
                assert weight > 1, "by the theorem, some matching takes one ticket"
                weight = max(int(weight * _EASING), 1)
                continue
            taken = routing.amount
            held = kinds.loads(problem, taken)
            stock = np.concatenate([amount, below_most, above_least])
            use = np.concatenate([taken, most - held, held - least])
            weight = int((stock[use > 0] // use[use > 0]).min(initial=left))
            seats = np.empty(len(order), np.int32)
            seats[order] = np.repeat(options.item, taken)
            yield weight, seats
            amount, left = amount - weight * taken, left - weight
            weight = min(weight, left)


def _denominator(chance: Values, most: int) -> int:
    """Return the least number of tickets that makes every chance whole, or failing that `most`."""
    tickets = 1
    for value in np.unique(chance.round(13)).tolist():
        fraction = Fraction(value).limit_denominator(_MOST_DENOMINATOR)
        tickets = math.lcm(tickets, fraction.denominator)
        if tickets > most or abs(fraction - value) > 1 / most:
            return most
    return tickets
