"""Popular chances, as the equilibrium of a game in which two matchings compete for votes.

At the equilibrium each pool has a price, and a person has a chance only of the options whose
expected vote, less their price, is highest. A quick estimate shows which options those might be,
and a linear program over them alone finds the chances.
"""

from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from popmatch.core.lists import Flags
from popmatch.errors import ProofError
from popmatch.model.market import NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.prices import TOP_PRICE
from popmatch.solvers.mip.highs import Job, Run
from popmatch.solvers.mip.program import Program, Values

_PRICE_STEP = 0.15
_LEAST_LOG = -12.0  # a chance never sinks so far that it cannot come back
# Steps of the estimate, and how far an option's gain may then trail the best.
_GUESSES = ((3000, 0.1), (6000, 0.3))
_FEW_ENTRIES = 1000  # the whole program takes less time than a guess
_OPTIONS = {"solver": "ipm", "primal_feasibility_tolerance": 1e-9}
_NIL = 1e-9  # of a vote, for each person


class Estimate(NamedTuple):
    chance: Values  # of each entry
    price: Values  # of each pool


def estimates(problem: Problem, kinds: Kinds) -> Iterator[Estimate]:
    """Yield ever better estimates, by optimistic mirror descent. Each takes linear time.

    Chances grow where the vote exceeds the price, and prices where demand exceeds the capacity.
    """
    options, owner = kinds.options, kinds.owner
    people, capacity = kinds.count[owner], np.maximum(problem.capacity, 1)
    log, last_gain = np.zeros((2, len(owner)))
    price, last_excess = np.zeros((2, problem.pools))
    mean = Estimate(log, price)
    for step in count(1):
        weight = np.exp(log)
        total = np.add.reduceat(weight, options.start[:-1])
        now = Estimate(weight / total[owner], price)
        gain = _gains(problem, kinds, now)
        excess = (problem.spread_loads(options, now.chance * people) - problem.capacity) / capacity
        log = np.maximum(log - np.log(total)[owner] + 2 * gain - last_gain, _LEAST_LOG)
        price = np.clip(price + _PRICE_STEP * (2 * excess - last_excess), 0, TOP_PRICE)
        last_gain, last_excess = gain, excess
        # The steps circle the equilibrium, so take their mean, with more weight on the later.
        share = 4 / (step + 3)
        mean = Estimate(*(old + share * (new - old) for old, new in zip(mean, now, strict=True)))
        yield mean


def popular_chances(problem: Problem, kinds: Kinds) -> Values:
    """Return the chance of each entry in a popular lottery, in floating point."""
    for allowed in _candidates(problem, kinds):
        if (chance := _solve(problem, kinds, allowed)) is not None:
            return chance
    raise ProofError("HiGHS did not solve the program of the lottery. Please report it.")


def _candidates(problem: Problem, kinds: Kinds) -> Iterator[Flags]:
    """Yield guesses at the entries that need a chance. The last is all of them."""
    if len(kinds.owner) > _FEW_ENTRIES:
        steps = estimates(problem, kinds)
        for more, trail in _GUESSES:
            loss = -_gains(problem, kinds, next(islice(steps, more - 1, None)))
            yield loss <= kinds.least(loss) + trail
    yield np.ones(len(kinds.owner), np.bool_)


def _gains(problem: Problem, kinds: Kinds, estimate: Estimate) -> Values:
    price: Values = np.append(problem.item_prices(estimate.price), 0)[kinds.options.item]
    vote: Values = kinds.lead(estimate.chance)
    return vote - price


def _solve(problem: Problem, kinds: Kinds, allowed: Flags) -> Values | None:
    """Return chances of the allowed entries that no rival beats; `None` if there are none."""
    # An option worse than all that are allowed is a sure vote against, so a rival never needs it.
    kept = kinds.tier <= -kinds.least(-kinds.tier * allowed)
    kinds = Kinds(kinds.options.where(kept), kinds.of)
    options, owner, program = kinds.options, kinds.owner, Program()

    chance = program.variables(len(owner), upper=np.where(allowed[kept], np.inf, 0))
    surplus = program.variables(options.people, lower=-1, upper=np.inf, cost=kinds.count)
    price = program.variables(problem.pools, upper=np.inf, cost=problem.capacity)
    program.add(program.rows(options.people, lower=1, upper=1)[owner], chance)
    capacity = program.rows(problem.pools, upper=problem.capacity)
    covered = program.rows(len(owner), lower=0)
    one, other, vote = kinds.pairs
    program.add(covered, surplus[owner])
    program.add(covered[one], chance[other], -vote)
    for pool_of in (np.arange(problem.items), problem.group):
        pool = np.append(pool_of, NO_GROUP)[options.item]
        inside = pool != NO_GROUP
        program.add(capacity[pool[inside]], chance[inside], kinds.count[owner[inside]])
        program.add(covered[inside], price[pool[inside]])

    with Run(Job(program.matrix(), _OPTIONS)) as run:
        while (update := run.poll(0.1)) is None:
            pass
    if update.state != "optimal" or update.values is None or update.bound > _NIL * problem.people:
        return None
    chances = np.zeros(len(kept))
    chances[kept] = update.values[chance]
    return chances
