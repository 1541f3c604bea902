"""`closest`."""

from popmatch.api.arguments import require_instance, require_seconds
from popmatch.api.result import Allocation
from popmatch.api.solve import solve
from popmatch.model.instance import Instance
from popmatch.model.matching import Obstruction
from popmatch.present.closest import ClosestPresenter
from popmatch.results import closest as data
from popmatch.solvers.margin.closest import least_margin
from popmatch.solvers.mip.clock import Clock, Watcher


class Closest(Allocation, data.Closest):
    """A Pareto optimal matching that loses its worst vote by few."""

    _presenter = ClosestPresenter


def closest(
    instance: Instance, *, time_limit: float = 60, progress: Watcher | None = None
) -> Closest:
    """Return the matching of least margin that can be found in time, with a proven lower bound.

    That is the best popular matching where one exists. Otherwise the problem is NP-hard
    (McCutchen): a local search finds good matchings, and HiGHS better ones and the bound. The
    answer is Pareto optimal and its margin exact, even if Ctrl-C or `progress` ends the search.

    >>> result = closest(Instance({a: ["Dune", "Emma", "Ulysses"] for a in "ABC"}))
    >>> result.status, result.margin
    ('optimal', 1)
    """
    require_instance(instance)
    with Clock(require_seconds(time_limit), progress) as clock:
        popular = solve(instance)
        if (none := popular.refutation) is None:
            return Closest(instance=instance, matching=popular.matching, margin=0, lower_bound=0)
        assert isinstance(none, Obstruction)
        matching, margin, bound = least_margin(none.problem, none.first_round.contested, clock)
        return Closest(instance=instance, matching=matching, margin=margin, lower_bound=bound)
