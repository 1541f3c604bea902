"""The allowed matching that loses its worst vote by the fewest.

1. Trim the problem, and open at prices that are quick to find.
2. Make a short local search over prices.
3. Go on with it, while HiGHS looks for a smaller margin or proves that there is none.
4. Polish: among prices of that margin, seek those whose matching does best by the goals.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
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
from popmatch.solvers.margin.prices import Priced, judge, realise
from popmatch.solvers.margin.proof import Proof, is_within_reach
from popmatch.solvers.margin.rival import no_worse, tally
from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.contested import first_round
from popmatch.solvers.shuffle import Shuffle
from popmatch.solvers.trim import trimmed

_LONG = 10  # short searches
_HEAD_START = 3  # seconds
_POLL = 0.05  # seconds
_POLISH_SHARE, _MOST_POLISH = 0.1, 2  # of the time limit, and in seconds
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
    openings = (realise(problem, duals).priced for duals in _openings(problem, goals))
    best = reduce(descent.lesser, openings)
    clock.reserve(clock.elapsed - began)  # the last prices take as long to realise
    clock.best, clock.bound = best.margin, 1
    for_polish = 0 if is_short else min(_POLISH_SHARE * clock.left, _MOST_POLISH)
    clock.reserve(for_polish)
    if _unsettled(best, clock):
        kinds = Kinds.merging(problem)
        trials = descent.trials(problem, kinds, best)
        best = _follow(islice(trials, descent.short(problem)), clock)
        if not is_short and _unsettled(best, clock):
            best = _long_search(problem, kinds, best, trials, clock)
    clock.reserve(-for_polish)
    if clock.running():
        for polished in descent.polishings(problem, goals, best):
            best, clock.best = polished, polished.margin
            if not clock.running():
                break
    return _best_at(problem, best.duals, goals), int(clock.bound)


def _openings(problem: Problem, goals: Goals) -> Iterator[Duals]:
    """Yield the prices of the best allowed matching, and of the one that moves the fewest."""
    if problem.is_plain and problem.previous is None:
        yield contested_duals(first_round(problem).contested)  # as good, and far quicker
        return
    options = problem.options
    for aim in [goals] if problem.previous is None else [goals, replace(goals, most_placed=False)]:
        ideal = Network(problem, options).cheapest(aim.objectives(problem, options))
        assert ideal is not None, "the rules do not clash"
        yield judge(problem, ideal.seats).duals


def _unsettled(best: Priced, clock: Clock) -> bool:
    return clock.running() and best.margin > clock.bound


def _follow(trials: Iterable[Priced], clock: Clock) -> Priced:
    for best in trials:
        clock.best = best.margin
        if not _unsettled(best, clock):
            break
    return best


def _long_search(
    problem: Problem, kinds: Kinds, best: Priced, trials: Iterator[Priced], clock: Clock
) -> Priced:
    """Go on with the local search, and run HiGHS beside it.

    No race may decide the answer. So the search comes first for a fixed number of trials, and what
    it finds after those counts only if HiGHS does not finish.
    """
    if not is_within_reach(problem, kinds):
        return _follow(trials, clock)
    with Proof(problem, kinds, best, int(clock.bound)) as proof:
        # Most proofs are over before the search's kernel could be compiled.
        until = clock.elapsed + min(_HEAD_START, clock.left / 2) if problem.is_plain else 0
        while not proof.is_over and clock.elapsed < until and clock.running():
            proof.listen(_POLL)
            clock.bound = proof.bound
        first_trials = _LONG * descent.short(problem)
        while clock.running():
            if first_trials > 0:
                if best.margin <= proof.bound:
                    return best
            elif proof.is_over:
                break
            best, first_trials = next(trials), first_trials - 1
            proof.listen(0)
            clock.best, clock.bound = min(best.margin, proof.best.margin), proof.bound
    return descent.lesser(proof.best, best)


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
