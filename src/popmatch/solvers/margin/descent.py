"""Simulated annealing over prices. It takes the same steps on every run."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from popmatch.core.lists import UNPLACED, Ints
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.lottery.estimate import estimates
from popmatch.solvers.margin.prices import Priced, realise, top_price
from popmatch.solvers.margin.walk import Moves, Walk
from popmatch.solvers.objectives import Goals

_WARM_UP = 30  # trials spent on the estimate
_STEPS = 10  # of the estimate, in one trial
_MOVES = 100  # in one trial
_SWEEPS = 20  # moves for each pool, in a short search
_MOST_MOVES = 10_000  # in a short search
_POLISH_COST = 4  # a move with demerits takes about this many times as long
_HEAT = 0.2  # a move may add a vote to the margin with the chance exp(-1 / _HEAT)
_DEMERIT_HEAT = 2  # the same, in the units of the last goal
_MOST_COST = 2**44  # of an entry, so that the flow's duals stay exact


def trials(problem: Problem, kinds: Kinds, best: Priced) -> Iterator[Priced]:
    """Yield the best prices so far after each small piece of work, without end.

    The prices of the popular lottery, rounded, are a good start.
    """
    for estimate in islice(estimates(problem, kinds), 0, _WARM_UP * _STEPS, _STEPS):
        guide = estimate.duals
        yield best
    best = lesser(best, realise(problem, np.rint(guide).astype(np.int64)).priced)
    walk, random = Walk(problem, kinds, best.duals), np.random.default_rng(0)
    while True:
        yield best
        walk.take(_moves(random, problem, walk))
        best = lesser(best, walk.best)


def polishings(problem: Problem, goals: Goals, best: Priced) -> Iterator[Priced]:
    """Yield prices of no greater margin, whose matching does ever better by the goals."""
    demerit, scale = _demerits(problem, goals, best)
    walk = Walk(problem, Kinds.singles(problem), best.duals, demerit, scale)
    random = np.random.default_rng(0)
    for _ in range(1 + _sweeps(problem) // _POLISH_COST):
        moves = _moves(random, problem, walk)
        slack = np.minimum(_DEMERIT_HEAT * random.exponential(size=len(moves.pool)), scale - 1)
        walk.take(moves._replace(tolerance=scale * moves.tolerance + slack.astype(np.int64)))
        yield walk.best


def short(problem: Problem) -> int:
    """Return how many trials make a short search."""
    return _WARM_UP + 1 + _sweeps(problem)


def lesser(one: Priced, other: Priced) -> Priced:
    """Return the prices of smaller margin; the first, if they are equal."""
    return other if other.margin < one.margin else one


def _sweeps(problem: Problem) -> int:
    return 1 + min(_SWEEPS * problem.pools, _MOST_MOVES) // _MOVES


def _moves(random: np.random.Generator, problem: Problem, walk: Walk) -> Moves:
    """A surplus changes its slope at steps of someone's weight, or of the gap between two."""
    movable = walk.movable
    size = _MOVES if len(movable) else 0
    weight, other = random.choice(problem.weight, (2, size))
    step = np.where((weight != other) & (random.random(size) < 0.5), weight - other, weight)
    return Moves(
        pool=random.choice(movable, size),
        step=step * random.choice([-1, 1], size),
        alone=random.random(size) < 0.5,
        tolerance=(_HEAT * np.abs(step) * random.exponential(size=size)).astype(np.int64),
    )


def _demerits(problem: Problem, goals: Goals, start: Priced) -> tuple[Ints, int]:
    """Blend as many goals as fit into one demerit for each option. Any total is below the scale."""
    options = problem.options
    demerit, scale = np.zeros(len(options.item), np.int64), 1
    dearest = top_price(problem) + 2 * int(np.abs(start.duals).max())
    for goal in goals.objectives(problem, options):
        part = goal.option
        if part is None:
            assert goal.seat is not None
            part = np.append(goal.seat, 0)[options.item]
            if len(np.unique(part[options.item != UNPLACED])) <= 1:
                continue  # equal costs follow the number placed
        span = sum(np.maximum.reduceat(part, options.start[:-1]).tolist()) + 1
        if scale * span * dearest > _MOST_COST or scale * span * start.margin > 2**60:
            break
        demerit, scale = demerit * span + part.astype(np.int64), scale * span
    return demerit, scale
