"""A popular lottery (Kavitha, Mestre and Nasre), its check, and its draws."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from popmatch.core.lists import UNPLACED, Ints, Lists, offsets
from popmatch.errors import ProofError
from popmatch.model.matching import Matching
from popmatch.model.problem import Problem
from popmatch.solvers.kinds import Kinds
from popmatch.solvers.lottery.game import popular_chances
from popmatch.solvers.lottery.mixture import Mixture
from popmatch.solvers.mip.program import Values
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.least_cost import least_cost_popular
from popmatch.solvers.shuffle import Shuffle
from popmatch.solvers.trim import trimmed

_MOST_CELLS = 5_000_000  # matchings times people, in a list of draws
_TOLERANCE = 1e-8  # of a vote, for each person


@dataclass(frozen=True, eq=False)
class PopularLottery:
    problem: Problem
    shuffle: Shuffle  # the numbering of `mixture`
    mixture: Mixture
    margin: float  # the best rival's expected net votes: 0, but for rounding

    def draw(self, random: np.random.Generator) -> Matching:
        """Return the matching of one ticket, with each kind's seats shuffled among its people."""
        mixture = self._singles or self.mixture
        ticket = int(random.integers(mixture.tickets))
        seats = next(
            seats for weight, seats in mixture.matchings() if (ticket := ticket - weight) < 0
        )
        of = mixture.kinds.of
        seats[np.argsort(of)] = seats[np.lexsort((random.random(len(of)), of))]
        return Matching(self.problem, self.shuffle.undo(seats))

    def split(self) -> list[tuple[float, Matching]] | None:
        """Return matchings and weights that add up to the chances; `None` if there are too many."""
        singles = self._singles
        if singles is None:
            return None
        most = max(_MOST_CELLS // max(self.problem.people, 1), 1)
        parts = list(islice(singles.matchings(), most))
        if sum(weight for weight, _ in parts) < singles.tickets:
            return None
        return [
            (weight / singles.tickets, Matching(self.problem, self.shuffle.undo(seats)))
            for weight, seats in parts
        ]

    def lots(self) -> tuple[Lists, Values]:
        """Return the items that each person may get, and their chances. A pin has rank 0."""
        problem, mixture = self.problem, self.mixture
        kinds = replace(mixture.kinds, of=mixture.kinds.of[np.argsort(self.shuffle.people)])
        start, item, _ = kinds.options.take(kinds.of).arrays
        item = np.append(self.shuffle.pools, UNPLACED).astype(np.int32)[item]
        # A pinned person has one option here, staying unplaced.
        item[start[list(problem.pins)]] = list(problem.pins.values())
        chance = mixture.chance[kinds.entries()]
        keep = (item != UNPLACED) & (chance > 0)
        lots = Lists(start, item, item).where(keep)
        return replace(lots, rank=problem.lists.take(lots.owner).ranks_of(lots.item)), chance[keep]

    @cached_property
    def _singles(self) -> Mixture | None:
        """A kind of n people may need n matchings to treat them alike, which may be too many."""
        kinds = self.mixture.kinds
        shared = np.bincount(kinds.owner, self.mixture.amount > 0) > 1
        fits = kinds.count[shared].max(initial=0) * self.problem.people <= _MOST_CELLS
        return self.mixture.by_person() if fits else None


def popular_lottery(problem: Problem, shuffle: Shuffle) -> PopularLottery:
    shuffled = shuffle.apply(problem)
    popular, cut = least_cost_popular(shuffled, Goals()), trimmed(shuffled)
    kinds = Kinds.merging(cut)
    if isinstance(popular, Matching):
        mixture = Mixture.sharing(cut, kinds, popular.seats)
    else:
        mixture = Mixture.near(cut, kinds, popular_chances(cut, kinds))
    return PopularLottery(problem, shuffle, mixture, _margin(shuffled, mixture.by_person()))


def by_name(people: Sequence[Hashable], items: Sequence[Hashable], pools: int) -> Shuffle:
    """Return an order of people and items that follows their names, but not the alphabet."""

    def order(labels: Sequence[Hashable]) -> Ints:
        texts = list(map(str, labels))
        alphabetical = np.array(sorted(range(len(texts)), key=texts.__getitem__), np.int64)
        return np.random.default_rng(0).permutation(alphabetical)

    return Shuffle(order(people), np.append(order(items), np.arange(len(items), pools)))


def _margin(problem: Problem, singles: Mixture) -> float:
    """Return the expected net votes of the best rival, from the whole lists and in integers."""
    options, lots = problem.options, singles.kinds.options
    width, tickets = problem.items + 1, singles.tickets
    key = options.owner.astype(np.int64) * width + options.item
    order = np.argsort(key)
    at = order[np.searchsorted(key[order], lots.owner.astype(np.int64) * width + lots.item)]
    amount = np.zeros(len(key), np.int64)
    amount[at] = singles.amount

    lead = Kinds.singles(options).lead(amount)
    rival = Network(problem, options).cheapest([Objective(option=tickets - lead)])
    assert rival is not None, "anyone may stay unplaced"
    margin = int(lead[rival.amount > 0].sum()) / tickets
    whole = (np.diff(offsets(amount)[options.start]) == tickets).all()
    fits = (-(-problem.spread_loads(options, amount) // tickets) <= problem.capacity).all()
    if not (whole and fits and margin <= _TOLERANCE * problem.people):
        raise ProofError("popmatch found a lottery that fails its check. Please report it.")
    return margin
