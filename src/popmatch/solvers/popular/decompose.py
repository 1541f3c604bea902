"""The Gallai–Edmonds partition of the first-choice graph (the paper's Lemma 1)."""

import numpy as np

from popmatch.core.lists import LEFT_OVER
from popmatch.core.reduced_graph import first_choices
from popmatch.model.partition import Kind, Partition
from popmatch.model.problem import Problem
from popmatch.solvers.popular.contested import first_round, popular_options
from popmatch.solvers.popular.obstruction import alternating_paths


def partition(problem: Problem) -> Partition:
    first = first_round(problem)
    contested, firsts = problem.reach(first.contested), first_choices(problem.lists, problem.shut)
    paths = alternating_paths(problem, firsts, first.seats)
    pools, people = paths.marks(paths.reach(np.flatnonzero(first.seats == LEFT_OVER)))

    item_kind = np.where(pools[: problem.items], Kind.ODD, Kind.UNREACHABLE)
    item_kind[~contested] = Kind.EVEN
    item_kind[problem.shut] = Kind.ABSENT
    is_even = np.append(~contested, False)  # the last cell is for staying unplaced
    person_kind = np.where(people | (first.seats < 0), Kind.EVEN, Kind.UNREACHABLE)
    person_kind[firsts.owner[is_even[firsts.item]]] = Kind.ODD
    person_kind[list(problem.pins)] = Kind.ABSENT
    options = popular_options(problem, first.contested)
    return Partition(person_kind, item_kind, firsts, options.where(is_even[options.item]))
