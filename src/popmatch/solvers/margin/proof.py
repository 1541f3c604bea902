"""HiGHS in the background: it finds a smaller margin than a given one, or proves there is none."""

import math
from typing import Self

from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.bound import PriceModel
from popmatch.solvers.margin.descent import lesser
from popmatch.solvers.margin.prices import Priced
from popmatch.solvers.margin.program import SeatModel
from popmatch.solvers.mip.highs import Job, Run

_MOST_PAIRS = 600_000  # of options on one list, over all kinds; beyond, HiGHS gets nowhere
_NOISE = 1e-4  # in a bound from floating point
# The local search has nearly always found the optimum, so all the effort goes into the bound.
_OPTIONS = {
    "mip_abs_gap": 0.99,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def is_within_reach(problem: Problem, kinds: Kinds) -> bool:
    lengths = (kinds if problem.is_plain else problem).options.lengths
    return int((lengths**2).sum()) <= _MOST_PAIRS


class Proof:
    """It runs for as long as the `with` block lasts. `best` is exact, and `bound` is proven."""

    def __init__(self, problem: Problem, kinds: Kinds, best: Priced, bound: int) -> None:
        self.best, self.bound, self.is_over = best, bound, False
        self._ceiling, target = best.margin, best.margin - 1
        is_plain = problem.is_plain
        self._model = PriceModel(problem, kinds, target) if is_plain else SeatModel(problem, target)
        self._run = Run(Job(self._model.matrix, _OPTIONS))

    def __enter__(self) -> Self:
        self._run.__enter__()
        return self

    def __exit__(self, *details: object) -> None:
        self._run.__exit__(*details)

    def listen(self, seconds: float) -> None:
        """Take in the news, waiting this long for the first of it."""
        while not self.is_over and (update := self._run.poll(seconds)):
            if update.values is not None:
                self.best = lesser(self.best, self._model.read(update.values).priced)
            bound = math.inf if update.state == "infeasible" else update.bound - _NOISE
            self.bound = math.ceil(min(max(bound, self.bound), self._ceiling))
            self.is_over, seconds = update.state != "running", 0
