"""The matching that loses its worst vote by the fewest."""

from itertools import islice

from popmatch.core.popular import first_round
from popmatch.fallback import prices
from popmatch.fallback.trim import trimmed
from popmatch.matching.solve import solve
from popmatch.model.arguments import require_instance, require_seconds
from popmatch.model.instance import Instance
from popmatch.model.pins import voters, with_pins
from popmatch.results.closest import Closest
from popmatch.search.clock import Clock, Watcher


def closest(
    instance: Instance, *, time_limit: float = 60, progress: Watcher | None = None
) -> Closest:
    """Return the matching of least margin that can be found in time, with a proven bound."""
    require_instance(instance)
    with Clock(require_seconds(time_limit), progress) as clock:
        popular = solve(instance)
        if popular.seats is not None:
            return Closest(instance, popular.seats, popular.full, 0, 0)
        market = trimmed(voters(instance))
        clock.bound = 1
        for best in islice(prices.search(market, first_round(voters(instance))[1]), 200):
            clock.best = best.bound
            if best.bound == 1 or not clock.running():
                break
        seats = prices.settle(market, best.price)
        margin = prices.margin(voters(instance), seats).bound
        return Closest(instance, with_pins(instance, seats), None, margin, 1)
