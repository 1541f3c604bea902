"""The obstruction as a picture: these people on the left, and too few seats on the right."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popmatch import words
from popmatch.model.instance import Instance
from popmatch.model.matching import Obstruction
from popmatch.solvers.popular.contested import popular_options

_MOST_PEOPLE = 18
_MOST_ITEMS = 9


class Place(NamedTuple):
    name: str
    seats: int
    limit: tuple[str, int] | None  # of its group, where that stands in the way


class Link(NamedTuple):
    """A seat that a person may hold. Each end is a share of the drawing's height."""

    person: float
    place: float
    first: bool  # a first choice, and not a fallback


@dataclass(frozen=True)
class Drawing:
    people: list[str]
    places: list[Place]
    links: list[Link]
    all_people: int
    all_places: int
    all_seats: int

    @property
    def whole(self) -> bool:
        return (len(self.people), len(self.places)) == (self.all_people, self.all_places)

    @staticmethod
    def of(instance: Instance, found: Obstruction) -> "Drawing":
        """Lay out the obstruction, or a part of one that is too large to take in."""
        market, everyone, pools = found.problem, found.people, found.pools
        options = popular_options(market, found.first_round.contested).take(everyone)

        # A group's items stay together, and people sit level with theirs, so few lines cross.
        wanted = np.bincount(options.item, minlength=market.items)
        items = np.argsort(-wanted, kind="stable")[: min(np.count_nonzero(wanted), _MOST_ITEMS)]
        items = items[np.argsort(market.group[items], kind="stable")]
        row = np.full(market.items, len(items))
        row[items] = range(len(items))
        level = np.bincount(options.owner, row[options.item]) / options.lengths
        drawn = np.argsort(level, kind="stable")[:_MOST_PEOPLE]
        edges = options.take(drawn)

        def place(item: int) -> Place:
            group = market.group[item]
            limit = None
            if group in pools:
                limit = words.name(instance.label(group)), int(market.capacity[group])
            return Place(words.name(instance.items[item]), int(market.capacity[item]), limit)

        return Drawing(
            people=[words.name(instance.people[a]) for a in everyone[drawn].tolist()],
            places=[place(b) for b in items.tolist()],
            links=[
                Link((a + 0.5) / len(drawn), (row[b] + 0.5) / len(items), rank == 1)
                for a, b, rank in zip(edges.owner, edges.item, edges.rank, strict=True)
                if row[b] < len(items)
            ],
            all_people=len(everyone),
            all_places=int(np.count_nonzero(wanted)),
            all_seats=found.seats,
        )
