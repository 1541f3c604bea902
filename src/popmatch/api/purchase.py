"""`augment` and `build`."""

from functools import partial

import numpy as np

from popmatch.api.arguments import require_instance, require_seconds
from popmatch.api.result import Allocation
from popmatch.api.solve import solve
from popmatch.core.lists import Ints
from popmatch.errors import ProofError
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching, contested_duals
from popmatch.model.problem import Problem
from popmatch.present.purchase import PurchasePresenter
from popmatch.results import purchase
from popmatch.results.purchase import Task
from popmatch.results.solution import RANK_UP_TO
from popmatch.solvers.mip.clock import Clock, Watcher
from popmatch.solvers.purchase.plan import FULL, Demand, Plan
from popmatch.solvers.purchase.presolve import Impossible
from popmatch.solvers.purchase.routes import NOTHING, Search
from popmatch.verify.prices import require_popular


class Purchase(Allocation, purchase.Purchase):
    """A shopping list, and the best popular matching after it. `instance` includes the purchase."""

    _presenter = PurchasePresenter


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
    capacity = instance.market.capacity.copy()
    capacity[: instance.market.items] = 0
    return _buy(
        instance.with_market(instance.market.with_capacity(capacity)), "build", time_limit, progress
    )


def _buy(instance: Instance, task: Task, seconds: float, progress: Watcher | None) -> Purchase:
    with Clock(require_seconds(seconds), progress) as clock:
        market = instance.market
        demand = Demand(Problem.of(instance, buying=True), place_all=task != "augment")
        for_pins = np.maximum(market.loads(instance.pinned_seats) - market.capacity, 0)
        pins_cost = market.price(for_pins)
        search = Search(clock, lambda units: instance.money(units + pins_cost))
        no_plan = partial(Purchase, instance=instance, matching=None, task=task, extra=None)
        try:
            search.run(demand)
        except Impossible:
            return no_plan(status="infeasible", route=search.route, bound=None)
        bound, route = search.bound + pins_cost, search.route
        if search.best is None:
            return no_plan(status="unknown", route=route, bound=bound)
        extra = for_pins + search.best.extra
        if search.took_short_cut and market.people > RANK_UP_TO and not market.has_groups:
            best = _as_planned(_enlarged(instance, extra), search.best)
        else:
            extra, best = _settle(instance, extra)

    cost = market.price(extra)
    if cost < bound or (demand.place_all and best.placed != np.count_nonzero(~instance.silent)):
        raise ProofError("popmatch found a purchase that fails its own check. Please report it.")
    return Purchase(
        instance=_enlarged(instance, extra),
        matching=best,
        task=task,
        status="optimal" if cost == bound else "feasible",
        route="only the pinned seats to buy" if route == NOTHING and extra.any() else route,
        extra=extra,
        bound=bound,
        skipped_ranks=market.people > RANK_UP_TO,
    )


def _enlarged(instance: Instance, extra: Ints) -> Instance:
    return instance.with_market(instance.market.with_capacity(instance.market.capacity + extra))


def _as_planned(enlarged: Instance, plan: Plan) -> Matching:
    """Return the matching of a short cut's plan, which is the best but for the tie-break.

    The contested set has not changed, every popular matching needs each bought copy, and the plan
    filled the stock in the order that `solve` would.
    """
    assert plan.seats is not None
    matching = Matching(Problem.of(enlarged), plan.seats, contested_duals(plan.states == FULL))
    require_popular(matching)
    return matching


def _settle(instance: Instance, extra: Ints) -> tuple[Ints, Matching]:
    """Solve the enlarged market afresh, certificate and all, and give back what nobody takes."""
    market = instance.market
    while True:
        best = solve(_enlarged(instance, extra)).matching
        if best is None or (extra > market.max_capacity - market.capacity).any():
            raise ProofError("popmatch found a purchase that does not work. Please report it.")
        taken = np.maximum(market.loads(best.everyone) - market.capacity, 0)
        if np.array_equal(taken, extra):
            return extra, best
        extra = taken
