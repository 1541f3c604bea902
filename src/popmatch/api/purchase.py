"""`augment` and `build`."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Any

from popmatch import words
from popmatch.api.arguments import require_seconds, require_switch
from popmatch.api.order import Order
from popmatch.api.question import terms_of
from popmatch.api.result import Allocation
from popmatch.errors import InputError, ProofError
from popmatch.model import figures
from popmatch.model.instance import Instance
from popmatch.model.terms import Terms
from popmatch.present.purchase import PurchasePresenter
from popmatch.results import purchase
from popmatch.results.purchase import Task
from popmatch.results.solution import RANK_UP_TO
from popmatch.solvers.mip.clock import Clock, Watcher
from popmatch.solvers.objectives import Goals
from popmatch.solvers.purchase.budget import spend
from popmatch.solvers.purchase.search import NOTHING, SHORT_CUTS, Effort, cheapest
from popmatch.solvers.rules.spare import with_spare_seats


class Purchase(Allocation, purchase.Purchase):
    """A shopping list, and the best popular matching after it.

    Attributes
    ----------
    status : {"optimal", "feasible", "infeasible", "unknown"}
        `optimal` and `infeasible` are proven. `unknown` means that the search ended with no plan.
    cost : Decimal or None
        Of the purchase.
    lower_bound : Decimal or None
        No purchase that does as much costs less. Where the budget is too small, no popular
        matching can be had for less.
    gap : float or None
        The most that a better plan could save, as a share of the cost.
    extra_copies, extra_limits : dict or None
        How many to buy of each item, and by how much to raise each group's limit.
    route : str
        How the answer was found, in words.
    instance : Instance
        The market with the purchase added.
    assignment, seats, placed, total_rank, certificate, filled
        As in a `Solution` of that market.

    Examples
    --------
    >>> bought = augment(Instance({"Ann": ["Dune"], "Bo": ["Dune"]}, costs=9), perfect=True)
    >>> bought.status, bought.cost, bought.extra_copies
    ('optimal', Decimal('9'), {'Dune': 1})
    """

    _presenter = PurchasePresenter


def augment(
    instance: Instance,
    *,
    perfect: bool = False,
    time_limit: float = 60,
    progress: Watcher | None = None,
    budget: figures.Number | None = None,
    gap: float = 0,
    seed: int | None = None,
    fill: bool = False,
) -> Purchase:
    """Return the cheapest extra copies and higher limits after which a popular matching exists.

    Pins and exclusions hold. Pair costs choose among the matchings, and not among the purchases.

    Parameters
    ----------
    instance : Instance
    perfect : bool
        The matching must also place everyone who listed something open to them.
    time_limit : float
        Seconds, after which the best plan so far is given.
    progress : callable, optional
        Called a few times a second with `best`, `bound` and `seconds`. Returning True, like
        Ctrl-C, gives the best plan so far.
    budget : number, optional
        Place the most people for at most this, and then pay least. If it is too small for any
        popular matching, the status is `infeasible`, and `lower_bound` is what one costs at least.
    gap : float
        From 0 to 1. Stop once no plan can save more than this share of the cost.
    seed : int, optional
        Chooses by lot among equal purchases and matchings, so that the order of the rows gives
        nobody an edge.
    fill : bool
        Afterwards, give spare seats to whoever has none. The certificate does not cover those.

    Returns
    -------
    Purchase

    Raises
    ------
    InputError
        If an argument is not valid, the pins exceed a cap, or the market has weights, minimums or
        optional items.

    Notes
    -----
    The problem is NP-hard [1]_, but close to linear in time for equal costs, or strict lists of at
    most two. Otherwise a first-order method [2]_ gives plans and an exact bound, in linear time a
    pass, and an integer program finishes the proof.

    References
    ----------
    .. [1] Kavitha, Nasre and Nimbhorkar. Popularity at minimum cost. 2014. arXiv:1009.2591
    .. [2] Chambolle and Pock. A first-order primal-dual algorithm for convex problems with
       applications to imaging. 2011.

    Examples
    --------
    >>> market = Instance({p: ["Dune", "Emma", "Kim"] for p in "ABC"}, costs={"Dune": 9, "Emma": 7})
    >>> augment(market).extra_copies
    {'Emma': 1}
    >>> too_little = augment(market, budget=5)
    >>> too_little.status, too_little.lower_bound
    ('infeasible', Decimal('7'))
    """
    terms = terms_of(instance, seed=seed, fill=fill)
    task: Task = "perfect" if require_switch(perfect, "perfect") else "augment"
    allowed = None if budget is None else figures.cost(budget, "The budget")
    with Clock(require_seconds(time_limit), progress) as clock:
        return _buy(instance, task, terms, clock, _require_gap(gap), allowed)


def build(
    instance: Instance,
    *,
    time_limit: float = 60,
    progress: Watcher | None = None,
    gap: float = 0,
    seed: int | None = None,
) -> Purchase:
    """Return the cheapest stock from nothing whose popular matching places everyone: gift buying.

    This is `augment(perfect=True)` with every item's `copies` at 0. Group limits are not reset.

    Parameters
    ----------
    instance : Instance
    time_limit, progress, gap, seed
        As for `augment`.

    Returns
    -------
    Purchase

    Raises
    ------
    InputError
        As for `augment`.

    Notes
    -----
    The problem is NP-hard even for strict lists of two [1]_. The method is that of `augment`, but
    its bound is weaker here, so expect a gap beyond a few thousand people.

    References
    ----------
    .. [1] Kavitha, Nasre and Nimbhorkar. Popularity at minimum cost. 2014. arXiv:1009.2591

    Examples
    --------
    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Emma"]}, costs={"Dune": 9, "Emma": 7})
    >>> build(market).extra_copies
    {'Emma': 2}
    """
    terms = terms_of(instance, seed=seed)
    capacity = instance.market.capacity.copy()
    capacity[: instance.market.items] = 0
    emptied = instance.with_market(instance.market.with_capacity(capacity))
    with Clock(require_seconds(time_limit), progress) as clock:
        return _buy(emptied, "build", terms, clock, _require_gap(gap), None)


def _buy(
    instance: Instance,
    task: Task,
    terms: Terms,
    clock: Clock,
    gap: Fraction,
    budget: Decimal | None,
) -> Purchase:
    order = Order(instance, terms.seed)
    demand, effort = order.demand(place_all=task != "augment"), Effort(clock, gap, order.money)
    if budget is None:
        (plan, bound, route), places_most = cheapest(demand, effort), True
    else:
        (plan, bound, route), places_most = spend(demand, order.units(budget), effort)

    answer = partial(Purchase, terms=terms, task=task, route=route, budget=budget, wanted_gap=gap)
    nothing = partial(answer, instance=instance, matching=None, extra=None)
    if bound == math.inf:
        return nothing(status="infeasible", bound=None)
    least = int(bound) + order.pins_cost
    if plan is None or (budget is not None and plan.cost > order.units(budget)):
        is_proven = budget is not None and bound > order.units(budget)
        return nothing(
            status="infeasible" if is_proven else "unknown",
            bound=least,
            over_budget=order.money(plan.cost) if plan else None,
        )

    skipped_ranks = instance.market.people > RANK_UP_TO
    goals = Goals(tie_break="none" if skipped_ranks else "rank", seed=terms.seed)
    has_more_goals = not skipped_ranks or terms.seed is not None or bool(instance.priced_pairs)
    if (
        route in SHORT_CUTS
        and budget is None
        and not (has_more_goals or instance.market.has_groups)
    ):
        extra, matching = order.as_planned(plan)
    else:
        extra, matching = order.settle(plan, goals)
    cost, enlarged = instance.market.price(extra), order.enlarged(extra)
    if cost < least:
        raise ProofError(
            "popmatch found a purchase that costs less than its bound. Please report it."
        )
    return answer(
        instance=enlarged,
        matching=with_spare_seats(enlarged, matching, terms) if terms.fill else matching,
        status="optimal" if cost == least and places_most else "feasible",
        route="only the pinned seats to buy" if route == NOTHING and extra.any() else route,
        extra=extra,
        bound=least,
        places_most=places_most,
        tie_break=goals.tie_break,
        skipped_ranks=skipped_ranks,
    )


def _require_gap(gap: Any) -> Fraction:
    is_number = isinstance(gap, Real | Decimal) and not isinstance(gap, bool)
    if not is_number or not 0 <= float(gap) <= 1:
        raise InputError(
            f"The gap is {words.name(gap)}.", "Give a share from 0 to 1, such as 0.001 for 0.1%"
        )
    return Fraction(str(gap))
