"""Spare seats, for whoever has none: a minimum-cost flow that levels up the emptiest items."""

from dataclasses import replace

import numpy as np

from popmatch.core.lists import UNPLACED, Ids, Ints, Lists, offsets, ranges
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.model.problem import Bounds
from popmatch.model.terms import Terms
from popmatch.solvers.network import Extra, Network, Objective
from popmatch.solvers.objectives import people_unplaced

_MOST_LOTS = 2_000_000  # beyond, an item's spare seats are levelled several at a time


def with_spare_seats(instance: Instance, matching: Matching, terms: Terms) -> Matching:
    """Whoever had a seat that is still spare keeps it. Then seat the most, and then evenly."""
    problem = matching.problem
    people = np.flatnonzero(matching.everyone == UNPLACED)
    left = np.minimum(problem.capacity - problem.loads(matching.seats), len(people))
    items = np.flatnonzero(~problem.reach(left == 0))
    if terms.seed is not None:
        random = np.random.default_rng(terms.seed)
        people, items = random.permutation(people), random.permutation(items)
    held = (
        np.full(len(people), UNPLACED) if terms.previous is None else terms.previous.seats[people]
    )
    options, kind_held, kind = _kinds(instance, people, held, items)

    lots, level = _levels(items, left[items], instance.market.loads(matching.everyone)[items])
    most = np.append(left, len(people))
    most[: problem.items] = 0  # an item's seats are all in the lots
    bounds = Bounds(np.zeros_like(most), most)
    network = Network(problem, options, bounds, extra=lots, count=np.bincount(kind))
    had = kind_held[options.owner]
    moved = Objective(option=(had != UNPLACED) & (options.item != had))
    best = network.cheapest([moved, people_unplaced(options), Objective(extra=level)])
    assert best is not None, "anyone may stay unplaced"

    spare = np.full(problem.people, UNPLACED, np.int32)
    spare[people[np.argsort(kind, kind="stable")]] = np.repeat(options.item, best.amount)
    return replace(matching, spare=spare)


def _kinds(instance: Instance, people: Ints, held: Ids, items: Ints) -> tuple[Lists, Ints, Ints]:
    """Merge people who held the same and are excluded from the same.

    Return each kind's options and what it held, and each person's kind.
    """
    excluded: dict[int, list[int]] = {}
    for a, b in instance.excluded:
        excluded.setdefault(a, []).append(b)
    number: dict[tuple[int, ...], int] = {}
    traits = zip(held.tolist(), people.tolist(), strict=True)
    kind = [number.setdefault((b, *excluded.get(a, ())), len(number)) for b, a in traits]
    allowed = [items[~np.isin(items, banned)] for _, *banned in number]
    item = np.concatenate([items[:0], *allowed]).astype(np.int32)
    lists = Lists(offsets(np.array([*map(len, allowed)], np.int64)), item, np.ones_like(item))
    return (
        lists.with_unplaced(np.ones(len(number), np.bool_)),
        np.array([b for b, *_ in number], np.int64),
        np.array(kind, np.int64),
    )


def _levels(items: Ints, seats: Ints, load: Ints) -> tuple[Extra, Ints]:
    """Split the spare seats into lots, and return how many people each lot would join."""
    size = 1 + int(seats.sum()) // _MOST_LOTS
    lots = -(-seats // size)
    before = size * ranges(np.zeros_like(lots), lots)
    sizes = np.minimum(np.repeat(seats, lots) - before, size)
    return Extra(np.repeat(items, lots), sizes), np.repeat(load, lots) + before
