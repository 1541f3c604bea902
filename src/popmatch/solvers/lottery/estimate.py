"""A quick estimate of the popular chances and their prices, by optimistic mirror descent.

Two matchings compete for votes. At the equilibrium of that game each pool has a price, and a
person has a chance only of the options whose expected vote, less their price, is highest.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.margin.prices import top_price
from popmatch.solvers.mip.program import Values
from popmatch.solvers.trim import greatest_loads

_PRICE_STEP = 0.15
_LEAST_LOG = -12.0  # a chance never sinks so far that it cannot come back


class Estimate(NamedTuple):
    chance: Values  # of each entry
    duals: Values  # of each pool, and last of the unplaced


def estimates(problem: Problem, kinds: Kinds) -> Iterator[Estimate]:
    """Yield ever better estimates. Each takes linear time.

    Chances grow where the vote exceeds the price. A dual rises where the load exceeds the
    capacity, and falls where it is short of the minimum.
    """
    options, owner, (least, most) = kinds.options, kinds.owner, problem.bounds
    people = kinds.count[owner]
    pace = _PRICE_STEP * problem.weight.mean() / np.maximum(greatest_loads(problem), 1)
    top = np.inf if problem.must_place else top_price(problem)
    log, last_gain = np.zeros((2, len(owner)))
    duals, last_load = np.zeros(len(most)), None
    mean = Estimate(log, duals)
    for step in count(1):
        odds = np.exp(log)
        total = np.add.reduceat(odds, options.start[:-1])[owner]
        now = Estimate(odds / total, duals)
        gain, load = gains(problem, kinds, now), kinds.loads(problem, now.chance * people)
        log = np.maximum(log - np.log(total) + 2 * gain - last_gain, _LEAST_LOG)
        foreseen = load if last_load is None else 2 * load - last_load
        above = np.clip(duals + pace * (foreseen - most), 0, top)
        below = np.minimum(duals + pace * (foreseen - least), 0) * (least > 0)
        duals, last_gain, last_load = above + below, gain, load
        # The steps circle the equilibrium, so take their mean, with more weight on the later.
        share = 4 / (step + 3)
        mean = Estimate(*(old + share * (new - old) for old, new in zip(mean, now, strict=True)))
        yield mean


def gains(problem: Problem, kinds: Kinds, estimate: Estimate) -> Values:
    """Return each entry's expected vote less its price, as a share of its owner's weight."""
    price = np.append(problem.item_prices(estimate.duals), estimate.duals[-1])[kinds.options.item]
    gain: Values = kinds.lead(estimate.chance) - price / kinds.weight[kinds.owner]
    return gain
