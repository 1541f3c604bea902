"""The matching that loses its worst vote by the fewest."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice

from popmatch.core.market import Market
from popmatch.errors import ProofError
from popmatch.fallback import bound, descent, prices
from popmatch.fallback.kinds import Kinds
from popmatch.fallback.prices import Priced
from popmatch.fallback.trim import trimmed
from popmatch.matching.solve import solve
from popmatch.model.arguments import require_instance, require_seconds
from popmatch.model.instance import Instance
from popmatch.model.pins import voters, with_pins
from popmatch.results.closest import Closest
from popmatch.solvers.mip.clock import Clock, Watcher
from popmatch.solvers.mip.highs import Job, Run

_MOST_PAIRS = 600_000  # of options on one list, over all kinds; beyond, HiGHS gets nowhere
_NOISE = 1e-4  # in a bound from floating point
_POLL = 0.001  # seconds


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
        if popular.seats is not None:
            return Closest(instance, popular.seats, popular.full, 0, 0)
        assert popular.full is not None
        market, began = trimmed(voters(instance)), clock.elapsed
        answer = prices.realise(market, popular.full)
        clock.reserve(clock.elapsed - began)  # the last prices take as long to realise
        clock.best, clock.bound = answer.margin, 1
        best = _search(market, answer.priced, clock)
        if best.margin < answer.margin:
            answer = prices.realise(market, best.price)
        if not clock.bound <= answer.margin <= best.margin:
            raise ProofError("popmatch found a margin outside its own bounds. Please report it.")
        seats = with_pins(instance, answer.seats)
        return Closest(instance, seats, None, answer.margin, int(clock.bound))


def _search(market: Market, best: Priced, clock: Clock) -> Priced:
    if not _unsettled(best, clock):
        return best
    kinds = Kinds.merging(market)
    trials = descent.trials(market, kinds, best)
    best = _follow(islice(trials, descent.short(market, kinds)), clock)
    if not _unsettled(best, clock):
        return best
    if (kinds.options.lengths**2).sum() > _MOST_PAIRS:
        return _follow(trials, clock)
    return _prove(market, kinds, best, trials, clock)


def _unsettled(best: Priced, clock: Clock) -> bool:
    return clock.running() and best.margin > clock.bound


def _follow(trials: Iterable[Priced], clock: Clock) -> Priced:
    for best in trials:
        clock.best = best.margin
        if not _unsettled(best, clock):
            break
    return best


def _prove(
    market: Market, kinds: Kinds, best: Priced, trials: Iterator[Priced], clock: Clock
) -> Priced:
    """Run HiGHS from the best prices, while the local search goes on beside it.

    What that finds counts only if HiGHS does not finish, so that no race decides the answer.
    """
    model, beside = bound.model(market, kinds), best
    with Run(Job(model.matrix, {}, model.start(best.price))) as run:
        while _unsettled(best, clock):
            if update := run.poll(_POLL):
                if update.values is not None:
                    found = prices.appraise(market, kinds, model.price(update.values))
                    best = found if found.margin < best.margin else best
                clock.bound = math.ceil(max(update.bound - _NOISE, int(clock.bound)))
                if update.state != "running":
                    break
            else:
                beside = next(trials)
            clock.best = min(best.margin, beside.margin)
    return beside if beside.margin < best.margin else best
