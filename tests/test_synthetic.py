"""Random markets have the shape that was asked for."""

import numpy as np
import pytest

import popmatch as pm


@pytest.mark.parametrize(("items", "length"), [(50, 3), (6, 6)])  # drawn in two ways
def test_appeal_ties_and_seats(items, length):
    shape = {"length": length, "skew": 1, "ties": 0.4, "seats": 1.5, "max_cost": 9}
    market = pm.generate(40_000, items, seed=1, **shape).market
    assert (market.lists.lengths == length).all()
    choices, ranks = (part.reshape(-1, length) for part in market.lists.arrays[1:])
    appeal = 1 / np.arange(1, items + 1)
    assert np.bincount(choices[:, 0]) / 40_000 == pytest.approx(appeal / appeal.sum(), abs=0.01)
    assert (np.diff(ranks) == 0).mean() == pytest.approx(0.4, abs=0.01)
    assert market.capacity.sum() == 60_000 and set(market.cost) <= set(range(1, 10))


def test_the_seed_decides():
    assert pm.generate(seed=1).to_dict() == pm.generate(seed=1).to_dict() != pm.generate().to_dict()


@pytest.mark.parametrize("bad", [{"people": -1}, {"items": 0}, {"ties": 2}, {"length": 1.5}])
def test_bad_shapes(bad):
    with pytest.raises(pm.InputError, match=f"{next(iter(bad))} is"):
        pm.generate(**bad)
