"""The matching that loses its worst vote by the fewest."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from popmatch.core.lists import Flags
from popmatch.errors import ProofError
from popmatch.model.matching import Matching
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin import bound, descent, prices
from popmatch.solvers.margin.prices import Priced
from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.mip.highs import Job, Run
from popmatch.solvers.trim import trimmed

_MOST_PAIRS = 600_000  # of options on one list, over all kinds; beyond, HiGHS gets nowhere
_NOISE = 1e-4  # in a bound from floating point
_POLL = 0.001  # seconds


class Nearest(NamedTuple):
    matching: Matching
    margin: int  # exact: the net votes of its best rival
    lower_bound: int  # it is proven that no matching has a smaller margin


def least_margin(problem: Problem, contested: Flags, clock: Clock) -> Nearest:
    """Search from the contested pools of a problem that has no popular matching."""
    cut, began = trimmed(problem), clock.elapsed
    answer = prices.realise(cut, contested)
    clock.reserve(clock.elapsed - began)  # the last prices take as long to realise
    clock.best, clock.bound = answer.margin, 1
    best = _search(cut, answer.priced, clock)
    if best.margin < answer.margin:
        answer = prices.realise(cut, best.price)
    if not clock.bound <= answer.margin <= best.margin:
        raise ProofError("popmatch found a margin outside its own bounds. Please report it.")
    return Nearest(Matching(problem, answer.seats), answer.margin, int(clock.bound))


def small_margin(problem: Problem, contested: Flags) -> Matching:
    """Return the best matching of a short search, which takes the same steps on every run."""
    cut = trimmed(problem)
    best = prices.realise(cut, contested)
    if best.margin > 1:
        kinds = Kinds.merging(cut)
        *_, found = islice(descent.trials(cut, kinds, best.priced), descent.short(cut, kinds))
        best = prices.realise(cut, found.price)
    return Matching(problem, best.seats)


def _search(problem: Problem, best: Priced, clock: Clock) -> Priced:
    if not _unsettled(best, clock):
        return best
    kinds = Kinds.merging(problem)
    trials = descent.trials(problem, kinds, best)
    best = _follow(islice(trials, descent.short(problem, kinds)), clock)
    if not _unsettled(best, clock):
        return best
    if (kinds.options.lengths**2).sum() > _MOST_PAIRS:
        return _follow(trials, clock)
    return _prove(problem, kinds, best, trials, clock)


def _unsettled(best: Priced, clock: Clock) -> bool:
    return clock.running() and best.margin > clock.bound


def _follow(trials: Iterable[Priced], clock: Clock) -> Priced:
    for best in trials:
        clock.best = best.margin
        if not _unsettled(best, clock):
            break
    return best


def _prove(
    problem: Problem, kinds: Kinds, best: Priced, trials: Iterator[Priced], clock: Clock
) -> Priced:
    """Run HiGHS from the best prices, while the local search goes on beside it.

    What that finds counts only if HiGHS does not finish, so that no race decides the answer.
    """
    model, beside = bound.model(problem, kinds), best
    with Run(Job(model.matrix, {}, model.start(best.price))) as run:
        while _unsettled(best, clock):
            if update := run.poll(_POLL):
                if update.values is not None:
                    found = prices.appraise(problem, kinds, model.price(update.values))
                    best = found if found.margin < best.margin else best
                clock.bound = math.ceil(max(update.bound - _NOISE, int(clock.bound)))
                if update.state != "running":
                    break
            else:
                beside = next(trials)
            clock.best = min(best.margin, beside.margin)
    return beside if beside.margin < best.margin else best
