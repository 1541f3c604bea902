"""The search that needs no flow, against the flow."""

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
