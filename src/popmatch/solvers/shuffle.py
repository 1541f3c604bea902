"""Renumbering people and pools at random, so that their order decides nothing."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import LEFT_OVER, UNPLACED, Ids, Ints
from popmatch.model.problem import Problem


class Shuffle(NamedTuple):
    people: Ints  # the old number of each person
    pools: Ints  # the old number of each pool; items still come before groups

    @staticmethod
    def of(problem: Problem, random: "np.random.Generator") -> "Shuffle":
        # Items too: they are often numbered in the order in which the rows first name them.
        items = random.permutation(problem.items)
        groups = problem.items + random.permutation(problem.pools - problem.items)
        return Shuffle(random.permutation(problem.people), np.append(items, groups))

    def apply(self, problem: Problem) -> Problem:
        """Return the problem under the new numbers. Its edges keep theirs."""
        # The last cell keeps UNPLACED and NO_GROUP as they are.
        number = np.append(np.argsort(self.pools), -1).astype(np.int32)
        lists, previous = problem.lists.take(self.people), problem.previous
        return replace(
            problem,
            lists=replace(lists, item=number[lists.item]),
            weight=problem.weight[self.people],
            promised=problem.promised[self.people],
            previous=None if previous is None else number[previous[self.people]],
            pins={},
            group=number[problem.group[self.pools[: problem.items]]],
            minimum=problem.minimum[self.pools],
            capacity=problem.capacity[self.pools],
            max_capacity=problem.max_capacity[self.pools],
            cost=problem.cost[self.pools],
        )

    def apply_to_pools(self, values: NDArray[Any]) -> NDArray[Any]:
        """Reorder a value for each pool. A last one, for the unplaced, stays."""
        return np.append(values[self.pools], values[len(self.pools) :])

    def undo(self, seats: Ids) -> Ids:
        """Return a seating of the shuffled problem under the old numbers."""
        before = np.empty_like(seats)
        before[self.people] = np.append(self.pools, [LEFT_OVER, UNPLACED])[seats]
        return before
