"""`closest`."""

from dataclasses import replace
from functools import partial

from popmatch.api.arguments import require_seconds
from popmatch.api.question import CANCELLING_SECONDS, pose, terms_of
from popmatch.api.result import Allocation
from popmatch.model.assignment import Assignment
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.present.closest import ClosestPresenter
from popmatch.results import closest as data
from popmatch.results.solution import RANK_UP_TO
from popmatch.solvers.margin.closest import least_margin
from popmatch.solvers.mip.clock import Clock, Progress, Watcher
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular


class Closest(Allocation, data.Closest):
    """An allowed matching that loses its worst vote by few, and a bound on how few that can be.

    Attributes
    ----------
    status : {"optimal", "feasible", "infeasible"}
        `optimal` where the margin meets the bound; `infeasible` where the rules allow no matching.
    margin : int, Decimal or None
        The net votes of its best allowed rival, in weight. It is exact.
    lower_bound : int, Decimal or None
        It is proven that no allowed matching has a smaller margin.
    assignment, seats, placed, total_rank, clash, cancelled, filled, moved, changes
        As in `Solution`.
    certificate : dict or None
        As in `Solution`, where the margin is 0.

    Examples
    --------
    >>> closest(Instance({"Ann": ["Dune"], "Bo": ["Dune"]})).margin
    0
    """

    _presenter = ClosestPresenter


def closest(
    instance: Instance,
    *,
    time_limit: float = 60,
    progress: Watcher | None = None,
    seed: int | None = None,
    place_most: bool = False,
    previous: Assignment | None = None,
    no_losers: bool = False,
    fill: bool = False,
) -> Closest:
    """Return the allowed matching of least margin that can be found in time, with a lower bound.

    That is the best popular matching where one exists. Among the matchings of equal margin that the
    search meets, it takes the best by the number placed, then moves, cost and total rank. Without
    `previous`, nobody can do better unless someone else does worse or a rule is broken.

    Parameters
    ----------
    instance : Instance
    time_limit : float
        Seconds. The margin is exact however the search ends, also by Ctrl-C.
    progress : callable, optional
        Is given the `best` margin, the `bound` and the `seconds` a few times a second. If it
        returns True, the search stops.
    seed, place_most, previous, no_losers, fill
        As for `solve`.

    Returns
    -------
    Closest

    Raises
    ------
    InputError
        If an argument is not valid, the pins do not fit, or `previous` is from another market.

    Notes
    -----
    The problem is NP-hard [1]_. A local search over prices finds good matchings, and an integer
    program better ones and the bound. A search that runs to its end always gives the same answer.

    References
    ----------
    .. [1] McCutchen. The least-unpopularity-factor and least-unpopularity-margin criteria for
       matching problems with one-sided preferences. LATIN 2008.

    Examples
    --------
    >>> result = closest(Instance({a: ["Dune", "Emma", "Ulysses"] for a in "ABC"}))
    >>> result.status, result.margin
    ('optimal', 1)
    """
    terms = terms_of(
        instance,
        place_most=place_most,
        previous=previous,
        no_losers=no_losers,
        fill=fill,
        seed=seed,
    )
    seconds = require_seconds(time_limit)
    with Clock(seconds, progress and _in_weight(instance, progress)) as clock:
        question = pose(instance, terms, min(seconds / 2, CANCELLING_SECONDS))
        answer = partial(Closest, **question.fields)
        if question.clash:
            return answer(matching=None, margin=None, lower_bound=None)
        goals = Goals(seed=terms.seed)
        quick = goals if len(instance.people) <= RANK_UP_TO else replace(goals, tie_break="none")
        popular = best_popular(question.problem, quick)
        if isinstance(popular, Matching):
            matching = question.finish(popular)
            return answer(matching=matching, margin=0, lower_bound=0, tie_break=quick.tie_break)
        matching, margin, bound = least_margin(question.problem, goals, clock)
    return answer(
        matching=question.finish(matching),
        margin=instance.votes(margin),
        lower_bound=instance.votes(bound),
    )


def _in_weight(instance: Instance, progress: Watcher) -> Watcher:
    """The search counts votes in whole units, and its watcher in the user's weights."""

    def watch(now: Progress) -> bool | None:
        best = None if now.best is None else instance.votes(int(now.best))
        return progress(Progress(best, instance.votes(int(now.bound)), now.seconds))

    return watch
