"""The allowed matching that loses its worst vote by the fewest."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from popmatch.core.lists import UNPLACED, Ids
from popmatch.errors import ProofError
from popmatch.model.matching import Duals, Matching, contested_duals
from popmatch.model.problem import Problem
from popmatch.solvers import objectives
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin import descent
from popmatch.solvers.margin.bound import PriceModel
from popmatch.solvers.margin.prices import Priced, judge, realise
from popmatch.solvers.margin.program import SeatModel
from popmatch.solvers.margin.rival import no_worse, tally
from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.mip.highs import Job, Run
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.contested import first_round
from popmatch.solvers.shuffle import Shuffle
from popmatch.solvers.trim import trimmed

_MOST_PAIRS = 600_000  # of options on one list, over all kinds; beyond, HiGHS gets nowhere
_NOISE = 1e-4  # in a bound from floating point
_POLL = 0.001  # seconds
_LOTS = 8  # one digit of the flow's costs


class Nearest(NamedTuple):
    matching: Matching
    margin: int  # exact: the net votes of its best rival
    lower_bound: int  # it is proven that no allowed matching has a smaller margin


def least_margin(problem: Problem, goals: Goals, clock: Clock | None) -> Nearest:
    """Search a problem that has allowed matchings, and no popular one.

    With no clock, make only a short search, which takes the same steps on every run.
    """
    if goals.seed is None:
        seats, bound = _closest(trimmed(problem), goals, clock)
    else:
        shuffle = Shuffle.of(problem, np.random.default_rng(goals.seed))
        seats, bound = _closest(trimmed(shuffle.apply(problem)), goals, clock)
        seats = shuffle.undo(seats)
    margin = judge(problem, seats).margin
    if margin < bound:
        raise ProofError("popmatch found a margin below its own bound. Please report it.")
    return Nearest(Matching(problem, seats), margin, bound)


def _closest(problem: Problem, goals: Goals, clock: Clock | None) -> tuple[Ids, int]:
    is_short, clock = clock is None, clock or Clock(math.inf)
    began = clock.elapsed
    best = realise(problem, _opening(problem, goals)).priced
    clock.reserve(clock.elapsed - began)  # the last prices take as long to realise
    clock.best, clock.bound = best.margin, 1
    if _unsettled(best, clock):
        kinds = Kinds.merging(problem)
        trials = descent.trials(problem, kinds, best)
        best = _follow(islice(trials, descent.short(problem)), clock)
        if not is_short and _unsettled(best, clock):
            best = _search(problem, kinds, best, trials, clock)
    return _best_at(problem, best.duals, goals), int(clock.bound)


def _opening(problem: Problem, goals: Goals) -> Duals:
    if problem.is_plain and problem.previous is None:
        return contested_duals(first_round(problem).contested)
    options = problem.options
    ideal = Network(problem, options).cheapest(goals.objectives(problem, options))
    assert ideal is not None, "the rules do not clash"
    return judge(problem, ideal.seats).duals


def _best_at(problem: Problem, duals: Duals, goals: Goals) -> Ids:
    options, lot = problem.options, []
    if goals.seed is not None:
        random = np.random.default_rng([goals.seed, 1])
        lot = [Objective(option=random.integers(_LOTS, size=len(options.item)))]
    seats = realise(problem, duals, chain(goals.objectives(problem, options), lot)).seats
    return _pareto_optimal(problem, seats) if problem.previous is None else seats


def _pareto_optimal(problem: Problem, seats: Ids) -> Ids:
    """Make every promotion that harms nobody, which never adds to the margin."""
    options = no_worse(problem, problem.lists.standing(seats)).with_unplaced(seats == UNPLACED)
    in_order = [objectives.people_unplaced(options), objectives.total_rank(options)]
    best = Network(problem, options).cheapest(
        [*in_order, objectives.cost_of_seats(problem, options)]
    )
    assert best is not None, "the matching itself harms nobody"
    gains, _ = tally(problem, best.seats, seats)
    return best.seats if gains else seats


def _unsettled(best: Priced, clock: Clock) -> bool:
    return clock.running() and best.margin > clock.bound


def _follow(trials: Iterable[Priced], clock: Clock) -> Priced:
    for best in trials:
        clock.best = best.margin
        if not _unsettled(best, clock):
            break
    return best


def _search(
    problem: Problem, kinds: Kinds, best: Priced, trials: Iterator[Priced], clock: Clock
) -> Priced:
    """Run HiGHS from the best prices, while the local search goes on beside it.

    What that finds counts only if HiGHS does not finish, so that no race decides the answer.
    """
    lengths = (kinds if problem.is_plain else problem).options.lengths
    if (lengths**2).sum() > _MOST_PAIRS:
        return _follow(trials, clock)
    model, beside = PriceModel(problem, kinds) if problem.is_plain else SeatModel(problem), best
    start = model.start(realise(problem, best.duals))
    with Run(Job(model.matrix, {"mip_abs_gap": 0.99}, start)) as run:
        while _unsettled(best, clock):
            if update := run.poll(_POLL):
                if update.values is not None:
                    found = model.read(update.values).priced
                    best = found if found.margin < best.margin else best
                clock.bound = math.ceil(max(update.bound - _NOISE, int(clock.bound)))
                if update.state != "running":
                    break
            else:
                beside = next(trials)
            clock.best = min(best.margin, beside.margin)
    return beside if beside.margin < best.margin else best
