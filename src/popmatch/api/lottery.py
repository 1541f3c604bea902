"""`lottery`."""

import numpy as np

from popmatch.api.arguments import require_instance, require_seed
from popmatch.api.result import Allocation
from popmatch.model.instance import Instance
from popmatch.model.problem import Problem
from popmatch.present.lottery import LotteryPresenter
from popmatch.results import lottery as data
from popmatch.solvers.lottery.popular import by_name, popular_lottery


class Lottery(Allocation, data.Lottery):
    """Chances that no matching beats in expectation, and with a seed, one draw by them."""

    _presenter = LotteryPresenter


def lottery(instance: Instance, *, seed: int | None = None) -> Lottery:
    """Return a popular lottery, and with a `seed`, one matching drawn from it.

    One always exists (Kavitha, Mestre and Nasre). People with the same list get the same chances.
    Neither the chances nor the draw depend on the order of the rows.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune", "Emma"]})
    >>> lottery(market).chances["Ann"]
    {'Dune': 0.5, 'Emma': 0.5}
    """
    require_instance(instance)
    seed, problem = require_seed(seed), Problem.of(instance)
    found = popular_lottery(problem, by_name(instance.people, instance.items, problem.pools))
    lots, chance = found.lots()
    return Lottery(
        instance=instance,
        matching=None if seed is None else found.draw(np.random.default_rng(seed)),
        lots=lots,
        chance=chance,
        margin=found.margin,
        seed=seed,
        split=found.split,
    )
