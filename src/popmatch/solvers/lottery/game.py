"""Popular chances, as the equilibrium of a game in which two matchings compete for votes.

At the equilibrium each pool has a price, and a person has a chance only of the options whose
expected vote, less their price, is highest. A quick estimate shows which options those might be,
and a linear program over them alone finds the chances.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from popmatch.core.lists import UNPLACED, Flags
from popmatch.errors import ProofError
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.lottery.estimate import estimates, gains
from popmatch.solvers.margin.program import add_margin
from popmatch.solvers.mip.highs import Job, Run
from popmatch.solvers.mip.program import Program, Values

# Steps of the estimate, and how far an option's gain may then trail the best.
_GUESSES = ((3000, 0.1), (6000, 0.3))
_FEW_ENTRIES = 1000  # the whole program takes less time than a guess
_OPTIONS = {"solver": "ipm", "primal_feasibility_tolerance": 1e-9}
_NIL = 1e-9  # of a vote, for each person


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
            loss = -gains(problem, kinds, next(islice(steps, more - 1, None)))
            yield loss <= kinds.least(loss) + trail
    yield np.ones(len(kinds.owner), np.bool_)


def _solve(problem: Problem, kinds: Kinds, allowed: Flags) -> Values | None:
    """Return chances of the allowed entries that no rival beats; `None` if there are none."""
    # An option worse than all that are allowed is a sure vote against, as staying unplaced is.
    kept = kinds.tier <= -kinds.least(-kinds.tier * allowed)
    kept |= problem.must_place | (kinds.options.item == UNPLACED)
    kinds, program = replace(kinds, options=kinds.options.where(kept)), Program()
    weight = kinds.weight / problem.weight.mean()
    chance = add_margin(program, problem, kinds, weight, allowed[kept], whole=False).holds

    with Run(Job(program.matrix(), _OPTIONS)) as run:
        while (update := run.poll(0.1)) is None:
            pass
    if update.state != "optimal" or update.values is None or update.bound > _NIL * problem.people:
        return None
    chances = np.zeros(len(kept))
    chances[kept] = update.values[chance]
    return chances
