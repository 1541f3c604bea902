"""The Gallai–Edmonds partition of the first-choice graph."""

import numpy as np

from popmatch.core.market import LEFT_OVER
from popmatch.core.obstruction import reachable
from popmatch.core.options import first_choices
from popmatch.core.popular import allowed, first_round
from popmatch.model.arguments import require_instance
from popmatch.model.instance import Instance
from popmatch.model.pins import voters
from popmatch.results.decomposition import ABSENT, EVEN, ODD, UNREACHABLE, Decomposition


def decompose(instance: Instance) -> Decomposition:
    """Return the paper's even, odd and unreachable sets, and each person's `f` and `s`.

    The odd and unreachable items are the contested ones. Seats are not cloned.

    >>> parts = decompose(Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]}))
    >>> parts.odd, parts.s
    ({'people': [], 'items': ['Dune']}, {'Ann': ['Emma'], 'Bo': []})
    """
    require_instance(instance)
    market = voters(instance)
    seats, full = first_round(market)
    contested, firsts = market.reach(full), first_choices(market.lists, market.shut)
    pools, people = reachable(market, firsts, seats, np.flatnonzero(seats == LEFT_OVER))

    item_class = np.where(contested, np.where(pools[: market.items], ODD, UNREACHABLE), EVEN)
    item_class[market.shut] = ABSENT
    edges = allowed(market, full)
    seconds = edges.where(np.append(~contested, False)[edges.item])
    person_class = np.where(people | (seats < 0), EVEN, UNREACHABLE)
    person_class[firsts.owner[np.append(~contested, False)[firsts.item]]] = ODD
    person_class[list(instance.pinned)] = ABSENT
    return Decomposition(
        instance, person_class.astype(np.int8), item_class.astype(np.int8), firsts, seconds
    )
