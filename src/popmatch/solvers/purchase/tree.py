"""Branch and bound (Land and Doig, 1960) on the pools' states, with the first-order relaxation.

1. Give the branch of lowest bound a round of passes, and take the exact bound of its multipliers.
2. Narrow its model to what a plan under the cutoff can use. Drop the branch if nothing is left.
3. After each turn of rounds, split it by the states of the pool that keeps most people in doubt.

Invariant: if any plan costs less than the cutoff, a cheapest one lies in some branch.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, cycle

import numpy as np

from popmatch.solvers.purchase.bound import Lagrangian
from popmatch.solvers.purchase.model import Model
from popmatch.solvers.purchase.plan import STATES, Impossible, Plan, States
from popmatch.solvers.purchase.relaxation import Relaxation

_PASSES, _MORE_PASSES = 100, 10  # in a branch's first round, and more in each than in the last
# A *turn* is a round at each step ratio. A high one moves states, and a low one sharpens the bound.
_TURN = 8, 8, 3, 1
_FIRST_TURN = 1, 1, 3, 0.4  # which ends most searches, as they start near their optimum
_DOUBT = 0.05  # a pool is in doubt if its likeliest state lacks this much of the whole share
_MOST_OPTIONS = 4_000_000  # in all the branches, which bounds the memory


@dataclass(eq=False)
class Branch:
    model: Model
    relaxation: Relaxation
    step_ratios: Iterator[float]
    value: Fraction = Fraction(0)  # no plan in this branch costs less
    bound: int = 0  # the same, rounded up to a cost that a plan can have
    rounds: int = 0

    @property
    def passes(self) -> int:
        return _PASSES + _MORE_PASSES * self.rounds

    @property
    def states(self) -> States:
        """The relaxation's states, rounded."""
        return self.model.states(self.relaxation.shares)

    def advance(self) -> Iterator[None]:
        """Make one round of passes. Yield now and then, to allow a stop."""
        yield from self.relaxation.advance(self.passes, next(self.step_ratios))
        self.rounds += 1

    def raise_bound(self) -> Lagrangian:
        lagrangian = Lagrangian.of(self.model, self.relaxation.rows, self.relaxation.multipliers)
        self.value = max(self.value, lagrangian.value)
        self.bound = max(self.bound, lagrangian.bound)
        return lagrangian

    def narrow(self, lagrangian: Lagrangian, cutoff: int) -> None:
        """Raise `Impossible` if no plan here is under the cutoff."""
        if narrower := lagrangian.narrowed(cutoff):
            self.model, self.relaxation = narrower, self.relaxation.on(narrower, cutoff)

    def split(self, cutoff: int) -> list["Branch"]:
        """Return a branch for each possible state of one pool, or itself if none is in doubt."""
        model, doubt = self.model, 1 - self.relaxation.shares.max(axis=1)
        takers = model.takers.reshape(-1, STATES).sum(axis=1)
        people_in_doubt = np.where(model.unsettled & (doubt > _DOUBT), doubt * takers, 0)
        if not people_in_doubt.any():
            return [self]
        pool, children = people_in_doubt.argmax(), []
        for state in np.flatnonzero(model.allowed[pool]):
            allowed = model.allowed.copy()
            allowed[pool] = np.arange(STATES) == state
            with suppress(Impossible):
                part = model.narrowed(allowed)
                relaxation = self.relaxation.on(part, cutoff)
                children.append(Branch(part, relaxation, cycle(_TURN), self.value, self.bound))
        return children


class Tree:
    def __init__(self, model: Model, start: Plan, cutoff: int) -> None:
        self.trunk = model  # the narrowest model that is known to hold all the branches
        relaxation = Relaxation.starting_at(start, model, cutoff)
        self._branches = [Branch(model, relaxation, chain(_FIRST_TURN, cycle(_TURN)))]

    @property
    def weakest(self) -> Branch:
        """The branch whose bound is lowest."""
        return min(self._branches, key=lambda branch: branch.value)

    @property
    def bound(self) -> int:
        return min(branch.bound for branch in self._branches)

    def prune(self, advanced: Branch, lagrangian: Lagrangian, cutoff: int) -> None:
        """Narrow or split a branch after its round. Raise `Impossible` if no branch is left."""
        branches = [each for each in self._branches if each is not advanced]
        with suppress(Impossible):
            advanced.narrow(lagrangian, cutoff)
            if not branches:
                self.trunk = advanced.model
            has_space = sum(len(each.model.cell) for each in self._branches) < _MOST_OPTIONS
            is_due = advanced.rounds % len(_TURN) == 0
            branches += advanced.split(cutoff) if is_due and has_space else [advanced]
        self._branches = [each for each in branches if each.bound < cutoff]
        if not self._branches:
            raise Impossible
