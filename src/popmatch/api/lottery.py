"""`lottery`."""

from dataclasses import replace
from functools import partial

from popmatch.api.arguments import require_seed
from popmatch.api.question import Question, pose, terms_of
from popmatch.api.result import Allocation
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.present.lottery import LotteryPresenter
from popmatch.results import lottery as data
from popmatch.solvers.lottery.popular import PopularLottery, by_name, popular_lottery


class Lottery(Allocation, data.Lottery):
    """Chances that no allowed matching beats in expectation, and with a seed, one draw by them.

    Attributes
    ----------
    status : {"optimal", "infeasible"}
        `infeasible` where the rules allow no matching.
    chances : dict or None
        Each person's chance of each item that they chose. What is left is that of none.
    draws : list of dict, or None
        Each a `weight` and an `assignment`, and with `fill`, who is `filled`. They add up to the
        chances. `None` if they are too many to write out.
    expected_placed : float or None
    margin : float or None
        The expected net votes of the best rival: 0, but for rounding.
    seed : int or None
    assignment, seats, placed, total_rank, filled
        As in `Solution`, of the draw.
    clash, cancelled
        As in `Solution`.

    Examples
    --------
    >>> [draw["weight"] for draw in lottery(Instance({"Ann": ["Dune"], "Bo": ["Dune"]})).draws]
    [0.5, 0.5]
    """

    _presenter = LotteryPresenter


def lottery(
    instance: Instance, *, seed: int | None = None, place_most: bool = False, fill: bool = False
) -> Lottery:
    """Return a popular lottery that places the most on average, and with a seed, one draw from it.

    One exists wherever the rules allow a matching [1]_. People with the same options and weight get
    the same chances. Neither the chances nor the draw depend on the order of the people.

    Parameters
    ----------
    instance : Instance
    seed : int, optional
        Picks the draw, as `draw` does from the published lottery. It never changes the chances.
    place_most : bool
        Allow only the matchings that place the most people, as draws and as rivals.
    fill : bool
        In each draw, give spare seats to whoever has none. The chances do not cover those.

    Returns
    -------
    Lottery

    Raises
    ------
    InputError
        If an argument is not valid, or the pins do not fit.

    Notes
    -----
    The chances are a linear program, and each draw that is listed takes a few flows. Where several
    lotteries are equally good, another version of HiGHS may give another. So publish the lottery.
    Where over 10,000 options are in question, one that places more on average is not sought.

    References
    ----------
    .. [1] Kavitha, Mestre and Nasre. Popular mixed matchings. 2011.

    Examples
    --------
    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune", "Emma"]})
    >>> lottery(market).chances["Ann"]
    {'Dune': 0.5, 'Emma': 0.5}
    """
    seed = require_seed(seed)
    # The lottery is published before its seed is known, so the seed decides no cancelling.
    question = pose(instance, terms_of(instance, place_most=place_most, fill=fill))
    answer = partial(Lottery, **question.fields, seed=seed)
    if question.clash:
        return answer(matching=None, odds=None, margin=None)
    problem = question.problem
    found = popular_lottery(problem, by_name(instance.people, instance.items, problem.pools))
    return answer(
        matching=None if seed is None else _finished(question, *found.draw(seed)),
        odds=data.Odds(*found.lots(), found.most_placed, partial(_split, question, found)),
        margin=found.margin * float(instance.votes(1)),
    )


def _split(question: Question, found: PopularLottery) -> list[tuple[float, Matching]] | None:
    parts = found.split()
    if parts is None:
        return None
    return [(weight, _finished(question, i, draw)) for i, (weight, draw) in enumerate(parts)]


def _finished(question: Question, position: int, draw: Matching) -> Matching:
    """Spare seats are part of the published draw, so their lot is seeded by its position."""
    return replace(question, terms=replace(question.terms, seed=position)).finish(draw)
