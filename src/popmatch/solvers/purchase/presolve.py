"""What can be settled before any search. Each rule keeps at least one cheapest plan."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popmatch.core.lists import Flags, Ints, Lists
from popmatch.model.market import NO_CAP, NO_GROUP
from popmatch.model.problem import Problem
from popmatch.solvers.purchase.plan import CLOSED, CONTESTED, GROUP_CONTESTED, OPEN, STATES, Demand


class Presolved(NamedTuple):
    lists: Lists  # each ends at the first tier with an item that is sure to be open
    allowed: Flags  # for each pool and state
    may_be_first: Flags  # the entries with nothing in stock above them
    needless: Flags  # the entries that need never be held while they are open


def presolve(demand: Demand) -> Presolved:
    market = demand.market
    allowed = _allowed_states(demand)
    is_safe = allowed[: market.items, OPEN] & (allowed[: market.items].sum(axis=1) == 1)
    lists = market.lists
    is_reached = lists.rank <= lists.best_rank(is_safe[lists.item])[lists.owner]
    lists = lists.where(is_reached & ~market.reach(market.max_capacity == 0)[lists.item])
    market = replace(market, lists=lists)

    # An open item holds all its sole fans. If they fill it, anyone else takes a bought copy.
    is_sole_fan = _alone_on_top(lists)
    fans = np.bincount(lists.item[is_sole_fan], minlength=market.items)
    sold_out = fans >= market.capacity[: market.items]
    may_be_first = _may_be_first(market)
    needless = ~may_be_first & sold_out[lists.item] & _no_cheaper_than_first(market, may_be_first)

    # Opening such an item helps only if someone else might then take it.
    takers = np.bincount(lists.item[~needless & ~is_sole_fan], minlength=market.items)
    stays_contested = sold_out & (takers == 0) & allowed[: market.items, CONTESTED]
    allowed[: market.items, OPEN] &= ~stays_contested
    return Presolved(lists, allowed, may_be_first, needless)


def _allowed_states(demand: Demand) -> Flags:
    """A pool can be contested only if those who may put it first can fill it.

    With no groups, buying only takes first choices off the other items, so what is open today
    stays open. With groups that fails: more copies of one item can fill its group.
    """
    market, items = demand.market, demand.market.items
    fans = market.loads(market.lists.item[_may_be_first(market)])
    allowed = np.zeros((market.pools, STATES), np.bool_)
    allowed[:, OPEN] = market.max_capacity > 0
    allowed[:, CONTESTED] = (fans >= market.capacity) & (fans > 0) & allowed[:, OPEN]
    if not market.has_groups:
        allowed[:, CONTESTED] &= demand.today != OPEN
    allowed[:, CLOSED] = market.capacity == 0
    allowed[:items, CLOSED] = market.shut
    in_group = (market.group != NO_GROUP) & allowed[:items, OPEN]
    allowed[:items, GROUP_CONTESTED] = in_group & allowed[market.group, CONTESTED]
    return allowed


def _may_be_first(market: Problem) -> Flags:
    lists = market.lists
    return lists.rank <= lists.best_rank(~market.shut[lists.item])[lists.owner]


def _no_cheaper_than_first(market: Problem, may_be_first: Flags) -> Flags:
    """Mark the entries whose copy costs as much as a seat in whatever their person puts first."""
    lists, cost = market.lists, market.cost.astype(object)
    _, order = np.unique(
        np.append(cost[: market.items], market.item_prices(cost)), return_inverse=True
    )
    copy_cost, seat_cost = np.split(order, 2)  # places in one order, as costs may be vast
    seat_cost[market.reach(market.max_capacity != NO_CAP)] = len(order)
    dearest_first: Ints = np.zeros(lists.people, np.int64)
    np.maximum.at(dearest_first, lists.owner[may_be_first], seat_cost[lists.item[may_be_first]])
    return copy_cost[lists.item] >= dearest_first[lists.owner]


def _alone_on_top(lists: Lists) -> Flags:
    owner = lists.owner
    on_top = lists.rank == lists.rank[lists.start[owner]]
    return np.asarray(on_top & (np.bincount(owner[on_top], minlength=lists.people) == 1)[owner])
