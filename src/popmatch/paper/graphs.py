"""Matchings, Hungarian trees and the odd, even and unreachable vertices (Sections 2 and 5.1).

People and items are numbers. An item is never cloned: it may be matched `copies[b]` times.
"""

from collections import defaultdict
from typing import Literal, NamedTuple, TypeAlias

Kind: TypeAlias = Literal["even", "odd", "unreachable"]


class Graph(NamedTuple):
    edges: list[list[int]]  # the neighbours of each person
    copies: list[int]


class Partition(NamedTuple):
    people: list[Kind]
    items: list[Kind]


class Matching:
    def __init__(self) -> None:
        self.item: dict[int, int] = {}
        self.holders: dict[int, set[int]] = defaultdict(set)

    def match(self, a: int, b: int) -> None:
        self.unmatch(a)
        self.item[a] = b
        self.holders[b].add(a)

    def unmatch(self, a: int) -> None:
        if a in self.item:
            self.holders[self.item.pop(a)].remove(a)

    def augment(self, tree: dict[int, int], end: int) -> None:
        """Augment along the path of a Hungarian tree that ends at this item."""
        b: int | None = end
        while b is not None:
            a = tree[b]
            before = self.item.get(a)
            self.match(a, b)
            b = before


def unmatched(graph: Graph, matching: Matching) -> list[int]:
    return [a for a in range(len(graph.edges)) if a not in matching.item]


def not_full(graph: Graph, matching: Matching, items: list[int]) -> list[int]:
    return [b for b in items if len(matching.holders[b]) < graph.copies[b]]


def hungarian_tree(graph: Graph, matching: Matching, roots: list[int]) -> dict[int, int]:
    """Return every item on an alternating path from these unmatched people, with its parent."""
    parent: dict[int, int] = {}
    queue = list(roots)
    for a in queue:
        for b in graph.edges[a]:
            if b not in parent:
                parent[b] = a
                queue += sorted(matching.holders[b])
    return parent


def maximise(graph: Graph, matching: Matching) -> Matching:
    """Grow a matching to maximum cardinality. This is Ford–Fulkerson on the paper's F(G)."""
    for a in unmatched(graph, matching):
        tree = hungarian_tree(graph, matching, [a])
        if ends := not_full(graph, matching, list(tree)):
            matching.augment(tree, ends[0])
    return matching


def partition(graph: Graph, maximum: Matching) -> Partition:
    """Class each vertex by the alternating paths that reach it from an unmatched one (Lemma 1)."""
    people: list[Kind] = ["unreachable"] * len(graph.edges)
    items: list[Kind] = ["unreachable"] * len(graph.copies)

    # The trees rooted at unmatched people.
    roots = unmatched(graph, maximum)
    for a in roots:
        people[a] = "even"
    for b in hungarian_tree(graph, maximum, roots):
        items[b] = "odd"
        for a in maximum.holders[b]:
            people[a] = "even"

    # The trees rooted at items that are not fully matched.
    neighbours = defaultdict(list)
    for a, edges in enumerate(graph.edges):
        for b in edges:
            neighbours[b].append(a)
    queue = not_full(graph, maximum, list(range(len(items))))
    for b in queue:
        if items[b] != "even":
            items[b] = "even"
            for a in neighbours[b]:
                people[a] = "odd"
                queue.append(maximum.item[a])
    return Partition(people, items)
