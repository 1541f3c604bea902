"""`alternatives`."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from popmatch import words
from popmatch.api.arguments import require_instance, require_seed
from popmatch.api.result import Result
from popmatch.core.lists import UNPLACED, Ids, Lists
from popmatch.errors import Blank, InputError, Remedy
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.model.problem import Problem
from popmatch.present.alternatives import AlternativesPresenter, count_text
from popmatch.results import alternatives as data
from popmatch.results.result import labelled
from popmatch.solvers.alternatives.census import Census
from popmatch.solvers.alternatives.family import Family
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Alternatives(Result, data.Alternatives):
    """All the popular matchings of a market, whether or not they are the best.

    Attributes
    ----------
    count : int
        How many there are, or 0. It may have more digits than `str` will print.
    exact : bool
        If false, `count` is a proven lower bound.
    possible : dict
        Each person's list of all that they hold in some popular matching, best first, with `None`
        for unplaced. It is always exact.

    Examples
    --------
    >>> alternatives(Instance({"Ann": ["Dune"], "Bo": ["Dune"]}))
    <Alternatives: There are 2 popular matchings.>
    """

    census: Census | None

    _presenter = AlternativesPresenter

    def matchings(self) -> Iterator[dict[Hashable, Hashable | None]]:
        """Yield every popular matching once, even where the count is not exact.

        Yields
        ------
        dict
            Each person's item, or `None` for someone unplaced.

        Notes
        -----
        The delay between two is O(mn) for n people and m listed pairs, and usually O(n).

        Examples
        --------
        >>> market = Instance({"Ann": ["Dune"], "Bo": ["Dune"]})
        >>> sorted(str(each) for each in alternatives(market).matchings())
        ["{'Ann': 'Dune', 'Bo': None}", "{'Ann': None, 'Bo': 'Dune'}"]
        """
        if self.census is not None:
            yield from map(self._assignment, self.census.members())

    def sample(self, seed: int) -> dict[Hashable, Hashable | None]:
        """Draw one popular matching, each with the same chance.

        Parameters
        ----------
        seed : int
            The same seed and market give the same draw, within one release.

        Returns
        -------
        dict
            Each person's item, or `None` for someone unplaced.

        Raises
        ------
        InputError
            If there is no seed or no popular matching, or the count is not exact.

        Notes
        -----
        A draw takes time linear in the market, plus at most what the count took.

        Examples
        --------
        >>> alternatives(Instance({"Ann": ["Dune"], "Bo": ["Emma", "Dune"]})).sample(1)
        {'Ann': 'Dune', 'Bo': 'Emma'}
        """
        whole = require_seed(seed)
        if whole is None:
            raise InputError("A draw needs a seed.", "Give a whole number, 0 or more")
        if self.census is None:
            raise InputError("No popular matching exists to draw.", "Draw from lottery")
        if not self.exact:
            raise InputError(
                f"There are {count_text(self.count, self.exact)} popular matchings, and a uniform "
                "draw needs their exact number.",
                Remedy("Count for longer", {"limit": Blank("N")}),
                "Or give solve a seed, which is fair to everyone but not uniform",
            )
        return self._assignment(self.census.draw(whole))

    def _assignment(self, seats: Ids) -> dict[Hashable, Hashable | None]:
        pins = self.instance.pinned_seats
        return labelled(self.instance, np.where(pins == UNPLACED, seats, pins))


def alternatives(instance: Instance, *, limit: int = 100_000) -> Alternatives:
    """Return what each person holds in some popular matching, and how many there are.

    It honours weights, exclusions, groups and pins. Costs play no part.

    Parameters
    ----------
    instance : Instance
    limit : int
        The market splits into independent parts. Where one has no formula, this is the most
        matchings that are listed, or entries of a table that are filled, to count it. Beyond that,
        `exact` is false.

    Returns
    -------
    Alternatives

    Raises
    ------
    InputError
        If the market has minimums, under which no one set of prices proves every popular matching,
        or if `limit` is not a whole number above 0.

    Notes
    -----
    `possible` takes one `solve` and O(m) more, for m listed pairs. So does `count` with strict
    lists, single seats, and no weights or groups [1]_. With ties [2]_ or several seats [3]_,
    counting is #P-hard.

    References
    ----------
    .. [1] McDermid and Irving. Popular matchings: structure and algorithms. 2011.
    .. [2] Nasre. Popular matchings: structure and strategic issues. 2014.
    .. [3] Acharyya, Chakraborty and Jha. Counting popular matchings in house allocation problems.
       2014.

    Examples
    --------
    >>> found = alternatives(Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]}))
    >>> found.count, found.exact, found.possible
    (2, True, {'Ann': ['Dune', 'Emma'], 'Bo': ['Dune', None]})
    """
    require_instance(instance)
    if isinstance(limit, bool) or not isinstance(limit, Integral) or limit < 1:
        raise InputError(f"The limit is {words.name(limit)}.", "Give a whole number, 1 or more")
    _refuse_minimums(instance)
    found = best_popular(Problem.of(instance), Goals(tie_break="none"))
    if not isinstance(found, Matching):
        nothing = instance.market.lists.where(np.zeros(len(instance.market.lists.item), np.bool_))
        return Alternatives(instance=instance, count=0, exact=True, options=nothing, census=None)
    census = Census.of(Family.proven_with(found), int(limit))
    return Alternatives(
        instance=instance,
        count=census.count,
        exact=census.exact,
        options=_with_pins(census.family.options, instance),
        census=census,
    )


def _refuse_minimums(instance: Instance) -> None:
    pools = np.flatnonzero(instance.market.minimum).tolist()
    if pools:
        raise InputError(
            f"The popular matchings cannot all be found under minimums, which "
            f"{words.listing([instance.label(pool) for pool in pools])} "
            f"{'has' if len(pools) == 1 else 'have'}.",
            "Leave the minimums out, or find one popular matching with solve",
        )


def _with_pins(options: Lists, instance: Instance) -> Lists:
    """Put each pin in the place of its owner's only option, which was to stay unplaced."""
    if not instance.pinned:
        return options
    item, rank = options.item.copy(), options.rank.copy()
    entries = options.start[list(instance.pinned)]
    item[entries], rank[entries] = list(instance.pinned.values()), 0
    return replace(options, item=item, rank=rank)
