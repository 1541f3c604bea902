"""With a seed, the order of the rows gives nobody an edge, and the indifferent are spread."""

import math
from collections import Counter
from functools import partial

import pytest

import popmatch as pm

SEEDS = range(120)
THREE = {person: [*"xyz"] for person in "abc"}
ROOMY = {"copies": {"x": 1, "y": 2, "z": 3}}
WAYS = {
    "solve": (pm.solve, ROOMY),
    "no tie-break": (partial(pm.solve, tie_break="none"), ROOMY),
    "placing the most": (partial(pm.solve, place_most=True), ROOMY),
    "closest, under minimums": (pm.closest, ROOMY | {"minimums": {"z": 1}}),
    "groups": (pm.solve, ROOMY | {"groups": {"g": {"items": [*"yz"], "limit": 2}}}),
    "augment": (pm.augment, {"costs": {"x": 9}}),
    "closest": (pm.closest, {}),
    "closest, placing the most": (partial(pm.closest, place_most=True), {}),
}


def assert_even(counts, kinds):
    """Each count must lie within four standard deviations of its mean."""
    draws, chance = sum(counts.values()), 1 / len(kinds)
    spread = 4 * math.sqrt(draws * chance * (1 - chance))
    assert all(abs(counts[kind] - draws * chance) < spread for kind in kinds), counts


@pytest.mark.parametrize("way", WAYS)
def test_people_with_the_same_list_win_equally_often(way):
    ask, rules = WAYS[way]
    market = pm.Instance(THREE, **rules)
    assignments = [ask(market, seed=seed).assignment for seed in SEEDS]
    assert_even(Counter(p for each in assignments for p in each if each[p] == "x"), "abc")


@pytest.mark.parametrize("ask", [pm.solve, partial(pm.solve, place_most=True), pm.closest])
def test_the_indifferent_are_spread(ask):
    lists = {person: [[*"uvw"]] for person in range(300)}
    if ask is pm.closest:
        lists |= THREE
    held = ask(pm.Instance(lists, copies=dict.fromkeys("uvw", 300)), seed=1).assignment
    assert_even(Counter(held[person] for person in range(300)), "uvw")


def test_a_large_market_is_not_searched_for_what_the_rows_decided():
    market = pm.Instance.from_arrays([[a // 2] for a in range(20_002)])
    assert "The order of the rows decided any ties" in str(pm.solve(market))
    assert "order of the rows" not in str(pm.solve(market, seed=1))
