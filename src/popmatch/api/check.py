"""`check`."""

from dataclasses import replace

from popmatch.api.arguments import require_instance
from popmatch.api.result import Allocation
from popmatch.errors import ProofError
from popmatch.model.allowed import own_matching
from popmatch.model.assignment import Assignment, number_assignment
from popmatch.model.instance import Instance, warn
from popmatch.model.matching import Matching, contested_duals
from popmatch.model.problem import Problem
from popmatch.present.verdict import VerdictPresenter
from popmatch.results import verdict
from popmatch.solvers.margin.factor import factor
from popmatch.solvers.margin.rival import best_rival, tally
from popmatch.solvers.popular.contested import first_round
from popmatch.verify.prices import proves_popular


class Verdict(Allocation, verdict.Verdict):
    """Whether a matching is popular: with a certificate, or with the rival that wins by most."""

    _presenter = VerdictPresenter


def check(instance: Instance, assignment: Assignment) -> Verdict:
    """Prove a matching popular, or return the rival that beats it by the most votes.

    `assignment` maps each person to an item or `None`.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Emma", "Dune"]})
    >>> check(market, {"Ann": "Emma", "Bo": "Dune"}).margin
    2
    """
    require_instance(instance)
    problem = Problem.of(instance)
    everyone, notes = number_assignment(instance, assignment)
    matching = own_matching(instance, problem, everyone, fill=False)
    warn(notes)
    duals, ratio = contested_duals(first_round(problem).contested), factor(matching)
    if proves_popular(problem, matching.seats, duals):
        proven = replace(matching, duals=duals)
        return Verdict(
            instance=instance, matching=proven, rival_seats=None, votes=(0, 0), factor=ratio
        )
    rival = Matching(problem, best_rival(problem, matching.seats).seats)
    wins, losses = votes = tally(problem, rival.seats, matching.seats)
    if wins <= losses or (problem.loads(rival.seats) > problem.capacity).any():
        raise ProofError("popmatch found neither a certificate nor a rival. Please report it.")
    return Verdict(
        instance=instance, matching=matching, rival_seats=rival.everyone, votes=votes, factor=ratio
    )
