"""Plans. Choose which pools are contested and which stay empty, and the rest is a flow.

An unused copy never helps, so a plan is a matching, and the purchase is its overflow.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.greedy import NEVER, fill
from popmatch.core.lists import Ids, Ints, Lists
from popmatch.core.market import LEFT_OVER, NO_GROUP, Market, Units
from popmatch.core.options import options
from popmatch.core.popular import cheapest_first, first_round
from popmatch.core.seating import Goal, seat_best

OPEN, FULL, CLOSED = 0, 1, 2  # uncontested; contested; left with no seats
States: TypeAlias = NDArray[np.int8]


class Plan(NamedTuple):
    states: States
    missing: int  # people unseated, and contested seats unfilled: the plan is valid at 0
    cost: int
    extra: Ints
    seats: Ids | None
    price: Units  # for each item, what one more person in it would cost; -1 if none would fit

    @property
    def score(self) -> tuple[int, int]:
        return self.missing, self.cost


@dataclass(frozen=True, eq=False)
class Problem:
    market: Market
    place_all: bool

    @cached_property
    def today(self) -> States:
        """The states in the market as it stands."""
        _, full = first_round(self.market)
        return np.where(self.market.capacity == 0, CLOSED, full).astype(np.int8)

    def plan(self, states: States) -> Plan:
        """Return the cheapest plan with these states. For `today`, this is Algorithm 1."""
        market = self.market
        contested, shut = market.reach(states == FULL), market.reach(states == CLOSED)
        edges = options(market.lists, contested, shut, place_all=self.place_all)
        seated = self._by_flow(edges, states) if market.has_groups else self._by_fill(edges, states)
        if seated is None:
            return Plan(
                states, market.people + 1, 0, 0 * market.capacity, None, market.cost[: market.items]
            )
        seats, price = seated
        over = market.loads(seats) - market.capacity
        unfilled = np.count_nonzero((over < 0) & (states == FULL))
        extra = np.maximum(over, 0)
        missing = int(np.count_nonzero(seats == LEFT_OVER) + unfilled)
        return Plan(states, missing, market.price(extra), extra, seats, price)

    @cached_property
    def _by_cost(self) -> Ids:
        return cheapest_first(self.market.cost)

    def _by_fill(self, edges: Lists, states: States) -> tuple[Ids, Units]:
        """Fill the contested stock, the other stock by cost, the unplaced, new copies by cost."""
        market, bought = self.market, self._by_cost
        stock = np.concatenate([np.flatnonzero(states == FULL), bought[states[bought] == OPEN]])
        order = np.concatenate([stock, [market.items], bought], dtype=np.int32)
        targets = np.concatenate(
            [market.capacity[stock], [market.people], market.max_capacity[bought]]
        )
        seats, stuck_at = fill(edges, market.max_capacity, order, targets)
        # An item gets stuck at the step whose seats could take one of its people off its hands.
        step_price = np.concatenate([np.zeros(len(stock) + 1, np.int64), market.cost[bought]])
        return seats, np.where(stuck_at == NEVER, -1, step_price[stuck_at])

    def _by_flow(self, edges: Lists, states: States) -> tuple[Ids, Units] | None:
        market = self.market
        # Where some seats are free of charge, buy the fewest.
        goals = [Goal(extra=market.cost)] + [Goal(extra=market.cost**0)] * (0 in market.cost)
        best = seat_best(
            market, edges, goals, floor=market.capacity * (states == FULL), cap=market.max_capacity
        )
        if best is None:
            return None
        rent = np.where(market.capacity == 0, market.cost, np.minimum(best.rent, market.cost))
        shared = np.where(market.group == NO_GROUP, 0, rent[market.group])
        return best.seats, rent[: market.items] + shared
