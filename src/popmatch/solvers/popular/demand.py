"""What people demand at given prices.

Someone of weight w demands b if `price(c) - price(b) >= w * vote(c, b)` for each of their options
c: all that is better costs at least w more, and nothing worse costs over w less.
"""

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import Flags, Ids, Ints, Lists
from popmatch.model.matching import Duals
from popmatch.model.problem import Problem

NEVER = 2**62  # above any price, and any fall


def demanded(problem: Problem, duals: Duals) -> Lists:
    """Return the options that people may hold in a matching that these duals prove popular."""
    options = problem.options
    price = np.append(problem.item_prices(duals), duals[-1]).astype(np.int64)
    return options.where(is_demanded(options, problem.weight, price))


def is_demanded(options: Lists, weight: Ints, price: Ints) -> Flags:
    """Mark the entries that are demanded. The last price is that of staying unplaced."""
    ceiling = np.empty(len(options.item), np.int64)
    ceilings(*options.arrays, weight, price, ceiling)
    marked: Flags = price[options.item] <= ceiling
    return marked


def fall_to_demand(options: Lists, weight: Ints, price: Ints, falling: Flags) -> Ints:
    """Return how far the `falling` prices must drop before each such entry is demanded.

    That is `NEVER` for the other entries, and for one that loses to another that falls with it.
    """
    inside = falling[options.item]
    ceiling = np.empty(len(options.item), np.int64)
    ceilings(*options.arrays, weight, np.where(falling, price, NEVER), ceiling)
    best_inside = inside & (price[options.item] <= ceiling)
    ceilings(*options.arrays, weight, np.where(falling, NEVER, price), ceiling)
    return np.where(best_inside, price[options.item] - ceiling, NEVER)


@kernel
def ceilings(start: Ints, item: Ids, rank: Ids, weight: Ints, price: Ints, ceiling: Ints) -> None:
    """Find the most that each entry could cost and be demanded, by a pass down and a pass up."""
    for a in range(len(weight)):
        first, end = start[a], start[a + 1]
        better = seen = NEVER
        for e in range(first, end):
            if e > first and rank[e] != rank[e - 1]:
                better = seen
            seen = min(seen, price[item[e]])
            ceiling[e] = min(better - weight[a], seen)
        worse = seen = NEVER
        for e in range(end - 1, first - 1, -1):
            if e < end - 1 and rank[e] != rank[e + 1]:
                worse, seen = min(worse, seen), NEVER
            seen = min(seen, price[item[e]])
            ceiling[e] = min(ceiling[e], seen, worse + weight[a])
