"""A lower bound on the purchase, in exact arithmetic and one pass, for a market of any size."""

import numpy as np

from popmatch.core.lists import Units
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.purchase.plan import CLOSED, FULL, OPEN, for_sale
from popmatch.solvers.purchase.presolve import Impossible, Reduced


def counting_bound(problem: Reduced) -> int:
    """Return what it costs just to have enough seats, given that something must be bought."""
    market = problem.market
    on_sale = market.max_capacity > market.capacity
    if not on_sale.any():
        raise Impossible
    bound = int(market.cost[on_sale].min())
    if problem.place_all and (market.has_groups or (market.max_capacity < market.people).any()):
        extra = for_sale(market)
        network = Network(market, market.lists, extra=extra)
        anyhow = network.cheapest([Objective(extra=market.cost[extra.pool])])
        if anyhow is None:
            raise Impossible
        bound = max(
            bound, market.price(np.maximum(market.loads(anyhow.seats) - market.capacity, 0))
        )
    return bound


def price_bound(problem: Reduced, price: Units) -> tuple[int, Units]:
    """Return the Lagrangian bound for these prices, and what opening each item would add to it.

    At any price from 0 to its cost, an item's purchase is at least price × (load − room). So
    charge each person their cheapest option today, and refund the stock. Taking an item out of the
    contested set changes that sum: its sole fans must pay for it, and others may gain by it.
    Counting every such change that comes out negative, and no other, covers every choice.
    Where there are groups, this proves nothing.
    """
    market, lists = problem.market, problem.market.lists
    if market.has_groups or not market.people:
        return 0, np.zeros(market.items, np.int64)
    cost, room = market.cost, np.minimum(market.capacity, market.people)
    if int(cost.max()) * (len(lists.item) + int(room.sum())) >= 2**62:
        cost = cost.astype(object)
    price = np.where((price < 0) | (room == 0), cost, np.minimum(price, cost))
    opened = np.where(problem.sold_out, cost, price)

    owner, item, state = lists.owner, lists.item, problem.start[lists.item]
    on_top = lists.rank == lists.best_rank(state != CLOSED)[owner]
    offers = np.where((state != FULL) | on_top, price[item], cost.max())
    base = np.minimum.reduceat(offers, lists.start[:-1])
    if not problem.place_all:
        base = base * np.logical_or.reduceat(state == OPEN, lists.start[:-1])

    shift = opened[item] - base[owner]
    change = (price - opened) * room
    np.add.at(change, item, np.where(problem.sole_fans, shift, np.minimum(shift, 0)))
    change[(problem.start != FULL) | problem.settled] = 0
    bound = base.sum() - (price * room).sum() + np.minimum(change, 0).sum()
    return int(bound), np.maximum(change, 0)
