"""The analysis behind `explain`, fitted to the question that a result answers."""

from typing import cast

from popmatch.model.matching import Matching
from popmatch.results.allocation import Allocation
from popmatch.results.lottery import Lottery
from popmatch.results.reasons import Reasons
from popmatch.results.verdict import Verdict
from popmatch.solvers.alternatives.reasons import Origin, find_reasons
from popmatch.solvers.objectives import Goals, TieBreak


def reasons_for(result: Allocation, matching: Matching) -> Reasons:
    goals = Goals(result.most_placed, cast(TieBreak, result.tie_break))
    cancelled = result.terms.cancelled
    return find_reasons(result.instance, matching, cancelled, goals, _origin(result, matching))


def _origin(result: Allocation, matching: Matching) -> Origin:
    if isinstance(result, Lottery):
        return "drawn"
    if isinstance(result, Verdict):
        return "given"
    return "closest" if matching.duals is None else "popular"
