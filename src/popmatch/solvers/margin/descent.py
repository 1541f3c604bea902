"""A local search for prices that allow a small margin. It takes the same steps on every run."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from popmatch.core.lists import Ints
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.lottery.game import estimates
from popmatch.solvers.margin.prices import TOP_PRICE, Priced, appraise, realise
from popmatch.solvers.mip.program import Values
from popmatch.solvers.trim import scarce

_WARM_UP = 60  # trials spent on the estimate
_STEPS = 5  # of the estimate, in about the time of one trial
_CURIOSITY = 0.01  # the weight of a move that the estimate does not suggest
_SHORT_WORK = 12_000_000  # trials times entries


def trials(problem: Problem, kinds: Kinds, best: Priced) -> Iterator[Priced]:
    """Yield the best prices so far after each small piece of work, without end.

    The prices of the popular lottery, rounded, are a good start. From there, one price moves at a
    time, most often one that rounding took far from its estimate, and stays unless it does harm.
    """
    for estimate in islice(estimates(problem, kinds), 0, _WARM_UP * _STEPS, _STEPS):
        guide = estimate.price
        yield best
    now = realise(problem, np.rint(guide).astype(np.int64)).priced
    now = best = min(best, now, key=lambda priced: priced.margin)
    random, movable = np.random.default_rng(0), np.flatnonzero(scarce(problem))
    while True:
        yield best
        for pool, step in _moves(random, now.price, guide, movable):
            price = now.price.copy()
            price[pool] = np.clip(price[pool] + step, 0, TOP_PRICE)
            found = appraise(problem, kinds, price)
            now = found if found.margin <= now.margin else now
            best = now if now.margin < best.margin else best
            yield best


def short(problem: Problem, kinds: Kinds) -> int:
    """Return how many trials make a short search: a few for each price, fewer in a large market."""
    return _WARM_UP + 1 + min(10 * problem.pools, 1000, _SHORT_WORK // len(kinds.owner))


def _moves(
    random: np.random.Generator, price: Ints, guide: Values, movable: Ints
) -> Iterator[tuple[int, int]]:
    """Draw a few different moves, each a pool and a step of its price."""
    pool, step = np.tile(movable, 2), np.repeat([1, -1], len(movable))
    within = (price[pool] + step >= 0) & (price[pool] + step <= TOP_PRICE)
    pool, step = pool[within], step[within]
    weight = np.maximum((guide - price)[pool] * step, 0) + _CURIOSITY
    drawn = np.argsort(random.exponential(size=len(pool)) / weight)[: 1 + len(pool) // 10]
    return zip(pool[drawn].tolist(), step[drawn].tolist(), strict=True)
