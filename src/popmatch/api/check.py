"""`check`."""

from dataclasses import replace

from popmatch.api.question import pose_about, terms_of
from popmatch.api.result import Allocation
from popmatch.model.assignment import Assignment
from popmatch.model.instance import Instance
from popmatch.present.verdict import VerdictPresenter
from popmatch.results import verdict
from popmatch.solvers.margin.contest import contest
from popmatch.solvers.margin.factor import factor


class Verdict(Allocation, verdict.Verdict):
    """Whether a matching is popular: with a certificate, or with the rival that wins by most.

    A verdict is true where the matching is popular.

    Attributes
    ----------
    popular : bool
    margin : int or Decimal
        The net votes of the best allowed rival, in weight. It is 0 for a popular matching.
    rival : dict or None
        That rival, where it wins.
    factor : int, Fraction or None
        The most votes that any allowed rival wins for each that it loses. `None` is infinite.
    assignment, seats, placed, total_rank, certificate, cancelled, filled, moved, changes
        As in `Solution`, of the matching that was checked.

    Examples
    --------
    >>> check(Instance({"Ann": ["Dune"]}), {"Ann": None}).rival
    {'Ann': 'Dune'}
    """

    _presenter = VerdictPresenter


def check(
    instance: Instance,
    assignment: Assignment,
    *,
    place_most: bool = False,
    previous: Assignment | None = None,
    no_losers: bool = False,
    fill: bool = False,
) -> Verdict:
    """Prove a matching popular, or return the allowed rival that beats it by the most votes.

    An optional item that the matching leaves empty counts as cancelled, for its rivals too.

    Parameters
    ----------
    instance : Instance
    assignment : mapping from people to items or None
        Whoever is left out is unplaced, with a warning.
    place_most : bool
        Allow only the matchings that place the most people.
    previous : mapping from people to items or None, optional
        What was published. The result lists the changes from it.
    no_losers : bool
        Allow only the matchings in which nobody is worse off than in `previous`.
    fill : bool
        Count a seat that its holder did not choose as a spare seat, and them as unplaced.

    Returns
    -------
    Verdict

    Raises
    ------
    InputError
        If an argument is not valid, or the matching itself breaks a rule. The message names it.

    Notes
    -----
    The margin is one minimum-cost flow, and the factor a longest path [1]_. Under weights,
    minimums, `place_most` or `no_losers`, the factor takes a few more flows.

    References
    ----------
    .. [1] McCutchen. The least-unpopularity-factor and least-unpopularity-margin criteria for
       matching problems with one-sided preferences. LATIN 2008.

    Examples
    --------
    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Emma", "Dune"]})
    >>> check(market, {"Ann": "Emma", "Bo": "Dune"}).margin
    2
    """
    terms = terms_of(
        instance, place_most=place_most, previous=previous, no_losers=no_losers, fill=fill
    )
    question, matching = pose_about(instance, terms, assignment)
    duals, rival, (wins, losses) = contest(matching)
    return Verdict(
        **question.fields,
        factor=factor(matching),
        matching=replace(matching, duals=duals),
        rival_seats=None if rival is None else rival.everyone,
        votes=(instance.votes(wins), instance.votes(losses)),
    )
