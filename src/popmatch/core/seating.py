"""Seating as a flow: person → item → group → sink. Options are as `core.options` lists them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from popmatch.core.cost_scaling import Flow, Network, min_cost_flow
from popmatch.core.lists import Flags, Ids, Ints, Lists
from popmatch.core.market import LEFT_OVER, UNPLACED, Market, Units


class Goal(NamedTuple):
    """A total to minimise. What is left out costs nothing."""

    option: Units | None = None  # of taking each option
    seat: Units | None = None  # of each seat that a pool has
    extra: Units | None = None  # of each seat that a pool has to buy


class Seating(NamedTuple):
    seats: Ids
    rent: Ints  # for each pool, the dual price of a seat under the last goal


def seat_best(
    market: Market,
    options: Lists,
    goals: Sequence[Goal],
    *,
    floor: Ints | None = None,
    cap: Ints | None = None,
) -> Seating | None:
    """Give everyone one of their options, at best by the goals in turn; `None` if that fails.

    Each pool must hold at least its `floor`, and may buy seats up to its `cap`.
    """
    graph = _Graph(market, options, floor, cap)
    flow = min_cost_flow(graph.network, [graph.costs(goal) for goal in goals])
    if not flow.complete:
        return None
    return Seating(graph.seats(flow), np.maximum(-flow.reduced[graph.room_arcs], 0))


def seat_most(market: Market, options: Lists) -> tuple[Ids, Flags]:
    """Seat as many as can be, marking the rest `LEFT_OVER`. Also return the pools with slack.

    A pool has slack if it could pass on one more person, perhaps by moving others.
    """
    graph = _Graph(market, options, None, None)
    graph.network.supply[market.pools] -= 1  # a sink that wants more shows who could feed it
    flow = min_cost_flow(graph.network)
    seats = graph.seats(flow)
    # People with one option sit at it whether or not their flow went on.
    seated = np.flatnonzero(seats >= 0)
    seated = seated[np.lexsort((options.lengths[seated] == 1, seats[seated]))]
    place = np.arange(len(seated)) - np.searchsorted(seats[seated], seats[seated])
    seats[seated[place >= flow.amount[graph.room_arcs][seats[seated]]]] = LEFT_OVER
    return seats, flow.drains[: market.pools]


class _Graph:
    """Nodes: pools, the sink, people with a choice. Arcs: their options, rooms, purchases.

    Someone with one option needs no node: they are a unit of supply at that item.
    """

    def __init__(self, market: Market, options: Lists, floor: Ints | None, cap: Ints | None):
        people, sink, parent = market.people, market.pools, market.parent
        room = np.minimum(market.capacity, people + 1)
        extra = np.zeros_like(room) if cap is None else np.minimum(cap, people + 1) - room
        floor = np.zeros_like(room) if floor is None else np.minimum(floor, room)

        has_choice = options.lengths != 1
        target = np.where(options.item == market.items, sink, options.item)
        self.people, self.owner = people, options.owner
        self.seat = np.where(target == sink, UNPLACED, target)
        self.fixed = np.flatnonzero(~has_choice[self.owner])
        choices, buying = np.flatnonzero(has_choice[self.owner]), np.flatnonzero(extra > 0)
        self.arcs = choices, np.arange(market.pools), buying
        self.room_arcs = slice(len(choices), len(choices) + market.pools)

        supply = np.bincount(target[self.fixed], minlength=sink + 1)
        supply[:sink] -= floor
        np.add.at(supply, parent, floor)
        supply[sink] -= people
        node = sink + np.cumsum(has_choice)
        self.network = Network(
            tail=np.concatenate([node[self.owner[choices]], *self.arcs[1:]], dtype=np.int32),
            head=np.concatenate([target[choices], parent, parent[buying]], dtype=np.int32),
            capacity=np.concatenate([np.ones_like(choices), room - floor, extra[buying]]),
            supply=np.concatenate([supply, np.ones(has_choice.sum(), np.int64)]),
        )

    def costs(self, goal: Goal) -> Units:
        parts = zip(goal, self.arcs, strict=True)
        return np.concatenate([np.zeros_like(at) if x is None else x[at] for x, at in parts])

    def seats(self, flow: Flow) -> Ids:
        choices = self.arcs[0]
        taken = np.concatenate([self.fixed, choices[flow.amount[: len(choices)] > 0]])
        seats = np.full(self.people, LEFT_OVER, np.int32)
        seats[self.owner[taken]] = self.seat[taken]
        return seats
