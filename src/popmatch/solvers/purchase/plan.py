"""Plans. Choose which pools are contested and which stay empty, and the rest is a flow.

An unused copy never helps, so a plan is a matching, and the purchase is its overflow.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.greedy import NOT_STUCK, load_greedily
from popmatch.core.lists import LEFT_OVER, UNPLACED, Ids, Ints, Lists, Units, rising_order
from popmatch.core.reduced_graph import reduced_graph
from popmatch.model.market import Market
from popmatch.model.problem import Bounds, Problem
from popmatch.solvers.network import Extra, Network, Objective
from popmatch.solvers.popular.contested import first_round

# A pool's state after the purchase. The model's bars rely on this order, from most to least open.
# - OPEN: its price is 0, so nobody may hold anything that they like less.
# - CONTESTED: it is full, and only of people who put it first.
# - GROUP_CONTESTED: it is an item of a contested group. A plan leaves this unsaid.
# - CLOSED: it has no seats, and gets none.
OPEN, CONTESTED, GROUP_CONTESTED, CLOSED = range(4)
STATES = 4
States: TypeAlias = NDArray[np.int8]


class Impossible(Exception):
    """It is proven that there is no plan, or none under the cost in question."""


def cell_of(pool: Any, state: Any) -> Any:
    """Return the number of a pool in a state, or of each of an array of them."""
    return pool * STATES + state


class Plan(NamedTuple):
    states: States
    missing: int  # people who must be seated, and are not: the plan is valid at 0
    cost: int
    extra: Ints
    seats: Ids | None
    unplaced: int  # of those who list something
    price: Units  # for each pool, what one more person in it would cost; -1 if none would fit

    @property
    def score(self) -> tuple[int, int]:
        return self.missing, self.cost


@dataclass(frozen=True, eq=False)
class Demand:
    """What a purchase must achieve: a popular matching that leaves out at most so many."""

    market: Problem
    most_unplaced: int  # of those who list something

    @property
    def place_all(self) -> bool:
        return self.most_unplaced == 0

    @cached_property
    def listless(self) -> int:
        return int(np.count_nonzero(self.market.lists.lengths == 0))

    def leaving(self, most_unplaced: int) -> "Demand":
        return Demand(self.market, most_unplaced)

    @cached_property
    def today(self) -> States:
        """The states in the market as it stands."""
        stocked = np.where(first_round(self.market).contested, CONTESTED, OPEN)
        return np.where(self.market.capacity == 0, CLOSED, stocked).astype(np.int8)

    @property
    def all_open(self) -> States:
        """The states under which everyone has a first choice: a plan, unless a cap forbids."""
        return np.where(self.market.max_capacity == 0, CLOSED, OPEN).astype(np.int8)

    def plan(self, states: States) -> Plan:
        """Return the cheapest plan with these states. For `today`, this is Algorithm 1.

        Without groups, a contested item that cannot be filled is opened instead. With groups,
        states that no matching meets give a plan that seats nobody.
        """
        market = self.market
        contested, shut = market.reach(states == CONTESTED), market.reach(states == CLOSED)
        edges = reduced_graph(market.lists, contested, shut, place_all=self.place_all)
        seated = self._by_flow(edges, states) if market.has_groups else self._by_fill(edges, states)
        if seated is None:
            return Plan(
                states,
                missing=market.people + 1,
                cost=0,
                extra=np.zeros_like(market.capacity),
                seats=None,
                unplaced=0,
                price=market.cost,
            )
        seats, price = seated
        over = market.loads(seats) - market.capacity
        unfilled = (over < 0) & (states == CONTESTED)
        if unfilled.any():
            return self.plan(np.where(unfilled, np.int8(OPEN), states))
        extra = np.maximum(over, 0)
        missing = int(np.count_nonzero(seats == LEFT_OVER))
        unplaced = int(np.count_nonzero(seats == UNPLACED)) - self.listless
        missing += max(unplaced - self.most_unplaced, 0)
        return Plan(states, missing, market.price(extra), extra, seats, unplaced, price)

    def mended(self, plan: Plan) -> Plan:
        """Where caps leave people over, contest the open items in their way, while that helps."""
        while plan.missing:
            is_in_the_way = (plan.states == OPEN) & (plan.price < 0)
            if not is_in_the_way.any():
                break
            trial = self.plan(np.where(is_in_the_way, np.int8(CONTESTED), plan.states))
            if trial.missing >= plan.missing:
                break
            plan = trial
        return plan

    @cached_property
    def _by_cost(self) -> Ids:
        return rising_order(self.market.cost)

    def _by_fill(self, edges: Lists, states: States) -> tuple[Ids, Units]:
        """Fill the contested stock, the other stock by cost, the unplaced, new copies by cost."""
        market, bought = self.market, self._by_cost
        stock = np.concatenate(
            [np.flatnonzero(states == CONTESTED), bought[states[bought] == OPEN]]
        )
        order = np.concatenate([stock, [UNPLACED], bought], dtype=np.int32)
        targets = np.concatenate(
            [
                market.capacity[stock],
                [self.most_unplaced + self.listless],
                market.max_capacity[bought],
            ]
        )
        seats, stuck_at = load_greedily(edges, market.max_capacity, order, targets)
        # An item gets stuck at the step whose seats could take one of its people off its hands.
        step_price = np.concatenate([np.zeros(len(stock) + 1, np.int64), market.cost[bought]])
        return seats, np.where(stuck_at == NOT_STUCK, -1, step_price[stuck_at])

    def _by_flow(self, edges: Lists, states: States) -> tuple[Ids, Units] | None:
        market = self.market
        extra = for_sale(market)
        objectives = [Objective(extra=market.cost[extra.pool])]
        if 0 in market.cost:  # where some seats are free of charge, buy the fewest
            objectives.append(Objective(extra=np.ones_like(extra.size)))
        most = market.bounds.most.copy()
        most[UNPLACED] = self.most_unplaced + self.listless
        bounds = Bounds(np.where(np.append(states == CONTESTED, False), most, 0), most)
        best = Network(market, edges, bounds, extra=extra).cheapest(objectives)
        if best is None:
            return None
        # These only start the relaxation, so those of the second objective will do.
        dual = np.clip(best.duals[: market.pools], 0, market.cost)
        return best.seats, dual


def overflow(market: Market, seats: Ids) -> Ints:
    """Return how many seats of each pool must be bought for this seating."""
    return (market.loads(seats) - market.capacity).clip(min=0)


def for_sale(market: Problem) -> Extra:
    """Return the seats that can be bought."""
    size = np.minimum(market.max_capacity, market.people + 1) - market.capacity
    return Extra(np.flatnonzero(size > 0), size[size > 0])
