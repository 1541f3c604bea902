"""Algorithms 1 and 2. The numbered comments are the lines of the paper's listings."""

from collections import Counter
from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from popmatch.api.arguments import require_instance
from popmatch.errors import InputError
from popmatch.model.instance import Instance
from popmatch.model.market import NO_CAP
from popmatch.paper.graphs import (
    Graph,
    Kind,
    Matching,
    Partition,
    hungarian_tree,
    maximise,
    not_full,
    partition,
    unmatched,
)
from popmatch.words import quoted


def algorithm_1(instance: Instance) -> dict[Hashable, int]:
    """Return the cheapest extra copies after which a popular matching exists (Section 4.1).

    It takes O(n²) time for n people in the paper, and more here, where each round starts afresh.

    Parameters
    ----------
    instance : Instance
        Its lists must be strict and of length at most 2, over items in stock and without caps.

    Returns
    -------
    dict
        How many copies to buy of each item.

    Raises
    ------
    InputError
        If the market is not of that kind, or has a rule.

    Examples
    --------
    >>> market = Instance({a: ["Dune", "Emma"] for a in "ABC"}, costs={"Dune": 5, "Emma": 2})
    >>> algorithm_1(market)
    {'Emma': 1}
    """
    h = _Ranked.of(instance)  # 2
    _require_lists_of_two(instance)
    bought: Counter[Hashable] = Counter()
    reduced = h.reduced()  # 1
    m = maximise(reduced, Matching())  # 2
    while unmatched(reduced, m):  # 4
        kinds = partition(reduced, m)  # 5
        odd = [b for b, kind in enumerate(kinds.items) if kind == "odd"]
        b = min(odd, key=h.cost.__getitem__)  # 6
        h.copies[b] += 1  # 7
        bought[instance.items[b]] += 1
        reduced = h.reduced()  # 8
        m = maximise(reduced, m)
    return dict(bought)  # 11


def algorithm_2(
    instance: Instance, *, max_size: bool = False
) -> dict[Hashable, Hashable | None] | None:
    """Return a popular matching of least cost, or `None` if there is none (Section 5).

    It takes O(mn) time for n people and m listed pairs.

    Parameters
    ----------
    instance : Instance
    max_size : bool
        Give last items the huge cost of the section's closing remark, so that the answer is the
        cheapest of the largest.

    Returns
    -------
    dict or None
        Each person's item, or `None` for someone unplaced.

    Raises
    ------
    InputError
        If the market has groups, pins or any other rule.

    Examples
    --------
    >>> algorithm_2(Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]}), max_size=True)
    {'Ann': 'Emma', 'Bo': 'Dune'}
    """
    g = _Ranked.of(instance, huge_last=max_size)
    g1 = g.rank_one()  # 1
    m = maximise(g1, Matching())  # 2, 3
    kinds = partition(g1, m)  # 4
    edges = []
    for a, kind in enumerate(kinds.people):
        neighbours = g.f(a) + (g.s(a, kinds) if kind == "even" else [])  # 5
        edges.append([b for b in neighbours if {kind, kinds.items[b]} not in _DELETED])  # 6
        if kind == "odd":  # 7
            m.unmatch(a)
    reduced = Graph(edges, g.copies)
    for a in unmatched(reduced, m):  # 9
        tree = hungarian_tree(reduced, m, [a])  # 10
        ends = not_full(reduced, m, list(tree))
        if not ends:  # 11
            return None  # 12
        m.augment(tree, min(ends, key=g.cost.__getitem__))  # 14
    labels = [*instance.items, *[None] * len(instance.people)]
    return {person: labels[m.item[a]] for a, person in enumerate(instance.people)}  # 18


def gallai_edmonds(instance: Instance) -> tuple[dict[Hashable, Kind], dict[Hashable, Kind]]:
    """Return the class of each person, and of each item in stock, in the rank-1 graph (Lemma 1).

    It takes O(mn) time for n people and m listed pairs.

    Parameters
    ----------
    instance : Instance

    Returns
    -------
    dict, dict
        The people, and then the items, each to "even", "odd" or "unreachable".

    Raises
    ------
    InputError
        If the market has groups, pins or any other rule.

    Examples
    --------
    >>> gallai_edmonds(Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]}))
    ({'Ann': 'even', 'Bo': 'even'}, {'Dune': 'odd', 'Emma': 'even'})
    """
    g1 = _Ranked.of(instance).rank_one()
    kinds = partition(g1, maximise(g1, Matching()))
    items = {item: kinds.items[b] for b, item in enumerate(instance.items) if g1.copies[b]}
    return dict(zip(instance.people, kinds.people, strict=True)), items


_DELETED = ({"odd"}, {"odd", "unreachable"})


class _Ranked(NamedTuple):
    """The paper's G. Every list ends with a tier that holds its person's own last item."""

    tiers: list[list[list[int]]]
    copies: list[int]
    cost: list[Fraction]

    @staticmethod
    def of(instance: Instance, huge_last: bool = False) -> "_Ranked":
        require_instance(instance)
        if instance.groups or instance.pinned or instance.format > 1:
            raise InputError(
                "The paper's algorithms know neither groups nor pins, nor any other rule.",
                "Leave those out, or use popmatch.solve and popmatch.augment",
            )
        people, items = len(instance.people), len(instance.items)
        copies = instance.market.capacity.tolist()
        cost = [Fraction(instance.cost_of(b)) for b in range(items)]
        huge = sum((n * price for n, price in zip(copies, cost, strict=True)), Fraction(1))
        tiers = []
        for a in range(people):
            stocked = ([b for b in tier if copies[b]] for tier in instance.tiers(a))
            tiers.append([*filter(None, stocked), [items + a]])
        return _Ranked(
            tiers, copies + [1] * people, cost + [huge if huge_last else Fraction(0)] * people
        )

    def f(self, a: int) -> list[int]:
        """The top choices of a person. A last item is never one."""
        return self.tiers[a][0] if len(self.tiers[a]) > 1 else []

    def s(self, a: int, kinds: Partition) -> list[int]:
        """The most preferred even items of a person."""
        evens = ([b for b in tier if kinds.items[b] == "even"] for tier in self.tiers[a])
        return next(filter(None, evens))

    def rank_one(self) -> Graph:
        """G₁, with the edges from each person to `f`."""
        return Graph([self.f(a) for a in range(len(self.tiers))], self.copies)

    def reduced(self) -> Graph:
        """G′, with the edges from each person to `f` and `s`."""
        g1 = self.rank_one()
        kinds = partition(g1, maximise(g1, Matching()))
        return Graph([self.f(a) + self.s(a, kinds) for a in range(len(self.tiers))], self.copies)


def _require_lists_of_two(instance: Instance) -> None:
    way_out = "Use popmatch.augment for this market."
    for a, person in enumerate(instance.people):
        tiers = instance.tiers(a)
        if len(tiers) > 2 or any(len(tier) > 1 for tier in tiers):
            raise InputError(
                f"Algorithm 1 takes strict lists of at most two, and that of {quoted(person)} "
                f"is not one. {way_out}"
            )
    for b, item in enumerate(instance.items):
        if instance.market.capacity[b] == 0 or instance.market.max_capacity[b] != NO_CAP:
            raise InputError(
                f"Algorithm 1 takes items with a copy and no max_copies, and {quoted(item)} "
                f"is not one. {way_out}"
            )
