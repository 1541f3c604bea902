"""Seating in bulk: whole amounts on the options of each kind, within bounds."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from popmatch.core.cost_scaling import Network, min_cost_flow
from popmatch.core.lists import Ints, Lists
from popmatch.core.market import NO_GROUP, Market


def pool_loads(market: Market, options: Lists, amount: NDArray[Any]) -> NDArray[Any]:
    """Return what each pool holds, given the amount on each option."""
    loads = np.zeros(market.items + 1, amount.dtype)
    np.add.at(loads, options.item, amount)
    return market.totals(loads[:-1])


def item_prices(market: Market, price: NDArray[Any]) -> NDArray[Any]:
    """Return the price of each item with that of its group, then 0 for staying unplaced."""
    of_group = np.where(market.group == NO_GROUP, 0, price[market.group])
    return np.append(price[: market.items] + of_group, 0)


def transport(
    market: Market,
    options: Lists,
    supply: Ints,
    most: Ints,
    floor: Ints,
    ceiling: Ints,
    goals: Iterable[NDArray[Any]] = (),
) -> Ints | None:
    """Spread each list's `supply` over its options, at `most` so much on each; `None` on failure.

    Each pool must hold from its `floor` to its `ceiling`. A goal gives each option a cost.
    """
    sink, parent, used = market.pools, market.parent, np.flatnonzero(most)
    target = np.where(options.item == market.items, sink, options.item)[used]
    excess = np.concatenate([-floor, [-supply.sum()], supply])
    np.add.at(excess, parent, floor)
    network = Network(
        tail=np.concatenate([sink + 1 + options.owner[used], np.arange(sink)], dtype=np.int32),
        head=np.concatenate([target, parent], dtype=np.int32),
        capacity=np.concatenate([most[used], ceiling - floor]),
        supply=excess,
    )
    # Made one at a time, since there may be a goal for every rank.
    costs = (np.append(goal[used], np.zeros(sink, np.int64)) for goal in goals)
    flow = min_cost_flow(network, costs)
    if not flow.complete:
        return None
    amount = np.zeros_like(most)
    amount[used] = flow.amount[: len(used)]
    return amount
