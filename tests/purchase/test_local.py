"""The search that needs no flow, against the flow."""

from itertools import islice

import numpy as np
import pytest

import popmatch as pm
from popmatch.api.order import Order
from popmatch.solvers.purchase.local import LocalSearch
from popmatch.solvers.purchase.plan import CLOSED, CONTESTED, OPEN


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("seed", range(4))
def test_a_descent_ends_where_no_change_of_one_state_is_cheaper(seed):
    market = pm.generate(60, 15, length=4, skew=1, ties=0.3, seed=seed).replace(copies=0)
    demand = Order(market).demand(place_all=True)
    search = LocalSearch(demand, demand.today, np.append(demand.market.cost, 0.0))
    plan = next(filter(None, search.plans()))
    assert not plan.missing
    for item in range(15):
        for state in (OPEN, CONTESTED, CLOSED):
            states = plan.states.copy()
            states[item] = state
            assert demand.plan(states).score >= plan.score


def test_tolls_bring_the_search_within_the_caps():
    market = pm.generate(300, 30, length=6, skew=1, seed=1).replace(copies=0, max_copies=25)
    demand = Order(market).demand(place_all=True)
    search = LocalSearch(demand, demand.today, np.append(demand.market.cost, 0.0))
    valid = [plan for plan in islice(filter(None, search.plans()), 6) if not plan.missing]
    assert all(plan.extra.max() <= 25 for plan in valid)
    assert min(plan.cost for plan in valid) < demand.mended(demand.plan(demand.all_open)).cost
