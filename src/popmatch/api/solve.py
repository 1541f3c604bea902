"""`solve`."""

from typing import Literal

from popmatch.api.arguments import require_choice, require_instance, require_seed
from popmatch.api.result import Allocation
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.model.problem import Problem
from popmatch.present.solution import SolutionPresenter
from popmatch.results import solution
from popmatch.results.solution import RANK_UP_TO
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular


class Solution(Allocation, solution.Solution):
    """The best popular matching, or the proof that there is none."""

    _presenter = SolutionPresenter


def solve(
    instance: Instance,
    *,
    objective: Literal["max-size", "min-cost"] = "max-size",
    tie_break: Literal["auto", "rank", "none"] = "auto",
    seed: int | None = None,
) -> Solution:
    """Return the best popular matching with its certificate, or the proof that there is none.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]})
    >>> solve(market).assignment
    {'Ann': 'Emma', 'Bo': 'Dune'}
    """
    require_instance(instance)
    require_choice(objective, "objective", ("max-size", "min-cost"))
    require_choice(tie_break, "tie_break", ("auto", "rank", "none"))
    skipped_ranks = tie_break == "auto" and len(instance.people) > RANK_UP_TO
    if tie_break == "auto":
        tie_break = "none" if skipped_ranks else "rank"
    goals = Goals(objective == "max-size", tie_break, require_seed(seed))
    found = best_popular(Problem.of(instance), goals)
    return Solution(
        instance=instance,
        matching=found if isinstance(found, Matching) else None,
        refutation=None if isinstance(found, Matching) else found,
        most_placed=goals.most_placed,
        skipped_ranks=skipped_ranks,
    )
