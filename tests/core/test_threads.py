"""A pass gives the same answer however the people are split among threads."""

import numpy as np
import pytest
from hypothesis import given, settings
from oracle import markets

import popmatch as pm
from popmatch.core import threads


def in_three_parts(function, *arguments, **keywords):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(threads, "_SMALLEST_PART", 1)
        patch.setattr(threads, "_MOST_PARTS", 3)
        return function(*arguments, **keywords)


def test_the_parts_cover_everyone_in_order():
    parts = in_three_parts(threads.in_parts, 10, lambda part: list(range(10))[part])
    assert parts == [[0, 1, 2], [3, 4, 5], [6, 7, 8, 9]]


def test_a_fault_in_a_thread_is_raised():
    with pytest.raises(ZeroDivisionError):
        in_three_parts(threads.in_parts, 10, lambda part: 1 / (10 - part.stop))


@pytest.mark.parametrize("items", [5, 300_000], ids=["a table of items", "a Bloom filter"])
def test_padding_and_repeats_are_dropped_in_every_part(items):
    choices = np.random.default_rng(1).choice([-1, 0, 1, 2, items - 1, items - 65], (200, 6))
    choices[choices < 0] = -1
    market = in_three_parts(pm.Instance.from_arrays, choices).market
    expected = [list(dict.fromkeys(b for b in row if b >= 0)) for row in choices.tolist()]
    assert [market.lists.item[market.lists.span(a)].tolist() for a in range(200)] == expected
    assert market.lists.rank.tolist() == [r + 1 for row in expected for r in range(len(row))]


@settings(max_examples=100)
@given(markets())
def test_solve_gives_the_same_answer(doc):
    def answer():
        return pm.solve(pm.Instance.from_dict(doc), tie_break="none").to_dict()

    assert in_three_parts(answer) == answer()
