"""`compare`."""

import numpy as np

from popmatch.api.question import pose, terms_of
from popmatch.api.result import Result
from popmatch.model.assignment import Assignment
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.model.problem import Problem
from popmatch.present.comparison import ComparisonPresenter
from popmatch.results import comparison
from popmatch.results.comparison import Score
from popmatch.solvers import baselines
from popmatch.solvers.margin.closest import least_margin
from popmatch.solvers.margin.prices import judge
from popmatch.solvers.margin.rival import tally
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular


class Comparison(Result, comparison.Comparison):
    """Our matching beside those of the usual methods. Ours comes first.

    Attributes
    ----------
    status : {"optimal", "feasible", "infeasible"}
        Ours is popular; ours is the closest found; or the rules allow no matching.
    ours : str or None
        The name of our method: "popular" or "closest".
    methods : list of dict
        The figures of each method. Its margin and its vote against ours are in weight.
    better : dict
        For each method that does better than ours on some figure, those figures.
    assignments : dict
        The matching of each method.
    left_out : dict
        Each method whose matching breaks a rule, and that rule: "minimums" or "place_most".
    clash, cancelled
        As in `Solution`.

    Examples
    --------
    >>> compare(Instance({"Ann": ["Dune"]})).ours
    'popular'
    """

    _presenter = ComparisonPresenter


def compare(
    instance: Instance,
    *,
    seed: int | None = None,
    own: Assignment | None = None,
    place_most: bool = False,
) -> Comparison:
    """Set the best popular matching beside the usual methods, and beside your own assignment.

    The methods are first come first served, in the order of the rows; random serial dictatorship;
    rank-maximal; and most placed, at least total rank. Where no popular matching exists, ours is
    the closest that a short search finds. A method whose matching breaks a rule is left out.

    Parameters
    ----------
    instance : Instance
    seed : int, optional
        Draws the random order, and settles ties in ours as in `solve`.
    own : mapping from people to items or None, optional
        Your own assignment, which is added as the method "yours".
    place_most : bool
        Allow only the matchings that place the most people.

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        If an argument is not valid, or `own` breaks a rule.

    Notes
    -----
    Each margin is one minimum-cost flow, and the rank-maximal matching [1]_ one for each rank.

    References
    ----------
    .. [1] Irving, Kavitha, Mehlhorn, Michail and Paluch. Rank-maximal matchings. 2006.

    Examples
    --------
    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]})
    >>> [(score.method, score.placed) for score in compare(market).scores[:2]]
    [('popular', 2), ('first come', 1)]
    """
    question = pose(instance, terms_of(instance, place_most=place_most, seed=seed))
    if question.clash:
        return Comparison(**question.fields, scores=(), matchings=(), left_out={})
    problem, seed = question.problem, question.terms.seed
    yours = {} if own is None else {"yours": question.own(own)}
    name, ours = _ours(problem, Goals(seed=seed))
    found, left_out = {name: ours}, {}
    for method, seats in baselines.usual_methods(problem, seed or 0).items():
        if rule := baselines.broken_rule(problem, seats):
            left_out[method] = rule
        else:
            found[method] = Matching(problem, seats)
    found |= yours
    return Comparison(
        **question.fields,
        scores=tuple(_score(instance, method, theirs, ours) for method, theirs in found.items()),
        matchings=tuple(found.values()),
        left_out=left_out,
    )


def _ours(problem: Problem, goals: Goals) -> tuple[str, Matching]:
    found = best_popular(problem, goals)
    if isinstance(found, Matching):
        return "popular", found
    return "closest", least_margin(problem, goals, clock=None).matching


def _score(instance: Instance, method: str, matching: Matching, ours: Matching) -> Score:
    ranks = matching.ranks[matching.ranks > 0]
    for_it, for_ours = tally(matching.problem, matching.seats, ours.seats)
    return Score(
        method=method,
        placed=matching.placed,
        first_choices=int(np.count_nonzero(ranks == 1)),
        mean_rank=float(ranks.mean()) if len(ranks) else None,
        worst_rank=int(ranks.max()) if len(ranks) else None,
        cost=instance.total_cost(matching.everyone),
        margin=instance.votes(judge(matching.problem, matching.seats).margin),
        prefer_it=instance.votes(for_it),
        prefer_ours=instance.votes(for_ours),
    )
