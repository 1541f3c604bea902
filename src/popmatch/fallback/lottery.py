"""Chances that no matching beats in expectation."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from popmatch.core.lists import Ids, Ints, Lists, offsets
from popmatch.core.market import LEFT_OVER, UNPLACED, Market
from popmatch.core.popular import allowed, best_seating, first_round
from popmatch.core.seating import Goal, seat_best
from popmatch.core.shuffle import Shuffle
from popmatch.core.votes import with_unplaced
from popmatch.errors import ProofError
from popmatch.fallback.game import popular_chances
from popmatch.fallback.kinds import Kinds
from popmatch.fallback.mixture import Mixture
from popmatch.fallback.transport import pool_loads
from popmatch.fallback.trim import trimmed
from popmatch.model.arguments import randomness, require_instance
from popmatch.model.instance import Instance
from popmatch.model.pins import voters, with_pins
from popmatch.results.lottery import Lottery
from popmatch.solvers.mip.program import Values

_MOST_CELLS = 5_000_000  # matchings times people, in a list of draws
_TOLERANCE = 1e-8  # of a vote, for each person


def lottery(instance: Instance, *, seed: int | None = None) -> Lottery:
    """Return a popular lottery, and with a `seed`, one matching drawn from it.

    One always exists (Kavitha, Mestre and Nasre). People with the same list get the same chances.
    Neither the chances nor the draw depend on the order of the rows.

    >>> market = Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune", "Emma"]})
    >>> lottery(market).chances["Ann"]
    {'Dune': 0.5, 'Emma': 0.5}
    """
    require_instance(instance)
    random, market = randomness(seed), voters(instance)
    shuffle = _by_name(instance)
    market, _, _ = shuffle.apply(market, market.lists, np.zeros(market.pools, np.bool_))
    mixture = _popular_mixture(market)
    margin = _margin(market, mixture.by_person())

    # A kind of n people may need n matchings to treat them alike. Past that, only draws are made.
    shared = np.bincount(mixture.kinds.owner, mixture.amount > 0) > 1
    listed = mixture.kinds.count[shared].max(initial=0) * market.people <= _MOST_CELLS
    source = mixture.by_person() if listed else mixture
    seats = None if seed is None else with_pins(instance, shuffle.undo(_draw(source, random)))
    split = partial(_split, instance, shuffle, source if listed else None)
    lots, chance = _lots(instance, shuffle, mixture)
    return Lottery(
        instance, seats, None, lots, chance, margin, None if seed is None else int(seed), split
    )


def _by_name(instance: Instance) -> Shuffle:
    """Return an order of people and items that follows their names, but not the alphabet."""

    def order(labels: Sequence[Hashable]) -> Ints:
        texts = list(map(str, labels))
        return randomness(None).permutation(
            np.array(sorted(range(len(texts)), key=texts.__getitem__), np.int64)
        )

    groups = np.arange(len(instance.items), instance.market.pools)
    return Shuffle(order(instance.people), np.append(order(instance.items), groups))


def _popular_mixture(market: Market) -> Mixture:
    _, full = first_round(market)
    seats = best_seating(market, allowed(market, full), full, most=True, ranks=True)
    market = trimmed(market)
    kinds = Kinds.merging(market)
    if LEFT_OVER in seats:
        return Mixture.near(market, kinds, popular_chances(market, kinds))
    return Mixture.sharing(market, kinds, seats)


def _margin(market: Market, singles: Mixture) -> float:
    """Return the expected net votes of the best rival, from the whole lists and in integers."""
    options, lots = with_unplaced(market.lists, market.items), singles.kinds.options
    width, tickets = market.items + 1, singles.tickets
    key = options.owner.astype(np.int64) * width + options.item
    order = np.argsort(key)
    at = order[np.searchsorted(key[order], lots.owner.astype(np.int64) * width + lots.item)]
    amount = np.zeros(len(key), np.int64)
    amount[at] = singles.amount

    lead = Kinds.singles(options).lead(amount)
    rival = seat_best(market, options, [Goal(option=tickets - lead)])
    assert rival is not None, "anyone may stay unplaced"
    taken = options.item == np.where(rival.seats < 0, market.items, rival.seats)[options.owner]
    margin = int(lead[taken].sum()) / tickets
    whole = (np.diff(offsets(amount)[options.start]) == tickets).all()
    fits = (-(-pool_loads(market, options, amount) // tickets) <= market.capacity).all()
    if not (whole and fits and margin <= _TOLERANCE * market.people):
        raise ProofError("popmatch found a lottery that fails its check. Please report it.")
    return margin


def _draw(mixture: Mixture, random: np.random.Generator) -> Ids:
    """Return the matching of one ticket, with the seats of each kind shuffled among its people."""
    ticket = int(random.integers(mixture.tickets))
    seats = next(seats for weight, seats in mixture.matchings() if (ticket := ticket - weight) < 0)
    of = mixture.kinds.of
    seats[np.argsort(of)] = seats[np.lexsort((random.random(len(of)), of))]
    return seats


def _split(
    instance: Instance, shuffle: Shuffle, singles: Mixture | None
) -> list[tuple[float, Ids]] | None:
    if singles is None:
        return None
    most = max(_MOST_CELLS // max(len(instance.people), 1), 1)
    parts = list(islice(singles.matchings(), most))
    if sum(weight for weight, _ in parts) < singles.tickets:
        return None
    return [(w / singles.tickets, with_pins(instance, shuffle.undo(seats))) for w, seats in parts]


def _lots(instance: Instance, shuffle: Shuffle, mixture: Mixture) -> tuple[Lists, Values]:
    """Return the items that each person may get and their chances, in the user's numbering."""
    kinds = replace(mixture.kinds, of=mixture.kinds.of[np.argsort(shuffle.people)])
    start, item, _ = kinds.options.take(kinds.of)
    item = np.append(shuffle.pools[: len(instance.items)], UNPLACED).astype(np.int32)[item]
    # A pinned person has one option here, staying unplaced.
    item[start[list(instance.pinned)]] = list(instance.pinned.values())
    lots, chance = Lists(start, item, item), mixture.chance[kinds.entries()]
    keep = (item != UNPLACED) & (chance > 0)
    lots = lots.where(keep)
    ranks = voters(instance).lists.take(lots.owner).ranks_of(lots.item)
    return lots._replace(rank=ranks), chance[keep]
