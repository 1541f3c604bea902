"""`solve`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from popmatch.api.arguments import require_choice
from popmatch.api.question import Question, pose, terms_of
from popmatch.api.result import Allocation
from popmatch.model.assignment import Assignment
from popmatch.model.instance import Instance
from popmatch.model.matching import Deadlock, Matching
from popmatch.model.problem import Problem
from popmatch.present.solution import SolutionPresenter
from popmatch.results import solution
from popmatch.results.solution import RANK_UP_TO
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_of_all_prices, best_popular, has_popular
from popmatch.solvers.rules.restrict import placing_most


class Solution(Allocation, solution.Solution):
    """The best popular matching with its certificate, or the proof that there is none.

    Attributes
    ----------
    status : {"optimal", "feasible", "infeasible"}
        `feasible` is a popular matching whose number placed, moves and cost are not proven best.
    assignment : dict or None
        Each person's item, or `None` for someone unplaced.
    seats : array or None
        The same by number, with -1 for the unplaced.
    placed, cost, total_rank
        Of the seats that people chose, or are pinned to.
    certificate : dict or None
        The `contested` items and `contested_groups`. Under weights, minimums, `place_most` or
        `no_losers`, also `prices`, `group_prices` and `unplaced_price`.
    obstruction : dict or None
        Where none is popular, and there are none of those rules: `people` who must each hold one
        of some `items`, and outnumber their seats.
    shortfall : int or None
        With an obstruction: how many in the whole market must get a seat, and cannot.
    clash : dict or None
        Where the rules allow no matching: the `people`, `items` and `groups` that clash, and a
        `change` of figures that would do.
    cancelled, filled : list
        The optional items that do not run, and the people in a seat that they did not choose.
    moved, changes
        With `previous`: how many lost the item that they held, and each difference.

    Examples
    --------
    >>> solve(Instance({"Ann": ["Dune"], "Bo": ["Dune"]})).certificate["contested"]
    ['Dune']
    """

    _presenter = SolutionPresenter


def solve(
    instance: Instance,
    *,
    objective: Literal["max-size", "min-cost"] = "max-size",
    tie_break: Literal["auto", "rank", "none", "rank-maximal", "fair"] = "auto",
    seed: int | None = None,
    place_most: bool = False,
    previous: Assignment | None = None,
    no_losers: bool = False,
    fill: bool = False,
) -> Solution:
    """Return the best popular matching with its certificate, or the proof that there is none.

    The best goes by the number placed, then moves, then cost, then the tie-break, then the lot.

    Parameters
    ----------
    instance : Instance
    objective : {"max-size", "min-cost"}
        `min-cost` leaves the number placed out of that order.
    tie_break : {"auto", "rank", "none", "rank-maximal", "fair"}
        The least total rank, which `auto` takes up to 20,000 people; the most first choices, then
        second; or the fewest worst choices, then next worst.
    seed : int, optional
        Settles what is left by lot, so that the order of the rows gives nobody an edge.
    place_most : bool
        Allow only the matchings that place the most people, as answers and as rivals.
    previous : mapping from people to items or None, optional
        What was published. The fewest are moved. People and items may have come or gone.
    no_losers : bool
        Allow only the matchings in which nobody is worse off than in `previous`.
    fill : bool
        Afterwards, give spare seats to whoever has none. The certificate does not cover those.

    Returns
    -------
    Solution

    Raises
    ------
    InputError
        If an argument is not valid, the pins do not fit, or `previous` is from another market.

    Notes
    -----
    With no weights, minimums, `place_most` or `no_losers`, this takes O(mn) time for n people and
    m listed pairs, and close to O(m) in practice [1]_. Under those rules, an auction [2]_ takes one
    maximum flow for each fall of its prices. Choosing which optional items to cancel is NP-hard,
    and stops after a minute with the best choice found.

    References
    ----------
    .. [1] Kavitha, Nasre and Nimbhorkar. Popularity at minimum cost. 2014. arXiv:1009.2591
    .. [2] Kavitha, Király, Matuschke, Schlotter and Schmidt-Kraepelin. The popular assignment
       problem: when cardinality is more important than popularity. SODA 2022.

    Examples
    --------
    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]})
    >>> solve(market).assignment
    {'Ann': 'Emma', 'Bo': 'Dune'}
    >>> solve(market.replace(weights={"Ann": 3})).assignment
    {'Ann': 'Dune', 'Bo': None}
    """
    terms = terms_of(
        instance,
        place_most=place_most,
        previous=previous,
        no_losers=no_losers,
        fill=fill,
        seed=seed,
    )
    require_choice(objective, "objective", ("max-size", "min-cost"))
    require_choice(tie_break, "tie_break", ("auto", "rank", "none", "rank-maximal", "fair"))
    skipped_ranks = tie_break == "auto" and len(instance.people) > RANK_UP_TO
    if tie_break == "auto":
        tie_break = "none" if skipped_ranks else "rank"
    goals = Goals(objective == "max-size", tie_break, terms.seed)

    question = pose(instance, terms)
    answer = partial(
        Solution,
        **question.fields,
        most_placed=goals.most_placed,
        tie_break=tie_break,
        skipped_ranks=skipped_ranks,
    )
    if question.clash:
        return answer(matching=None)
    found = best_popular(question.problem, goals)
    if isinstance(found, Matching):
        matching, unproven = best_of_all_prices(found, goals)
        return answer(matching=question.finish(matching), unproven=unproven)
    without = list(_without_each_rule(question)) if isinstance(found, Deadlock) else []
    return answer(matching=None, refutation=found, without=without)


def _without_each_rule(question: Question) -> Iterator[tuple[str, bool]]:
    """Yield each rule that is in force, and whether some matching is popular without it."""
    problem, terms = question.problem, question.terms
    free = replace(problem, most_unplaced=None)
    eased = {}
    if problem.has_weights:
        eased["weights"] = replace(free, weight=np.ones_like(free.weight))
    if problem.has_minimums:
        eased["minimums"] = replace(free, minimum=np.zeros_like(free.minimum))
    if problem.promised.any():
        eased["no_losers"] = Problem.of(question.instance).without_items(terms.cancelled)
    for rule, other in eased.items():
        yield rule, has_popular(placing_most(other) if terms.place_most else other)
    if terms.place_most:
        yield "place_most", has_popular(free)
