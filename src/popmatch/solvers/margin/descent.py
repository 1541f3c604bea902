"""A local search for prices that allow a small margin. It takes the same steps on every run."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.lottery.estimate import estimates
from popmatch.solvers.margin.prices import Priced, realise
from popmatch.solvers.margin.walk import Moves, Walk

_WARM_UP = 30  # trials spent on the estimate
_STEPS = 10  # of the estimate, in one trial
_MOVES = 200  # in one trial
_HEAT = 0.2


def trials(problem: Problem, kinds: Kinds, best: Priced) -> Iterator[Priced]:
    """Yield the best prices so far after each small piece of work, without end."""
    for estimate in islice(estimates(problem, kinds), 0, _WARM_UP * _STEPS, _STEPS):
        guide = estimate.duals
        yield best
    rounded = realise(problem, np.rint(guide).astype(np.int64)).priced
    best = min(best, rounded, key=lambda priced: priced.margin)
    walk, random = Walk(problem, kinds, best.duals), np.random.default_rng(0)
    while True:
        yield best
        walk.take(_moves(random, problem, walk))
        best = min(best, walk.best, key=lambda priced: priced.margin)


def short(problem: Problem) -> int:
    """Return how many trials make a short search."""
    return _WARM_UP + 2 + min(40 * problem.pools, 10_000) // _MOVES


def _moves(random: np.random.Generator, problem: Problem, walk: Walk) -> Moves:
    size = _MOVES if len(walk.movable) else 0
    weight = random.choice(problem.weight, size)
    step = weight * random.choice([-1, 1], size)
    tolerance = (_HEAT * weight * random.exponential(size=size)).astype(np.int64)
    return Moves(random.choice(walk.movable, size), step, random.random(size) < 0.5, tolerance)
