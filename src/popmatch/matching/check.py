"""Whether a given matching is popular."""

from popmatch import verify
from popmatch.core import votes
from popmatch.core.factor import factor
from popmatch.core.popular import first_round
from popmatch.errors import ProofError
from popmatch.model.arguments import require_instance
from popmatch.model.assignment import Assignment, number_assignment
from popmatch.model.instance import Instance, warn
from popmatch.model.pins import voters, with_pins, without_pins
from popmatch.results.verdict import Verdict


def check(instance: Instance, assignment: Assignment) -> Verdict:
    """Prove a matching popular, or return the rival that beats it by the most votes.

    `assignment` maps each person to an item or `None`.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Emma", "Dune"]})
    >>> check(market, {"Ann": "Emma", "Bo": "Dune"}).margin
    2
    """
    require_instance(instance)
    market = voters(instance)
    everyone, notes = number_assignment(instance, assignment)
    warn(notes)
    seats = without_pins(instance, everyone)
    _, full = first_round(market)
    ratio = factor(market, seats)
    if verify.proves_popular(market, seats, full):
        return Verdict(instance, everyone, full, None, (0, 0), ratio)
    rival = votes.best_rival(market, seats).seats
    wins, losses = votes.tally(market.lists, rival, seats)
    if wins <= losses or (market.loads(rival) > market.capacity).any():
        raise ProofError("popmatch found neither a certificate nor a rival. Please report it.")
    return Verdict(instance, everyone, None, with_pins(instance, rival), (wins, losses), ratio)
