"""Random markets, for tests, benchmarks and experiments."""

from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from popmatch import words
from popmatch.api.arguments import require_seed
from popmatch.core.lists import Ids
from popmatch.errors import InputError
from popmatch.model.instance import Instance

_MOST_CELLS = 500_000_000
_BATCH = 4_000_000  # cells drawn at once


def generate(
    people: int = 100,
    items: int = 20,
    *,
    length: int = 5,
    skew: float = 0.5,
    ties: float = 0.0,
    seats: float = 1.2,
    max_cost: int = 100,
    seed: int | None = None,
) -> Instance:
    """Return a random market whose people and items are numbered from 0.

    With no skew, no ties and one seat an item, this is the model of Mahdian's *Random popular
    matchings* (2006). Short lists take time close to linear in their total length.

    Parameters
    ----------
    people, items : int
    length : int
        Of each list, whose items are drawn in turn by their appeal.
    skew : float
        The appeal of the i-th item is i to the power of -`skew`.
    ties : float
        The chance that a choice ties with the one before.
    seats : float
        For each person. The items share them as evenly as they can.
    max_cost : int
        Costs are drawn evenly from 1 to this.
    seed : int, optional

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If a figure is out of range.

    Examples
    --------
    >>> generate(200, 50, seed=1)
    <Instance: 200 people, 50 items>
    """
    for what, value, least, most, kind in (
        ("people", people, 0, _MOST_CELLS, Integral),
        ("items", items, 1, 100_000_000, Integral),
        ("length", length, 1, _MOST_CELLS, Integral),
        ("skew", skew, 0, 20, Real),
        ("ties", ties, 0, 1, Real),
        ("seats", seats, 0, 10**9, Real),
        ("max_cost", max_cost, 1, 10**18, Integral),
    ):
        if not isinstance(value, kind) or not least <= value <= most:
            number = "a whole number" if kind is Integral else "a number"
            raise InputError(
                f"{what} is {words.name(value)}. Give {number} from {least} to {most:,}."
            )
    length = min(length, items)
    if people * length > _MOST_CELLS:
        raise InputError(f"That makes over {_MOST_CELLS:,} choices. Ask for fewer people.")
    random = np.random.default_rng(require_seed(seed) or 0)
    appeal = np.arange(1, items + 1) ** -float(skew)
    choices = _draw_lists(random, appeal / appeal.sum(), people, length)
    ranks = (
        np.cumsum(random.random(choices.shape) >= ties, axis=1, dtype=np.int32) if ties else None
    )
    each, spare = divmod(round(seats * people), items)
    return Instance.from_arrays(
        choices,
        ranks=ranks,
        copies=each + (np.arange(items) < spare),
        costs=random.integers(1, max_cost, items, endpoint=True),
    )


def _draw_lists(
    random: np.random.Generator, chance: NDArray[np.float64], people: int, length: int
) -> Ids:
    """Draw each list without replacement."""
    choices = np.empty((people, length), np.int32)
    if chance[: length - 1].sum() > 0.8 or length**2 > 4 * len(chance):
        # Repeats would be common, so let the items race instead, each at the speed of its appeal.
        for rows in np.array_split(choices, people * len(chance) // _BATCH + 1):
            times = random.exponential(size=(len(rows), len(chance))) / chance
            rows[:] = np.argsort(times, axis=1)[:, :length]
        return choices
    uniform, edges = chance[0] == chance[-1], np.cumsum(chance[:-1])
    for column in range(length):
        pending = np.arange(people)
        while len(pending):
            points = random.random(len(pending))
            drawn = (
                (points * len(chance)).astype(int) if uniform else np.searchsorted(edges, points)
            )
            choices[pending, column] = drawn
            pending = pending[(choices[pending, :column] == drawn[:, None]).any(axis=1)]
    return choices
