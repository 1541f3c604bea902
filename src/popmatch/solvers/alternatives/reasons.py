"""Why people did not get what they liked better: what is in the way, and what else could be."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.lists import UNPLACED, Flags, Ids, Ints, Lists
from popmatch.model.instance import Instance
from popmatch.model.market import NO_GROUP
from popmatch.model.matching import Matching
from popmatch.model.pairs import ABSENT
from popmatch.model.problem import Problem
from popmatch.model.rules import MOST_WEIGHT
from popmatch.results.reasons import Obstacle, Prospect, Reasons
from popmatch.solvers.alternatives.prospects import Prospects
from popmatch.solvers.objectives import Goals
from popmatch.solvers.popular.solve import best_popular

# How a matching was come by: from `best_popular`, whose prices prove the most; as the closest,
# where none is popular; from a user; or by a draw, which answers only to its chances.
Origin: TypeAlias = Literal["popular", "closest", "given", "drawn"]


def find_reasons(
    instance: Instance, matching: Matching, cancelled: Sequence[int], goals: Goals, origin: Origin
) -> Reasons:
    """Explain any allowed matching, popular or not, with one minimum-cost flow for each goal."""
    problem, lists = matching.problem, Lists(*instance.market.lists.arrays)
    standing = lists.standing(matching.seats)
    standing[list(problem.pins)] = 0
    missed = lists.where(lists.rank < standing[lists.owner])

    prospects = Prospects(instance, matching)
    if origin == "popular":
        prospects.compare_with_popular(matching, goals)
    elif origin == "closest":
        prospects.compare_with_closest(goals)
    elif origin == "given":
        prospects.compare_with_popular(_popular_beside(matching), goals)
    prospects.blame_rules()
    obstacle, pool = _obstacles(instance, matching, cancelled, missed)
    prospect = prospects.of_edge[missed.edge]
    prospect[obstacle < Obstacle.FULL] = Prospect.UNSAID

    holder, held = _pools_of(problem, np.arange(problem.people), matching.seats)
    worst_rank = np.zeros(problem.pools, np.int32)
    np.maximum.at(worst_rank, held, matching.ranks[holder])
    stayed = problem.promised & (matching.seats == problem.previous)
    return Reasons(
        missed=missed,
        obstacle=obstacle,
        pool=pool,
        outweighed_by=_heavier(held, problem.weight[holder], pool, problem.weight[missed.owner]),
        prospect=prospect,
        fans=_fans(problem),
        worst_rank=worst_rank,
        kept=np.bincount(held[stayed[holder]], minlength=problem.pools),
        is_closest=origin == "closest",
        found_all=origin != "closest" and not problem.must_place,
        undecided=prospects.undecided,
    )


def _popular_beside(matching: Matching) -> Matching | None:
    """Return a popular matching whose prices prove them all, or failing that, prove this one."""
    if matching.duals is not None and matching.problem.must_place:
        return matching
    found = best_popular(matching.problem, Goals(tie_break="none"))
    return found if isinstance(found, Matching) else None


def _obstacles(
    instance: Instance, matching: Matching, cancelled: Sequence[int], missed: Lists
) -> tuple[NDArray[np.int8], Ids]:
    """Return the first thing that stops each entry's owner from moving there, and its pool."""
    problem, item = matching.problem, missed.item
    load, group_of = problem.loads(matching.seats), np.append(problem.group, NO_GROUP)
    own = matching.seats[missed.owner]
    group, own_group = group_of[item], group_of[own]
    changes_group = group != own_group

    def at(marked: Flags, pool: Ids) -> Flags:
        found: Flags = np.append(marked, False)[pool]  # the last cell is for no item or no group
        return found

    is_empty, is_taken = instance.market.capacity == 0, problem.capacity == 0
    is_full, is_at_minimum = load >= problem.capacity, load <= problem.minimum
    tests = [
        (Obstacle.EXCLUDED, item, instance.excluded.find(missed.owner, item) != ABSENT),
        (Obstacle.CANCELLED, item, np.isin(item, cancelled)),
        (Obstacle.NO_SEATS, item, at(is_empty, item)),
        (Obstacle.NO_SEATS, group, at(is_empty, group)),
        (Obstacle.PINNED, item, at(is_taken, item)),
        (Obstacle.PINNED, group, at(is_taken, group)),
        (Obstacle.FULL, item, at(is_full, item)),
        (Obstacle.FULL, group, at(is_full, group) & changes_group),
        (Obstacle.NEEDED, own, at(is_at_minimum, own)),
        (Obstacle.NEEDED, own_group, at(is_at_minimum, own_group) & changes_group),
    ]
    obstacle, where = np.full(len(item), Obstacle.NOTHING, np.int8), item.copy()
    for kind, pool, applies in reversed(tests):
        obstacle[applies], where[applies] = kind, pool[applies]
    return obstacle, where


def _pools_of(problem: Problem, people: NDArray[np.integer], items: Ids) -> tuple[Ints, Ints]:
    """Pair each of these people with their item, and again with its group."""
    people, items = people[items != UNPLACED], items[items != UNPLACED]
    grouped = problem.group[items] != NO_GROUP
    return (
        np.concatenate([people, people[grouped]], dtype=np.int64),
        np.concatenate([items, problem.group[items[grouped]]], dtype=np.int64),
    )


def _fans(problem: Problem) -> Ints:
    """Count the people who put each pool first. A tie within a group counts there once."""
    firsts = problem.lists.where(problem.lists.rank == 1)
    people, pools = _pools_of(problem, firsts.owner, firsts.item)
    distinct = np.unique(people * problem.pools + pools) % max(problem.pools, 1)
    return np.bincount(distinct, minlength=problem.pools)


def _heavier(held: Ints, holder_weight: Ints, pool: Ids, weight: Ints) -> Ints:
    """Count the holders of each `pool` who have more than that `weight`."""
    span = MOST_WEIGHT + 1
    keys, base = np.sort(held * span + holder_weight), pool.astype(np.int64) * span
    return np.searchsorted(keys, base + span) - np.searchsorted(keys, base + weight, "right")
