"""`augment` and `build`."""

import numpy as np

from popmatch.core.lists import Ints
from popmatch.core.market import UNPLACED
from popmatch.errors import ProofError
from popmatch.matching.solve import solve
from popmatch.model.arguments import require_instance, require_seconds
from popmatch.model.instance import Instance
from popmatch.model.pins import voters, with_pins
from popmatch.purchase.plan import Problem
from popmatch.purchase.presolve import Impossible
from popmatch.purchase.routes import NOTHING, Search
from popmatch.results.purchase import Purchase, Task
from popmatch.results.solution import Solution, Status
from popmatch.search.clock import Clock, Watcher


def augment(
    instance: Instance,
    *,
    perfect: bool = False,
    time_limit: float = 60,
    progress: Watcher | None = None,
) -> Purchase:
    """Return the cheapest extra copies and higher limits after which a popular matching exists.

    With `perfect`, it must also place everyone who listed something. Both are NP-hard, so the
    status is `optimal` only with a proof. `progress` is called a few times a second; returning
    True from it, like Ctrl-C, gives the best plan so far.

    >>> market = Instance({p: ["Dune", "Emma", "Kim"] for p in "ABC"}, costs={"Dune": 9, "Emma": 7})
    >>> augment(market).extra_copies
    {'Emma': 1}
    """
    require_instance(instance)
    return _buy(instance, "perfect" if perfect else "augment", time_limit, progress)


def build(
    instance: Instance, *, time_limit: float = 60, progress: Watcher | None = None
) -> Purchase:
    """Return the cheapest stock from nothing whose popular matching places everyone: gift buying.

    This is `augment(perfect=True)` with every item's `copies` at 0; group limits are not reset.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Emma"]}, costs={"Dune": 9, "Emma": 7})
    >>> build(market).extra_copies
    {'Emma': 2}
    """
    require_instance(instance)
    room = instance.market.room.copy()
    room[: instance.market.items] = 0
    return _buy(
        instance.with_market(instance.market.with_room(room)), "build", time_limit, progress
    )


def _buy(instance: Instance, task: Task, seconds: float, progress: Watcher | None) -> Purchase:
    with Clock(require_seconds(seconds), progress) as clock:
        market = instance.market
        problem = Problem(voters(instance, "cap"), place_all=task != "augment")
        pins = market.loads(with_pins(instance, np.full(market.people, UNPLACED, np.int32)))
        for_pins = np.maximum(pins - market.room, 0)
        pins_cost = market.price(for_pins)
        search = Search(clock, lambda units: instance.money(units + pins_cost))
        try:
            search.run(problem)
        except Impossible:
            return Purchase(instance, None, None, task, "infeasible", search.route, None, None)
        bound, route = search.bound + pins_cost, search.route
        if search.best is None:
            return Purchase(instance, None, None, task, "unknown", route, None, bound)
        extra, best = _settle(instance, for_pins + search.best.extra)

    cost = market.price(extra)
    if cost < bound or (problem.place_all and best.placed != np.count_nonzero(~instance.silent)):
        raise ProofError("popmatch found a purchase that fails its own check. Please report it.")
    status: Status = "optimal" if cost == bound else "feasible"
    route = "only the pinned seats to buy" if route == NOTHING and extra.any() else route
    return Purchase(
        best.instance, best.seats, best.full, task, status, route, extra, bound, best.skipped_ranks
    )


def _settle(instance: Instance, extra: Ints) -> tuple[Ints, Solution]:
    """Solve the enlarged market afresh, certificate and all, and give back what nobody takes."""
    market = instance.market
    while True:
        best = solve(instance.with_market(market.with_room(market.room + extra)))
        if best.seats is None or (extra > market.cap - market.room).any():
            raise ProofError("popmatch found a purchase that does not work. Please report it.")
        taken = np.maximum(market.loads(best.seats) - market.room, 0)
        if np.array_equal(taken, extra):
            return extra, best
        extra = taken
