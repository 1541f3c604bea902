"""Proofs about what the rules allow: that no more can be placed, or that they allow nothing."""

import numpy as np

from popmatch.core.lists import UNPLACED, Ints
from popmatch.errors import ProofError
from popmatch.model.matching import Clash
from popmatch.model.problem import Problem
from popmatch.verify.prices import out_of_stock


def require_fewest_unplaced(problem: Problem, fewest: int, duals: Ints) -> None:
    """Check, by weak duality, that every allowed matching leaves out at least `fewest`."""
    if _least_total(problem, duals, unplaced_cost=1) < fewest:
        raise ProofError("popmatch cannot show that it has placed the most. Please report it.")


def require_clash(clash: Clash) -> None:
    """Check the cut as prices at which any allowed matching would cost more than it does: 0."""
    problem = clash.problem
    price = np.append(clash.inside, [False, False]) * (1 if clash.crowded else -1)
    if _least_total(problem, price[:-1] - price[problem.parent], unplaced_cost=0) <= 0:
        raise ProofError("popmatch found a clash of rules that does not hold. Please report it.")


def _least_total(problem: Problem, duals: Ints, unplaced_cost: int) -> int:
    """Bound from below what an allowed matching costs, where only staying unplaced costs anything.

    Everyone pays for their cheapest option, and each pool refunds the most that it could take in.
    """
    price = duals[: problem.items] + np.where(problem.group >= 0, duals[problem.group], 0)
    never = np.iinfo(np.int64).max
    price = np.where(out_of_stock(problem), never, price)
    paid = np.where(problem.promised, never, duals[UNPLACED] + unplaced_cost)
    np.minimum.at(paid, problem.lists.owner, price[problem.lists.item])
    least, most = problem.bounds
    refund = duals.astype(object) @ np.where(duals > 0, most, least).astype(object)
    return int(paid.astype(object).sum() - refund)
