"""The greedy kernel against one plain search for each seat."""

import numpy as np
import pytest

import popmatch as pm
from popmatch.core import greedy
from popmatch.core.greedy import NOT_STUCK, load_greedily, load_in_any_order
from popmatch.core.lists import LEFT_OVER, Lists, offsets


def plain_loads(lists, items, order, targets):
    """Return each item's load, and the items that a failed search reached."""
    fans = [[a for a, theirs in enumerate(lists) if b in theirs] for b in range(items)]
    held, load, stuck = {}, [0] * items, set()

    def take(b, seen):
        seen.add(b)
        for a in fans[b]:
            if a not in held or (held[a] not in seen and take(held[a], seen)):
                held[a] = b
                return True
        return False

    for b, target in zip(order, targets, strict=True):
        while load[b] < target:
            if not take(b, seen := set()):
                stuck |= seen
                break
            load[b] += 1
    return load, stuck


@pytest.mark.parametrize(
    ("people", "items", "longest"),
    [(60, 60, 3), (100, 40, 2), (90, 100, 4), (400, 6, 3), (600, 12, 2)],
    ids=["single seats", "scarce", "plenty", "crowded", "crowded pairs"],
)
def test_agrees_with_one_search_for_each_seat(people, items, longest):
    for seed in range(25):
        random = np.random.default_rng(seed)
        appeal = random.random(items) ** 2
        lists = [
            random.choice(items, random.integers(1, longest + 1), False, appeal / appeal.sum())
            for _ in range(people)
        ]
        cap = random.integers(0, max(2 * people // items, 2) + 1, items)
        order = np.concatenate([random.permutation(items) for _ in range(2)], dtype=np.int32)
        targets = np.append(cap[order[:items]] // 2, cap[order[items:]])
        item = np.concatenate(lists, dtype=np.int32)
        options = Lists(offsets(np.array(list(map(len, lists)))), item, np.ones_like(item))

        seats, stuck_at = load_greedily(options, cap, order, targets)
        load, stuck = plain_loads([set(x) for x in lists], items, order, targets)
        assert all(b == LEFT_OVER or b in lists[a] for a, b in enumerate(seats))
        assert np.bincount(seats[seats >= 0], minlength=items).tolist() == load
        assert set(np.flatnonzero(stuck_at != NOT_STUCK)) == stuck


def layers(people, width=10):
    """Each ties their own item with two in the next layer, and the last layer is a ring."""
    own = np.arange(people)
    onward = np.minimum(own // width + 1, people // width - 1) * width
    choices = np.column_stack([onward + (own + 1) % width, onward + (own + 3) % width, own])
    choices = np.random.default_rng(1).permutation(people)[choices]
    return pm.Instance.from_arrays(choices, ranks=np.ones_like(choices))


def test_long_paths_are_left_to_the_flow(monkeypatch):
    instance = layers(1000)
    assert load_in_any_order(instance.market.lists, instance.market.capacity) is None
    by_flow = pm.solve(instance, tie_break="none")
    monkeypatch.setattr(greedy, "_PATIENCE", 10**6)
    assert by_flow.placed == 1000
    assert by_flow.certificate == pm.solve(instance, tie_break="none").certificate
