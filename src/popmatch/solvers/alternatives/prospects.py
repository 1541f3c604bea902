"""For each edge: whether another matching uses it, and how that compares with a given one.

The matchings form a chain of families, each inside the last: the allowed, the popular, and then the
best by each objective in turn. An edge's prospect is the first family that has no use for it.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import Flags, Ids, Lists
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.model.problem import Problem
from popmatch.results.reasons import Prospect
from popmatch.solvers.alternatives.family import Family
from popmatch.solvers.objectives import Goals


class Prospects:
    """`of_edge` starts as `UNSAID`. Its last cell takes what is said of staying unplaced."""

    def __init__(self, instance: Instance, matching: Matching) -> None:
        self._instance, self._problem, self._seats = instance, matching.problem, matching.seats
        edges = len(instance.market.lists.item)
        self.of_edge: NDArray[np.int8] = np.full(edges + 1, Prospect.UNSAID, np.int8)
        self.undecided = 0

    def compare_with_popular(self, popular: Matching | None, goals: Goals) -> None:
        """Go by the matchings that the prices of `popular` prove; `None` if none is popular."""
        if popular is None:
            self.of_edge[:] = Prospect.NONE_POPULAR
            return
        self.of_edge[:] = Prospect.UNKNOWN if self._problem.must_place else Prospect.NEVER
        self._compare(Family.proven_with(popular), goals)

    def compare_with_closest(self, goals: Goals) -> None:
        """Go by matchings whose margin is proven to be no larger than that of this one."""
        self.of_edge[:] = Prospect.UNKNOWN
        self._compare(Family.as_close_as(self._problem, self._seats), goals)

    def _compare(self, family: Family, goals: Goals) -> None:
        problem = self._problem
        options = family.options
        self.of_edge[options.edge] = Prospect.POPULAR
        if not family.includes(self._seats):
            return

        # From here on, a family's edges are places in `options`, where the objectives are given.
        family = replace(family, options=Lists(*options.arrays))
        for merit, objective in zip(
            _merits(problem, goals), goals.objectives(problem, options), strict=False
        ):
            if not len(family.undecided):
                break
            if objective.option is not None:
                objective = objective._replace(option=objective.option[family.options.edge])
            best = family.best_by(objective)
            if not best.includes(self._seats):
                self.of_edge[options.edge[family.options.edge]] = Prospect.POPULAR
                self.of_edge[options.edge[best.options.edge]] = Prospect.BETTER
                return
            self.of_edge[options.edge[family.options.edge]] = merit
            family = best
        self.of_edge[options.edge[family.options.edge]] = Prospect.EQUAL
        self.undecided = len(family.undecided)

    def blame_rules(self) -> None:
        """Mark the edges that no allowed matching uses, each with a rule that alone bars it."""
        if not self._problem.must_place:
            return
        barred = ~self._used(self._problem)
        self.of_edge[barred] = Prospect.RULES
        for rule, relaxed in self._relaxations():
            freed = barred & self._used(relaxed)
            self.of_edge[freed] = rule
            barred &= ~freed

    def _relaxations(self) -> Iterator[tuple[Prospect, Problem]]:
        problem = self._problem
        if problem.has_minimums:
            yield Prospect.MINIMUMS, replace(problem, minimum=np.zeros_like(problem.minimum))
        if problem.promised.any():
            whole = Problem.of(self._instance)
            yield Prospect.PROMISES, replace(problem, lists=whole.lists, promised=whole.promised)
        if problem.most_unplaced is not None:
            yield Prospect.PLACING_MOST, replace(problem, most_unplaced=None)

    def _used(self, problem: Problem) -> Flags:
        edges: Ids = Family.allowed(problem, self._seats).options.edge
        used = np.zeros(len(self.of_edge), np.bool_)
        used[edges] = True
        return used


def _merits(problem: Problem, goals: Goals) -> Iterator[Prospect]:
    """Name each of the objectives of `goals`."""
    placed = [Prospect.PLACED] if goals.most_placed else []
    moves = [] if problem.previous is None else [Prospect.MOVES]
    return chain(placed, moves, [Prospect.COST], repeat(Prospect.TIE_BREAK))
