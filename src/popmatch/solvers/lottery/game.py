"""Popular chances, as the equilibrium of a game in which two matchings compete for votes.

At the equilibrium each pool has a price, and a person has a chance only of the options whose
expected vote, less their price, is highest. A quick estimate shows which options those might be,
and a linear program over them alone finds the chances.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from popmatch.core.lists import UNPLACED, Flags, Ints
from popmatch.errors import ProofError
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.lottery.estimate import Estimate, estimates, gains
from popmatch.solvers.margin.program import add_margin, within_target
from popmatch.solvers.mip.highs import Job, Run
from popmatch.solvers.mip.program import Program, Values
from popmatch.solvers.network import Network
from popmatch.solvers.objectives import people_unplaced
from popmatch.solvers.popular.best import bounds_at_prices

# Steps of the estimate, and how far an option's gain may then trail the best.
_GUESSES = ((3000, 0.1), (6000, 0.3))
_FEW_ENTRIES = 1000  # the whole program takes less time than a guess
_OPTIONS = {"solver": "ipm", "primal_feasibility_tolerance": 1e-9}
_NOISE = 1e-6  # in a gain, a dual or a number of people
_MOST_TIGHT = 10_000  # entries; beyond, the search for a fuller lottery takes too long
_NIL = 1e-9  # of a vote, for each person


def popular_chances(problem: Problem, kinds: Kinds) -> Estimate:
    """Return the chance of each entry in a popular lottery, and its duals, in floating point."""
    for allowed in _candidates(problem, kinds):
        if (found := _solve(problem, kinds, allowed, most_placed=False)) is not None:
            return found
    raise ProofError("HiGHS did not solve the program of the lottery. Please report it.")


def fuller_chances(problem: Problem, kinds: Kinds, popular: Estimate) -> Values | None:
    """Return popular chances that place the most on average, if that is more than these do.

    Every popular lottery is a best reply to this one, so it uses only the *tight* entries: those of
    highest gain. One flow over them often shows that no more can be placed.
    """
    loss = -gains(problem, kinds, popular)
    tight = (loss <= kinds.least(loss) + _NOISE) | (popular.chance > _NOISE)
    is_priced = np.abs(popular.duals) > _NOISE * kinds.weight.max(initial=1)
    signs = np.where(is_priced, np.sign(popular.duals), 0).astype(np.int64)
    options, bounds = kinds.options.where(tight), bounds_at_prices(problem.bounds, signs)
    reply = Network(problem, options, bounds, count=kinds.count).cheapest(
        [people_unplaced(options)]
    )
    left_out = _left_out(kinds)
    goal = left_out @ popular.chance - _NOISE
    if reply is not None and reply.amount[options.item == UNPLACED].sum() >= goal:
        return None
    if len(options.item) > _MOST_TIGHT:
        return None
    found = _solve(problem, kinds, tight, most_placed=True)
    return found.chance if found is not None and left_out @ found.chance < goal else None


def _left_out(kinds: Kinds) -> Ints:
    """Return how many people each entry leaves unplaced, if its kind holds it."""
    left_out: Ints = np.where(kinds.options.item == UNPLACED, kinds.count[kinds.owner], 0)
    return left_out


def _candidates(problem: Problem, kinds: Kinds) -> Iterator[Flags]:
    """Yield guesses at the entries that need a chance. The last is all of them."""
    if len(kinds.owner) > _FEW_ENTRIES:
        steps = estimates(problem, kinds)
        for more, trail in _GUESSES:
            loss = -gains(problem, kinds, next(islice(steps, more - 1, None)))
            yield loss <= kinds.least(loss) + trail
    yield np.ones(len(kinds.owner), np.bool_)


def _solve(problem: Problem, kinds: Kinds, allowed: Flags, most_placed: bool) -> Estimate | None:
    """Return chances of the allowed entries that no rival beats; `None` if there are none."""
    # An option worse than all that are allowed is a sure vote against, as staying unplaced is.
    kept = kinds.tier <= -kinds.least(-kinds.tier * allowed)
    kept |= problem.must_place | (kinds.options.item == UNPLACED)
    kinds, program = replace(kinds, options=kinds.options.where(kept)), Program()
    weight = kinds.weight / problem.weight.mean()
    chance, up, down = add_margin(program, problem, kinds, weight, allowed[kept], whole=False)
    matrix = program.matrix()
    margin = matrix.cost
    if most_placed:
        cost = np.zeros(program.size)
        cost[chance] = _left_out(kinds)
        matrix = within_target(program, 0)._replace(cost=cost)

    with Run(Job(matrix, _OPTIONS)) as run:
        while (update := run.poll(0.1)) is None:
            pass
    values = update.values
    if update.state != "optimal" or values is None or margin @ values > _NIL * problem.people:
        return None
    chances = np.zeros(len(kept))
    chances[kept] = values[chance]
    return Estimate(chances, (values[up] - values[down]) * problem.weight.mean())
