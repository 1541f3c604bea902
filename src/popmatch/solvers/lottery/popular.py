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
from popmatch.solvers.lottery.estimate import Estimate
from popmatch.solvers.lottery.game import fuller_chances, popular_chances
from popmatch.solvers.lottery.mixture import Mixture
from popmatch.solvers.lottery.ticket import pick
from popmatch.solvers.margin.prices import judge
from popmatch.solvers.margin.rival import exact_product
from popmatch.solvers.mip.program import Values
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular
from popmatch.solvers.rules.restrict import placing_most
from popmatch.solvers.shuffle import Shuffle
from popmatch.solvers.trim import trimmed

_MOST_CELLS = 5_000_000  # matchings times people, in a list of draws
_TOLERANCE = 1e-8  # of a vote, for each person


@dataclass(frozen=True, eq=False)
class PopularLottery:
    problem: Problem
    shuffle: Shuffle  # the numbering of `mixture`
    mixture: Mixture
    fewest_unplaced: int  # by any allowed matching
    margin: float  # the best rival's expected net votes: 0, but for rounding

    @property
    def most_placed(self) -> int:
        """How many people any allowed matching can place, the pinned included."""
        problem = self.problem
        return problem.people + len(problem.pins) - self.fewest_unplaced

    def draw(self, seed: int) -> tuple[int, Matching]:
        """Return the matching that the seed picks, and its position in the list of `split`."""
        mixture = self._singles or self.mixture
        parts = ((tickets / mixture.tickets, seats) for tickets, seats in mixture.matchings())
        position, seats = pick(parts, seed)
        if self._singles is None:  # each kind's seats are still to be shared among its people
            of, lot = mixture.kinds.of, np.random.default_rng(seed).random(len(seats))
            seats[np.argsort(of, kind="stable")] = seats[np.lexsort((lot, of))]
        return position, Matching(self.problem, self.shuffle.undo(seats))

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
    popular, cut = best_popular(shuffled, Goals()), trimmed(shuffled)
    kinds = Kinds.merging(cut)
    if isinstance(popular, Matching):
        shared = Mixture.sharing(cut, kinds, popular.seats).chance
        first = Estimate(shared, judge(cut, popular.seats).duals.astype(np.float64))
    else:
        first = popular_chances(cut, kinds)
    fuller = fuller_chances(cut, kinds, first)
    mixture = Mixture.near(cut, kinds, first.chance if fuller is None else fuller)
    fewest = placing_most(problem).bounds.most[UNPLACED]
    return PopularLottery(
        problem, shuffle, mixture, int(fewest), _margin(shuffled, mixture.by_person())
    )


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

    people, (least, most) = Kinds.singles(problem), problem.bounds
    lead, weight = people.lead(amount), problem.weight[people.owner]
    against = Objective(option=exact_product(tickets - lead, weight))
    rival = Network(problem, options).cheapest([against])
    assert rival is not None, "the rules do not clash"
    held = rival.amount > 0
    margin = sum(exact_product(lead[held], weight[held]).tolist()) / tickets
    load = people.loads(problem, amount)
    whole = (np.diff(offsets(amount)[options.start]) == tickets).all()
    fits = ((least * tickets <= load) & (load <= most * tickets)).all()
    if not (whole and fits and margin <= _TOLERANCE * problem.weight.sum()):
        raise ProofError("popmatch found a lottery that fails its check. Please report it.")
    return float(margin)
