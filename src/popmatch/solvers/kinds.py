"""People with the same options and weight, taken together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import UNPLACED, Ids, Ints, Lists, offsets, ranges
from popmatch.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Kinds:
    """A list of options for each kind of person, none of them empty. An *entry* is one option."""

    options: Lists
    of: Ints  # the kind of each person
    weight: Ints  # of one person of each kind

    @staticmethod
    def singles(problem: Problem) -> "Kinds":
        """Make each person a kind."""
        return Kinds(problem.options, np.arange(problem.people), problem.weight)

    @staticmethod
    def merging(problem: Problem) -> "Kinds":
        """Merge people of equal weight who rank the same options in the same order."""
        options, of = problem.options.distinct()
        if not problem.has_weights:
            return Kinds(options, of, np.ones(options.people, np.int64))
        traits, of = np.unique(np.column_stack([of, problem.weight]), axis=0, return_inverse=True)
        return Kinds(options.take(traits[:, 0]), of.ravel(), traits[:, 1].copy())

    def apart(self) -> "Kinds":
        """Make each person a kind again, with the entries in the order of their kind's."""
        return Kinds(self.options.take(self.of), np.arange(len(self.of)), self.weight[self.of])

    @cached_property
    def count(self) -> Ints:
        """How many people are of each kind."""
        return np.bincount(self.of, minlength=self.options.people)

    @cached_property
    def owner(self) -> Ids:
        return self.options.owner

    @cached_property
    def tier(self) -> Ints:
        return self.options.tiers()

    @cached_property
    def pairs(self) -> tuple[Ints, Ints, Ints]:
        """Every two entries of one list, and the vote for the first: 1, 0 or -1."""
        one, other = self.options.pairs()
        return one, other, np.sign(self.tier[other] - self.tier[one])

    def lead(self, share: NDArray[Any]) -> NDArray[Any]:
        """Return each entry's net votes against `share`: what is worse, less what is better."""
        before = np.concatenate([np.zeros(1, share.dtype), np.cumsum(share)])
        first, tier_first, tier_end, end = (before[at] for at in self._bounds)
        lead: NDArray[Any] = (end - tier_end) - (tier_first - first)
        return lead

    def before(self, values: Ints) -> Ints:
        """Return, for each entry, the total of the values of the better entries on its list."""
        total, (first, tier_first, _, _) = offsets(values), self._bounds
        better: Ints = total[tier_first] - total[first]
        return better

    def least(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return, for each entry, the least of the values on its list."""
        least: NDArray[Any] = np.minimum.reduceat(values, self.options.start[:-1])[self.owner]
        return least

    def loads(self, problem: Problem, amount: NDArray[Any]) -> NDArray[Any]:
        """Return what each pool holds, and last the unplaced, given the amount on each entry."""
        return np.append(problem.spread_loads(self.options, amount), amount[self._unplaced].sum())

    def entries(self) -> Ints:
        """Return the entries of each person in turn."""
        return ranges(self.options.start[self.of], self.options.lengths[self.of])

    @cached_property
    def _unplaced(self) -> Ints:
        return np.flatnonzero(self.options.item == UNPLACED)

    @cached_property
    def _bounds(self) -> tuple[Ints, Ints, Ints, Ints]:
        start, tiers = self.options.start, offsets(np.bincount(self.tier))
        return start[self.owner], tiers[self.tier], tiers[self.tier + 1], start[self.owner + 1]
