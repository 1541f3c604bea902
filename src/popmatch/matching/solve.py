"""The least-cost popular matching."""

from typing import Literal

import numpy as np

from popmatch import verify
from popmatch.core.market import LEFT_OVER
from popmatch.core.obstruction import obstruction
from popmatch.core.popular import allowed, best_seating, detached, first_round
from popmatch.core.shuffle import Shuffle
from popmatch.model.arguments import randomness, require_choice, require_instance
from popmatch.model.instance import Instance
from popmatch.model.pins import voters, with_pins
from popmatch.results.solution import RANK_UP_TO, Objective, Solution


def solve(
    instance: Instance,
    *,
    objective: Objective = "max-size",
    tie_break: Literal["auto", "rank", "none"] = "auto",
    seed: int | None = None,
) -> Solution:
    """Return the best popular matching with its certificate, or the proof that there is none.

    `max-size` places the most people and then pays least; `min-cost` only pays least. Among equal
    answers, `rank` takes one of least total rank; `auto` does so up to 20,000 people. With a
    `seed`, the order of the rows gives nobody an edge. This is Algorithm 2 of Kavitha, Nasre and
    Nimbhorkar; without groups or the tie-break, it takes time close to linear.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]})
    >>> solve(market).assignment
    {'Ann': 'Emma', 'Bo': 'Dune'}
    """
    require_instance(instance)
    require_choice(objective, "objective", ("max-size", "min-cost"))
    require_choice(tie_break, "tie_break", ("auto", "rank", "none"))
    market = voters(instance)
    skipped = tie_break == "auto" and market.people > RANK_UP_TO
    most, ranks = objective == "max-size", tie_break != "none" and not skipped

    first, full = first_round(market)
    edges = allowed(market, full)
    if seed is None:
        seats = best_seating(market, edges, full, most, ranks, first)
    else:
        shuffle = Shuffle.of(market, randomness(seed))
        seats = shuffle.undo(best_seating(*shuffle.apply(market, edges, full), most, ranks))
    if shortfall := int(np.count_nonzero(seats == LEFT_OVER)):
        blocked = obstruction(detached(market, full), edges, seats)
        verify.require_blocked(market, full, blocked.people, blocked.pools)
        return Solution(instance, None, full, objective, blocked=blocked, shortfall=shortfall)
    verify.require_popular(market, seats, full)
    return Solution(instance, with_pins(instance, seats), full, objective, skipped)
