"""`compare`."""

import numpy as np

from popmatch.api.arguments import require_instance, require_seed
from popmatch.api.result import Result
from popmatch.model.allowed import own_matching
from popmatch.model.assignment import Assignment, number_assignment
from popmatch.model.instance import Instance, warn
from popmatch.model.matching import Matching, Obstruction
from popmatch.model.problem import Problem
from popmatch.present.comparison import ComparisonPresenter
from popmatch.results import comparison
from popmatch.results.comparison import Score
from popmatch.solvers import baselines
from popmatch.solvers.margin.closest import small_margin
from popmatch.solvers.margin.prices import judge
from popmatch.solvers.margin.rival import tally
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular
from popmatch.solvers.trim import trimmed


class Comparison(Result, comparison.Comparison):
    """Our matching beside those of the usual methods. Ours comes first."""

    _presenter = ComparisonPresenter


def compare(
    instance: Instance, *, seed: int | None = None, own: Assignment | None = None
) -> Comparison:
    """Set the best popular matching beside the usual methods, and beside your `own` assignment.

    The methods are first come first served, in the order of the rows; random serial dictatorship,
    in an order drawn from `seed`; rank-maximal; and most placed, at least total rank. Where no
    popular matching exists, ours is the closest that a short search finds.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]})
    >>> [(score.method, score.placed) for score in compare(market).scores[:2]]
    [('popular', 2), ('first come', 1)]
    """
    require_instance(instance)
    problem, seed = Problem.of(instance), require_seed(seed)
    yours = {}
    if own is not None:
        everyone, notes = number_assignment(instance, own)
        yours["yours"] = own_matching(instance, problem, everyone, fill=False)
        warn(notes)
    name, ours = _ours(problem, seed)
    by_lot = np.random.default_rng(seed or 0).permutation(problem.people)
    found = {
        name: ours,
        "first come": Matching(problem, baselines.serial(problem, np.arange(problem.people))),
        "random order": Matching(problem, baselines.serial(problem, by_lot)),
        "rank-maximal": Matching(problem, baselines.rank_maximal(trimmed(problem))),
        "most placed": Matching(problem, baselines.most_placed(problem)),
        **yours,
    }
    return Comparison(
        instance=instance,
        scores=tuple(_score(instance, method, theirs, ours) for method, theirs in found.items()),
        matchings=tuple(found.values()),
    )


def _ours(problem: Problem, seed: int | None) -> tuple[str, Matching]:
    found = best_popular(problem, Goals(seed=seed))
    if isinstance(found, Matching):
        return "popular", found
    assert isinstance(found, Obstruction)
    return "closest", small_margin(problem, found.first_round.contested)


def _score(instance: Instance, method: str, matching: Matching, ours: Matching) -> Score:
    ranks = matching.ranks[matching.ranks > 0]
    return Score(
        method,
        matching.placed,
        int(np.count_nonzero(ranks == 1)),
        float(ranks.mean()) if len(ranks) else None,
        int(ranks.max()) if len(ranks) else None,
        instance.total_cost(matching.everyone),
        judge(matching.problem, matching.seats).margin,
        *tally(matching.problem, matching.seats, ours.seats),
    )
