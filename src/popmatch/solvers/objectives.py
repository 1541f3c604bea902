"""What makes one matching better than another, as objectives of the flow. None is weighted."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from popmatch.core.lists import UNPLACED, Ids, Lists
from popmatch.model.problem import Problem
from popmatch.model.terms import Goal
from popmatch.solvers.network import Objective

TieBreak: TypeAlias = Literal["rank", "rank-maximal", "fair", "none"]


@dataclass(frozen=True)
class Goals:
    """The order of merit: the number placed, moves, cost, the tie-break, and then the lot."""

    most_placed: bool = True
    tie_break: TieBreak = "rank"
    seed: int | None = None

    def in_order(self, problem: Problem) -> list[Goal]:
        """Return the goals that come before the tie-break."""
        applies: dict[Goal, bool] = {
            "placed": self.most_placed,
            "moves": problem.previous is not None,
            "cost": True,
        }
        return [goal for goal in applies if applies[goal]]

    def main(self, problem: Problem, options: Lists) -> Iterator[Objective]:
        """Yield the objectives of those goals."""
        return (objective_of(goal, problem, options) for goal in self.in_order(problem))

    def score(self, problem: Problem, seats: Ids) -> list[int]:
        """Return what a matching totals by each of the main objectives. Less is better."""
        options = problem.options
        held, loads = options.where(options.item == seats[options.owner]), problem.loads(seats)
        return [objective.total(loads) for objective in self.main(problem, held)]

    def objectives(self, problem: Problem, options: Lists) -> Iterator[Objective]:
        """Yield all but the lot. They are made one at a time, as there may be one for each rank."""
        yield from self.main(problem, options)
        if self.tie_break == "rank":
            yield total_rank(options)
        elif self.tie_break == "rank-maximal":
            yield from rank_maximal(options)
        elif self.tie_break == "fair":
            yield from fair(options)


def objective_of(goal: Goal, problem: Problem, options: Lists) -> Objective:
    if goal == "placed":
        return people_unplaced(options)
    return people_moved(problem, options) if goal == "moves" else cost_of_seats(problem, options)


def people_unplaced(options: Lists) -> Objective:
    return Objective(option=options.item == UNPLACED)


def people_moved(problem: Problem, options: Lists) -> Objective:
    """Count those who held an item, and no longer hold it."""
    assert problem.previous is not None
    held = problem.previous[options.owner]
    return Objective(option=(held != UNPLACED) & (options.item != held))


def cost_of_seats(problem: Problem, options: Lists) -> Objective:
    if problem.edge_cost is not None:
        return Objective(option=np.append(problem.edge_cost, 0)[options.edge])
    is_item = np.arange(problem.pools) < problem.items
    return Objective(seat=np.where(is_item, problem.cost, 0))


def total_rank(options: Lists) -> Objective:
    return Objective(option=np.where(options.item == UNPLACED, 0, options.rank))


def rank_maximal(options: Lists) -> Iterator[Objective]:
    """The most first choices, then the most second choices, and so on (Irving et al., 2006)."""
    for rank in np.unique(options.rank[options.item != UNPLACED]):
        yield Objective(option=options.rank != rank)


def fair(options: Lists) -> Iterator[Objective]:
    """The fewest unplaced, then the fewest worst choices, then the fewest next worst, and so on."""
    for rank in reversed(np.unique(options.rank)):
        yield Objective(option=options.rank == rank)
