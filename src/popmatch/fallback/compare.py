"""Our matching beside those of the usual methods."""

from itertools import islice

import numpy as np

from popmatch.core import votes
from popmatch.core.lists import Ids
from popmatch.core.market import UNPLACED, Market
from popmatch.fallback import descent, methods, prices
from popmatch.fallback.kinds import Kinds
from popmatch.fallback.trim import trimmed
from popmatch.matching.solve import solve
from popmatch.model.arguments import randomness, require_instance
from popmatch.model.assignment import Assignment, number_assignment
from popmatch.model.instance import Instance, warn
from popmatch.model.pins import voters, with_pins, without_pins
from popmatch.results.comparison import Comparison, Score


def compare(
    instance: Instance, *, seed: int | None = None, own: Assignment | None = None
) -> Comparison:
    """Set the best popular matching beside the usual methods, and beside your `own` assignment.

    The methods are first come first served, in the order of the rows; random serial dictatorship,
    in an order drawn from `seed`; rank-maximal; and most placed, at least total rank. Where no
    popular matching exists, ours is the closest that a short search finds.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]})
    >>> [(score.method, score.placed) for score in compare(market).scores[:2]]
    [('popular', 2), ('first come', 1)]
    """
    require_instance(instance)
    market, random = voters(instance), randomness(seed)
    yours = {}
    if own is not None:
        seats, notes = number_assignment(instance, own)
        warn(notes)
        yours["yours"] = without_pins(instance, seats)
    name, ours = _ours(instance, market, seed)
    found = {
        name: ours,
        "first come": methods.serial(market, np.arange(market.people)),
        "random order": methods.serial(market, random.permutation(market.people)),
        "rank-maximal": methods.rank_maximal(trimmed(market)),
        "most placed": methods.most_placed(market),
        **yours,
    }
    return Comparison(
        instance,
        tuple(_score(instance, market, method, seats, ours) for method, seats in found.items()),
        tuple(with_pins(instance, seats) for seats in found.values()),
    )


def _ours(instance: Instance, market: Market, seed: int | None) -> tuple[str, Ids]:
    popular = solve(instance, tie_break="rank", seed=seed)
    if popular.seats is not None:
        return "popular", without_pins(instance, popular.seats)
    assert popular.full is not None
    market = trimmed(market)
    best = prices.realise(market, popular.full)
    if best.margin > 1:
        kinds = Kinds.merging(market)
        *_, found = islice(descent.trials(market, kinds, best.priced), descent.short(market, kinds))
        best = prices.realise(market, found.price)
    return "closest", best.seats


def _score(instance: Instance, market: Market, method: str, seats: Ids, ours: Ids) -> Score:
    everyone, ranks = with_pins(instance, seats), market.lists.ranks_of(seats)
    ranks = ranks[ranks > 0]
    return Score(
        method,
        int(np.count_nonzero(everyone != UNPLACED)),
        int(np.count_nonzero(ranks == 1)),
        float(ranks.mean()) if len(ranks) else None,
        int(ranks.max()) if len(ranks) else None,
        instance.money(market.price(market.loads(everyone)[: market.items])),
        prices.judge(market, seats).margin,
        *votes.tally(market.lists, seats, ours),
    )
