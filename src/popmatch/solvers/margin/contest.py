"""A matching against its allowed rivals: a certificate, or the rival that wins. Both checked."""

from typing import NamedTuple

from popmatch.errors import ProofError
from popmatch.model.matching import Duals, Matching, contested_duals
from popmatch.solvers.margin.prices import least_duals
from popmatch.solvers.margin.rival import best_rival, tally
from popmatch.solvers.popular.contested import first_round
from popmatch.verify.prices import pool_loads, proves_popular


class Contest(NamedTuple):
    duals: Duals | None  # that prove the matching popular
    rival: Matching | None = None  # or else the one that beats it by the most
    votes: tuple[int, int] = (0, 0)  # for that rival, and against it


def contest(matching: Matching) -> Contest:
    """The matching must be allowed. This takes one flow, or less if it is plain and popular."""
    problem, seats = matching.problem, matching.seats
    if problem.is_plain:
        contested = contested_duals(first_round(problem).contested)
        if proves_popular(problem, seats, contested):
            return Contest(contested)
    rival = best_rival(problem, seats)
    wins, losses = tally(problem, rival.seats, seats)
    load, (least, most) = pool_loads(problem, rival.seats), problem.bounds
    if wins > losses and ((least <= load) & (load <= most)).all():
        return Contest(None, Matching(problem, rival.seats), (wins, losses))
    duals = least_duals(problem, rival.duals)
    if not proves_popular(problem, seats, duals):
        raise ProofError("popmatch found neither a certificate nor a rival. Please report it.")
    return Contest(duals)
