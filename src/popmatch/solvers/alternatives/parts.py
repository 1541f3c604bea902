"""A family of matchings, split into parts that vary independently.

Only the undecided people matter, and only the bounds that they could break. So an option counts
toward its *limit*: the first pool above it whose bounds bind, if there is one. People who share no
limit, even through others, cannot hinder each other, and the family is the product of such parts.
"""

from dataclasses import dataclass

import numpy as np

from popmatch.core.jit import kernel
from popmatch.core.lists import Flags, Ids, Ints, offsets, ranges
from popmatch.solvers.alternatives.family import Family, node_loads

NO_LIMIT = -1


@dataclass(frozen=True, eq=False)
class Parts:
    """Person `a` has the options `start[a]:start[a + 1]`. Loads count only these people."""

    count: int

    # For each person.
    person: Ints  # their number in the market
    part: Ids
    start: Ints
    held: Ints  # their option in one member

    # For each option.
    item: Ids
    limit: Ids  # or NO_LIMIT

    # For each limit.
    part_of_limit: Ids
    parent: Ids  # the limit of its group, or NO_LIMIT
    least: Ints
    load: Ints
    most: Ints

    @staticmethod
    def of(family: Family) -> "Parts":
        """The family must be trimmed."""
        problem, people = family.problem, family.undecided
        options = family.options.take(people)
        seats = family.seats[people]
        load, offered = node_loads(problem, seats), node_loads(problem, options.item)
        settled = node_loads(problem, family.seats) - load
        least, most = family.bounds.least - settled, family.bounds.most - settled

        # An item whose load is fixed makes no difference to its group.
        parent = problem.parent
        is_fixed = (least == most) & (parent != problem.sink)
        for figure, taken in ((least, load), (most, load), (offered, offered), (load, load)):
            np.subtract.at(figure, parent[is_fixed], taken[is_fixed])
        parent[is_fixed] = problem.sink

        binding = np.flatnonzero((least > 0) | (most < offered))
        number = np.full(problem.sink + 1, NO_LIMIT, np.int32)
        number[binding] = np.arange(len(binding))
        node = problem.node(options.item)
        limit = np.where(number[node] == NO_LIMIT, number[parent[node]], number[node])
        above = number[parent[binding]]

        label = np.arange(len(people) + len(binding), dtype=np.int32)
        return Parts(
            count=_label_parts(options.start, limit, above, label),
            person=people,
            part=label[: len(people)],
            start=options.start,
            held=np.flatnonzero(options.item == np.repeat(seats, options.lengths)),
            item=options.item,
            limit=limit,
            part_of_limit=label[len(people) :],
            parent=above,
            least=np.maximum(least[binding], 0),
            load=load[binding],
            most=most[binding],
        )

    @property
    def lengths(self) -> Ints:
        return np.diff(self.start)

    @property
    def sizes(self) -> Ints:
        """How many people each part has."""
        return np.bincount(self.part, minlength=self.count)

    def only(self, wanted: Flags) -> "Parts":
        """Return the marked parts, each with its people and its limits side by side."""
        people = np.flatnonzero(wanted[self.part])
        people = people[np.argsort(self.part[people], kind="stable")]
        limits = np.flatnonzero(wanted[self.part_of_limit])
        limits = limits[np.argsort(self.part_of_limit[limits], kind="stable")]
        lengths = self.start[people + 1] - self.start[people]
        start, options = offsets(lengths), ranges(self.start[people], lengths)
        part_number = np.cumsum(wanted, dtype=np.int32) - 1
        number = np.full(len(self.parent) + 1, NO_LIMIT, np.int32)  # the last cell keeps NO_LIMIT
        number[limits] = np.arange(len(limits))
        return Parts(
            count=int(np.count_nonzero(wanted)),
            person=self.person[people],
            part=part_number[self.part[people]],
            start=start,
            held=start[:-1] + self.held[people] - self.start[people],
            item=self.item[options],
            limit=number[self.limit[options]],
            part_of_limit=part_number[self.part_of_limit[limits]],
            parent=number[self.parent[limits]],
            least=self.least[limits],
            load=self.load[limits],
            most=self.most[limits],
        )

    def one(self, part: int) -> "Parts":
        """Return one of the parts, which must lie side by side."""
        span = np.array([part, part + 1], np.int32)
        first, end = np.searchsorted(self.part, span)
        limits = slice(*np.searchsorted(self.part_of_limit, span))
        options = slice(self.start[first], self.start[end])

        def renumbered(limit: Ids) -> Ids:
            return np.where(limit == NO_LIMIT, limit, limit - int(limits.start))

        return Parts(
            count=1,
            person=self.person[first:end],
            part=self.part[first:end] - part,
            start=self.start[first : end + 1] - options.start,
            held=self.held[first:end] - options.start,
            item=self.item[options],
            limit=renumbered(self.limit[options]),
            part_of_limit=self.part_of_limit[limits] - part,
            parent=renumbered(self.parent[limits]),
            least=self.least[limits],
            load=self.load[limits],
            most=self.most[limits],
        )


@kernel
def _label_parts(start: Ints, limit: Ids, parent: Ids, label: Ids) -> int:
    """Label the people and then the limits by union-find, and return the number of parts.

    Invariant: until the last pass, `label` leads from each node to a lower one of its part.
    """
    people = len(start) - 1
    for a in range(people):
        for option in range(start[a], start[a + 1]):
            if limit[option] != NO_LIMIT:
                _unite(label, a, people + limit[option])
    for b in range(len(parent)):
        if parent[b] != NO_LIMIT:
            _unite(label, people + b, people + parent[b])
    parts = 0
    for node in range(len(label)):
        if label[node] == node:
            label[node] = parts
            parts += 1
        else:
            label[node] = label[label[node]]
    return parts


@kernel
def _unite(label: Ids, u: int, v: int) -> None:
    while label[u] != u:
        label[u] = label[label[u]]
        u = label[u]
    while label[v] != v:
        label[v] = label[label[v]]
        v = label[v]
    label[max(u, v)] = min(u, v)
