"""`budget_curve`."""

import math
from fractions import Fraction

from popmatch.api.arguments import require_instance, require_seconds
from popmatch.api.order import Order
from popmatch.api.result import Result
from popmatch.model.instance import Instance
from popmatch.present.budget import BudgetCurvePresenter
from popmatch.results import budget
from popmatch.results.budget import Offer
from popmatch.results.purchase import Bought
from popmatch.results.result import Status
from popmatch.solvers.mip.clock import Clock, Watcher
from popmatch.solvers.objectives import Goals
from popmatch.solvers.purchase.budget import Frontier
from popmatch.solvers.purchase.search import Effort


class BudgetCurve(Result, budget.BudgetCurve):
    """What each budget buys: the purchases that no other betters in both cost and people placed.

    Attributes
    ----------
    points : list
        Cheapest first. Each has a `cost`, the number `placed` by a popular matching after it, a
        `status`, and its `extra_copies` and `extra_limits`. A point is `optimal` if it is proven
        that no less places as many, and that as much places no more; otherwise `feasible`.
    status : {"optimal", "feasible", "infeasible", "unknown"}
        `optimal` means that every point is, and that none is missing. With no points, it is
        `infeasible` if no purchase within the caps allows a popular matching, or else `unknown`.

    Examples
    --------
    >>> budget_curve(Instance({"Ann": ["Dune"], "Bo": ["Dune"]})).points[-1].extra_copies
    {'Dune': 1}
    """

    _presenter = BudgetCurvePresenter


def budget_curve(
    instance: Instance, *, time_limit: float = 60, progress: Watcher | None = None
) -> BudgetCurve:
    """Return the least cost of a popular matching for each number of people that it can place.

    Parameters
    ----------
    instance : Instance
    time_limit : float
        Seconds for the whole curve. It is traced coarsely first, so a short limit gives an outline.
    progress : callable, optional
        As for `augment`. `best` and `bound` are those of the point in hand.

    Returns
    -------
    BudgetCurve

    Raises
    ------
    InputError
        As for `augment`.

    Notes
    -----
    Each point is one NP-hard search like that of `augment` [1]_, started from its neighbours.

    References
    ----------
    .. [1] Kavitha, Nasre and Nimbhorkar. Popularity at minimum cost. 2014. arXiv:1009.2591

    Examples
    --------
    >>> market = Instance({person: ["Dune"] for person in "ABC"}, costs=9)
    >>> [(int(point.cost), point.placed) for point in budget_curve(market).points]
    [(0, 1), (9, 2), (18, 3)]
    """
    require_instance(instance)
    with Clock(require_seconds(time_limit), progress) as clock:
        order = Order(instance)
        demand = order.demand(place_all=False)
        frontier = Frontier(demand, Effort(clock, Fraction(0), order.money))
        frontier.trace()
        offers = _offers(order, frontier)

    def least_cost(placed: int) -> int | float:
        return frontier.bound(min(order.placeable - placed, demand.most_unplaced)) + order.pins_cost

    # Nothing is missing if whoever places more than one point must pay as much as the next.
    floors = [least_cost(0), *(least_cost(offer.placed + 1) for offer in offers)]
    is_whole = floors == [*(offer.cost for offer in offers), math.inf]
    status: Status
    if offers:
        status = "optimal" if is_whole else "feasible"
    else:
        status = "infeasible" if is_whole else "unknown"
    return BudgetCurve(instance=instance, status=status, offers=offers)


def _offers(order: Order, frontier: Frontier) -> list[Offer]:
    """Check each plan by solving its market, which may place more than an unproven plan did."""
    checked = []
    for plan in frontier.plans():
        extra, matching = order.settle(plan, Goals(tie_break="none"))
        cost, unplaced = order.instance.market.price(extra), order.placeable - matching.placed
        is_proven = (
            frontier.bound(unplaced) == cost - order.pins_cost < frontier.bound(unplaced - 1)
        )
        checked.append(Offer(cost, matching.placed, is_proven, Bought.of(extra)))
    offers: list[Offer] = []
    for offer in sorted(checked, key=lambda offer: (offer.cost, -offer.placed)):
        if not offers or offer.placed > offers[-1].placed:
            offers.append(offer)
    return offers
