"""Minimum-cost flow against every flow of a tiny network."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from popmatch.core.cost_scaling import Digraph, min_cost_flow

NODES = 4
cost = st.integers(-3, 9) | st.integers(0, 3).map(lambda last: 10**30 + last)
ends = st.sampled_from(list(itertools.permutations(range(NODES), 2)))
arcs = st.lists(st.tuples(ends, st.integers(0, 2), cost, cost), min_size=3, max_size=7)


@given(arcs, st.lists(st.integers(-1, 1), min_size=NODES - 1, max_size=NODES - 1))
def test_agrees_with_enumeration(arcs, some):
    pairs, capacity, *goals = zip(*arcs, strict=True)
    tail, head = (np.array(part, np.int32) for part in zip(*pairs, strict=True))
    supply, goals = np.array([*some, -sum(some)]), [np.array(goal, object) for goal in goals]

    def balanced(amount):
        return (np.bincount(tail, amount, NODES) - np.bincount(head, amount, NODES) == supply).all()

    def costs(amount):
        return [goal @ np.array(amount, object) for goal in goals]

    valid = list(filter(balanced, itertools.product(*(range(c + 1) for c in capacity))))
    flow = min_cost_flow(Digraph(tail, head, np.array(capacity), supply), goals)
    assert flow.complete == bool(valid)
    if valid:
        assert tuple(flow.amount) in valid
        assert costs(flow.amount.tolist()) == min(map(costs, valid))
