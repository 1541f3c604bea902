"""Each shape is solved at 100,000 people and at a million, best of two.
The table gives the million. Ten times the time would be linear, but the smaller market fits the
processor's cache and the larger does not."""

from functools import partial

import numpy as np
from harness import Row, isolated, timed

TITLE, PEER = "Shapes that break matching code", None


def chain(n, random):
    """Each ties two neighbouring items, and the last person pushes all the others back."""
    choices = np.arange(n)[:, None] + [1, 0]
    choices[-1] = [n - 1, -1]
    return {"choices": choices, "ranks": np.ones_like(choices)}


def chain_with_costs(n, random):
    """A path of strict lists through items whose costs all differ."""
    step = np.arange(n)
    choices = np.column_stack([(step + 1) // 2 * 2, step // 2 * 2 + 1])
    return {"choices": choices, "costs": random.permutation(n + 2)}


def chains_of_every_length(n, random):
    """Chains of 1, 2, 3… people, each with one end that prefers nothing to the next item."""
    step = np.arange(n)
    choices = np.column_stack([step + 1, step])
    ends = np.cumsum(np.arange(1, int((2 * n) ** 0.5)))
    choices[ends[ends < n], 0] = -1
    choices[-1, 0] = -1
    return {"choices": choices, "ranks": np.ones_like(choices)}


def layered(n, random, width=100):
    """Each ties their own item with two in the next layer, which a greedy start takes first."""
    step = np.arange(n)
    onward = (step // width + 1) * width
    ahead = [onward + (step + shift) % width for shift in (0, random.integers(1, width, n))]
    choices = np.column_stack([*ahead, step])
    choices[choices >= n] = -1
    relabel = np.append(random.permutation(n), -1)
    return {"choices": relabel[choices], "ranks": np.ones_like(choices)}


def layered_unforced(n, random, width=100):
    """The same, but the last layer is a ring of ties, so that nobody is forced into a seat."""
    arrays = layered(n, random, width)
    last = arrays["choices"][-width:]
    last[:, 0] = np.roll(last[:, 2], 1)
    return arrays


def distinct_costs(n, random):
    items = n * 3 // 2
    first = random.integers(0, items, (n, 1))
    choices = (first + np.cumsum(random.integers(1, items // 8, (n, 8)), axis=1)) % items
    return {"choices": choices, "costs": random.permutation(items)}


def saturated_ties(n, random):
    """As many items as people, each tying three, so that the last paths are hard to find."""
    first = random.integers(0, n, (n, 1))
    choices = (first + np.cumsum(random.integers(1, n // 3, (n, 3)), axis=1)) % n
    return {"choices": choices, "ranks": np.ones_like(choices), "costs": random.integers(1, 100, n)}


def one_list(n, random):
    return {"choices": np.tile(np.arange(8), (n, 1)), "copies": np.full(8, n // 2)}


SHAPES = {
    "one long chain": chain,
    "a chain with distinct costs": chain_with_costs,
    "chains of every length": chains_of_every_length,
    "layers of 2": partial(layered, width=2),
    "layers of 100": layered,
    "layers of 100, nobody forced": layered_unforced,
    "all costs distinct": distinct_costs,
    "random ties, no seat to spare": saturated_ties,
    "everyone on one list": one_list,
}


def measure(name, people):
    import popmatch as pm

    def solve(arrays):
        return pm.solve(pm.Instance.from_arrays(**arrays), tie_break="none")

    return timed(solve, SHAPES[name](people, np.random.default_rng(1)), repeats=2)[0]


def run():
    for name in SHAPES:
        small, large = (isolated(measure, name, people) for people in (100_000, 1_000_000))
        note = f"{large / small:.0f}× the time of 100,000"
        yield Row(name, large, note=note, target="5 s", met=large < 5)
