"""A clash of rules, in the user's own labels and figures."""

from typing import Any, NamedTuple

import numpy as np

from popmatch.model.instance import Instance
from popmatch.model.matching import Clash


class Change(NamedTuple):
    """A minimum to lower, or a capacity to raise."""

    pool: int
    is_minimum: bool
    now: int
    needed: int


def least_change(instance: Instance, clash: Clash) -> list[Change]:
    market, problem = instance.market, clash.problem
    needed = (clash.loads + market.loads(instance.pinned_seats)).tolist()
    return [
        Change(pool, is_minimum, int(figure[pool]), needed[pool])
        for is_minimum, figure, broken in (
            (True, market.minimum, clash.loads < problem.minimum),
            (False, market.capacity, clash.loads > problem.capacity),
        )
        for pool in np.flatnonzero(broken).tolist()
    ]


def clash_record(instance: Instance, clash: Clash) -> dict[str, Any]:
    """Return who and what clash, and as `change`, the new figures with which nothing would."""
    items = len(instance.items)
    pools = sorted({*np.flatnonzero(clash.inside), *clash.at_least, *clash.at_most})
    change: dict[str, dict[Any, int]] = {}
    for pool, is_minimum, _, needed in least_change(instance, clash):
        of_item, of_group = ("minimums", "group_minimums") if is_minimum else ("copies", "limits")
        change.setdefault(of_item if pool < items else of_group, {})[instance.label(pool)] = needed
    return {
        "people": [instance.people[a] for a in clash.people.tolist()],
        "items": [instance.label(pool) for pool in pools if pool < items],
        "groups": [instance.label(pool) for pool in pools if pool >= items],
        "change": change,
    }
