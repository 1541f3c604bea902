"""`augment` and `build`."""

import numpy as np

from popmatch import verify
from popmatch.core.lists import Ints
from popmatch.core.market import UNPLACED
from popmatch.errors import ProofError
from popmatch.matching.solve import solve
from popmatch.model.arguments import require_instance, require_seconds
from popmatch.model.instance import Instance
from popmatch.model.pins import voters, with_pins
from popmatch.results.purchase import Purchase, Task
from popmatch.results.solution import RANK_UP_TO, Solution, Status
from popmatch.solvers.mip.clock import Clock, Watcher
from popmatch.solvers.purchase.plan import FULL, Plan, Problem
from popmatch.solvers.purchase.presolve import Impossible
from popmatch.solvers.purchase.routes import NOTHING, Search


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
    room = instance.market.capacity.copy()
    room[: instance.market.items] = 0
    return _buy(
        instance.with_market(instance.market.with_capacity(room)), "build", time_limit, progress
    )


def _buy(instance: Instance, task: Task, seconds: float, progress: Watcher | None) -> Purchase:
    with Clock(require_seconds(seconds), progress) as clock:
        market = instance.market
        problem = Problem(voters(instance, "cap"), place_all=task != "augment")
        pins = market.loads(with_pins(instance, np.full(market.people, UNPLACED, np.int32)))
        for_pins = np.maximum(pins - market.capacity, 0)
        pins_cost = market.price(for_pins)
        search = Search(clock, lambda units: instance.money(units + pins_cost))
        try:
            search.run(problem)
        except Impossible:
            return Purchase(instance, None, None, task, "infeasible", search.route, None, None)
        bound, route = search.bound + pins_cost, search.route
        if search.best is None:
            return Purchase(instance, None, None, task, "unknown", route, None, bound)
        extra = for_pins + search.best.extra
        if search.took_short_cut and market.people > RANK_UP_TO and not market.has_groups:
            best = _as_planned(_enlarged(instance, extra), search.best)
        else:
            extra, best = _settle(instance, extra)

    cost = market.price(extra)
    if cost < bound or (problem.place_all and best.placed != instance.placeable):
        raise ProofError("popmatch found a purchase that fails its own check. Please report it.")
    status: Status = "optimal" if cost == bound else "feasible"
    route = "only the pinned seats to buy" if route == NOTHING and extra.any() else route
    return Purchase(
        best.instance, best.seats, best.full, task, status, route, extra, bound, best.skipped_ranks
    )


def _enlarged(instance: Instance, extra: Ints) -> Instance:
    return instance.with_market(instance.market.with_capacity(instance.market.capacity + extra))


def _as_planned(enlarged: Instance, plan: Plan) -> Solution:
    """Return the matching of a short cut's plan, which is the best but for the tie-break.

    The contested set has not changed, every popular matching needs each bought copy, and the plan
    filled the stock in the order that `solve` would.
    """
    assert plan.seats is not None
    full = plan.states == FULL
    verify.require_popular(voters(enlarged), plan.seats, full)
    return Solution(enlarged, with_pins(enlarged, plan.seats), full, "max-size", skipped_ranks=True)


def _settle(instance: Instance, extra: Ints) -> tuple[Ints, Solution]:
    """Solve the enlarged market afresh, certificate and all, and give back what nobody takes."""
    market = instance.market
    while True:
        best = solve(_enlarged(instance, extra))
        if best.seats is None or (extra > market.max_capacity - market.capacity).any():
            raise ProofError("popmatch found a purchase that does not work. Please report it.")
        taken = np.maximum(market.loads(best.seats) - market.capacity, 0)
        if np.array_equal(taken, extra):
            return extra, best
        extra = taken
