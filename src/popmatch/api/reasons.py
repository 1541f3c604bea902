"""The analysis behind `explain`, fitted to the question that a result answers."""

from typing import cast

from popmatch.model.matching import Matching
from popmatch.results.allocation import Allocation
from popmatch.results.lottery import Lottery
from popmatch.results.reasons import Reasons
from popmatch.results.solution import Solution
from popmatch.solvers.alternatives.reasons import find_reasons
from popmatch.solvers.objectives import Goals, TieBreak


def reasons_for(result: Allocation, matching: Matching) -> Reasons:
    """A draw answers to its chances, and any other matching to the popular ones."""
    goals = Goals(result.most_placed, cast(TieBreak, result.tie_break))
    return find_reasons(
        result.instance,
        matching,
        result.terms.cancelled,
        None if isinstance(result, Lottery) else goals,
        is_solved=isinstance(result, Solution),
    )
