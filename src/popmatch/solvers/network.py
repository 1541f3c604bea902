"""The one flow network: person → item → group → sink, and person → unplaced → sink."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from popmatch.core.cost_scaling import Digraph, Flow, min_cost_flow
from popmatch.core.lists import LEFT_OVER, Flags, Ids, Ints, Lists, Units
from popmatch.model.problem import Bounds, Problem


class Objective(NamedTuple):
    """A total to minimise. What is left out costs nothing."""

    option: Units | None = None  # of each option that is taken
    seat: Units | None = None  # of each seat of a pool that is used, within its bounds
    extra: Units | None = None  # of each seat that is used in each lot of `Extra`

    def total(self, loads: Ints) -> int:
        """Return the exact total where every option is taken once, and the pools hold `loads`."""
        on_options = 0 if self.option is None else self.option.astype(object).sum()
        on_seats = 0 if self.seat is None else self.seat.astype(object) @ loads.astype(object)
        return int(on_options + on_seats)


class Extra(NamedTuple):
    """Lots of seats beyond the bounds, such as those for sale. A pool may have several."""

    pool: Ints
    size: Ints


_NO_EXTRA = Extra(np.zeros(0, np.int64), np.zeros(0, np.int64))


class Network:
    """People take `options`, and the pools of `problem` keep within `bounds`: its own by default.

    Each list stands for one person, or for `count` people with at most `limit` on each option.

    The nodes are the pools, the unplaced, the sink, and the people who have a choice. Someone with
    one option needs no node: they are a supply at that option. A pool's least load is a need at
    the pool and a supply at its parent. The arcs are the options, the pools and the extra lots.
    """

    def __init__(
        self,
        problem: Problem,
        options: Lists,
        bounds: Bounds | None = None,
        *,
        extra: Extra = _NO_EXTRA,
        count: Ints | None = None,
        limit: Ints | None = None,
    ) -> None:
        self.problem, self.options, self.extra = problem, options, extra
        self.bounds = least, most = problem.bounds if bounds is None else bounds
        self.owner = owner = options.owner
        count = np.ones(options.people, np.int64) if count is None else count
        limit = count[owner] if limit is None else limit
        sink, parent = problem.sink, problem.parent
        target = problem.node(options.item)

        is_forced = (options.lengths == 1)[owner] & (limit >= count[owner])
        self.forced = np.flatnonzero(is_forced)
        self.chosen = np.flatnonzero(~is_forced & (limit > 0))
        self.forced_amount = count[owner[self.forced]]
        has_node = np.ones(options.people, np.bool_)
        has_node[owner[self.forced]] = False
        node = sink + np.cumsum(has_node)

        supply = np.append(-least, -count.sum())
        np.add.at(supply, parent, least)
        np.add.at(supply, target[self.forced], self.forced_amount)
        self.graph = Digraph(
            tail=np.concatenate(
                [node[owner[self.chosen]], np.arange(sink), extra.pool], dtype=np.int32
            ),
            head=np.concatenate([target[self.chosen], parent, parent[extra.pool]], dtype=np.int32),
            capacity=np.concatenate([limit[self.chosen], most - least, extra.size]),
            supply=np.concatenate([supply, count[has_node]]),
        )

    def cheapest(self, objectives: Iterable[Objective] = ()) -> "Routing | None":
        """Seat everyone, at least cost by each objective in turn; `None` if they do not fit."""
        flow = min_cost_flow(self.graph, map(self._costs, objectives))
        return Routing(self, flow) if flow.complete else None

    def fullest(self, start: Ids | None = None) -> "Routing":
        """Meet as much of every need as can be met, going on from the seats of `start`."""
        if start is None:
            return Routing(self, min_cost_flow(self.graph))
        amount = np.zeros_like(self.graph.capacity)
        chosen = self.chosen
        amount[: len(chosen)] = self.options.item[chosen] == start[self.owner[chosen]]
        return Routing(self, min_cost_flow(self.graph, start=amount))

    def with_one_more(self) -> "Routing":
        """As `fullest`, for a sink that wants one more: the needy pools are those with slack."""
        supply = self.graph.supply.copy()
        supply[self.problem.sink] -= 1
        return Routing(self, min_cost_flow(self.graph._replace(supply=supply)))

    def _costs(self, objective: Objective) -> Units:
        on_options = (
            np.zeros_like(self.chosen)
            if objective.option is None
            else objective.option[self.chosen]
        )
        on_pools = (
            np.zeros_like(self.bounds.least)
            if objective.seat is None
            else np.append(objective.seat, 0)
        )
        on_extra = np.zeros_like(self.extra.size) if objective.extra is None else objective.extra
        return np.concatenate([on_options, on_pools, on_extra])


@dataclass(frozen=True, eq=False)
class Routing:
    """A flow in a `Network`, read back in terms of people and pools."""

    network: Network
    flow: Flow

    @property
    def complete(self) -> bool:
        return self.flow.complete

    @cached_property
    def amount(self) -> Ints:
        """How many people take each option."""
        network = self.network
        amount = np.zeros(len(network.owner), np.int64)
        amount[network.forced] = network.forced_amount
        amount[network.chosen] = self.flow.amount[: len(network.chosen)]
        return amount

    @property
    def claims(self) -> Ids:
        """As `seats`, but whoever has one option holds it, even where they do not all fit."""
        network, taken = self.network, np.flatnonzero(self.amount)
        claims = np.full(network.options.people, LEFT_OVER, np.int32)
        claims[network.owner[taken]] = network.options.item[taken]
        return claims

    @cached_property
    def seats(self) -> Ids:
        """Each person's option, or `LEFT_OVER`. Each list must stand for one person."""
        network, item, seats = self.network, self.network.options.item, self.claims
        if not self.complete:
            # The forced were seated unasked, so those whose flow did not go on must leave.
            forced = network.forced[np.argsort(item[network.forced], kind="stable")]
            place = np.arange(len(forced)) - np.searchsorted(item[forced], item[forced])
            stuck = self.flow.excess[: network.problem.sink][item[forced]]
            seats[network.owner[forced[place < stuck]]] = LEFT_OVER
        return seats

    @property
    def duals(self) -> Ints:
        """The dual of each pool, and last of the unplaced, under the last objective."""
        return -self.flow.reduced[self._pool_arcs]

    @property
    def extra(self) -> Ints:
        """How many seats of each extra lot are used."""
        return self.flow.amount[self._pool_arcs.stop :]

    @property
    def needy(self) -> Flags:
        """Of an incomplete flow: the pools, the unplaced and the sink that reach an unmet need."""
        return self.flow.drains[: self.network.problem.sink + 1]

    @property
    def residual(self) -> tuple[Ids, Ids]:
        """The tails and heads of the arcs that can carry more, under the network's numbers."""
        tail, head, capacity, _ = self.network.graph
        onward, back = self.flow.amount < capacity, self.flow.amount > 0
        return np.append(tail[onward], head[back]), np.append(head[onward], tail[back])

    @property
    def _pool_arcs(self) -> slice:
        first = len(self.network.chosen)
        return slice(first, first + self.network.problem.sink)
