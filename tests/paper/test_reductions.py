"""Each reduction costs what the paper says exactly when its formula is satisfiable."""

import graphlib
import itertools

import pytest

import popmatch as pm
from popmatch.paper import REDUCTIONS, algorithm_2

FORMULAS = [
    [(1, 2, 3)],
    [(3, 2, 1), (3, 4, 5)],
    [(1, 2, 3), (1, 2, 4), (1, 3, 4)],
    [(1, 2, 3), (1, 4, 5), (2, 4, 6), (3, 5, 6)],
    [(1, 2, 3), (1, 2, 4), (1, 3, 4), (2, 3, 4)],
    [(1, 2, 3), (1, 2, 4), (3, 4, 5), (1, 2, 5)],
    [(1, 2, 3), (2, 3, 4), (3, 4, 5), (4, 5, 1), (5, 1, 2)],
]


def satisfiable(formula):
    variables = sorted({j for clause in formula for j in clause})
    settings = itertools.product((0, 1), repeat=len(variables))
    truths = (dict(zip(variables, setting, strict=True)) for setting in settings)
    return any(all(sum(truth[j] for j in clause) == 1 for clause in formula) for truth in truths)


def proven_cost(result):
    assert result.status == "optimal"
    return result.cost


def assert_costs(formula, cost, if_satisfiable, otherwise_over):
    assert cost == if_satisfiable if satisfiable(formula) else cost > otherwise_over


def test_the_formulas_go_both_ways():
    assert [satisfiable(formula) for formula in FORMULAS] == [True] * 4 + [False] * 3


@pytest.mark.parametrize("formula", FORMULAS)
def test_build_costs_14m(formula):
    m, market = len(formula), REDUCTIONS["build"](formula)
    assert_costs(formula, proven_cost(pm.build(market)), 14 * m, 14 * m)


@pytest.mark.parametrize("formula", FORMULAS)
def test_augment_costs_m(formula):
    m, market = len(formula), REDUCTIONS["augment"](formula)
    assert algorithm_2(market) is None
    assert_costs(formula, proven_cost(pm.augment(market)), m, m)


@pytest.mark.parametrize("formula", FORMULAS[:6])
def test_the_gap_is_from_m_to_over_m_cubed(formula):
    m, market = len(formula), REDUCTIONS["gap"](formula)
    assert_costs(formula, proven_cost(pm.augment(market)), m, m**3)
    assert m < 3 or len(market.people) <= 4 * m**4


@pytest.mark.parametrize("formula", FORMULAS)
def test_perfect_costs_4m(formula):
    m, market = len(formula), REDUCTIONS["perfect"](formula)
    assert_costs(formula, proven_cost(pm.augment(market, perfect=True)), 4 * m, 4 * m)


def test_the_perfect_reduction_may_have_a_popular_matching_but_none_places_everyone():
    """Section 4.4 remarks that it has none at all, which holds for some formulas only."""
    matching = algorithm_2(REDUCTIONS["perfect"](FORMULAS[0]), max_size=True)
    assert None in matching.values()
    assert algorithm_2(REDUCTIONS["perfect"](FORMULAS[2])) is None


@pytest.mark.parametrize(
    ("name", "longest"), [("build", 2), ("augment", 3), ("gap", 3), ("perfect", 2)]
)
def test_lists_are_short_strict_and_follow_a_master_list(name, longest):
    lists = REDUCTIONS[name]([(3, 2, 1), (2, 3, 4), (4, 1, 3)]).to_dict()["people"].values()
    assert max(map(len, lists)) == longest
    assert all(isinstance(item, str) for choices in lists for item in choices)
    order = graphlib.TopologicalSorter()
    for choices in lists:
        for better, worse in itertools.pairwise(choices):
            order.add(worse, better)
    order.prepare()  # raises on a cycle


@pytest.mark.parametrize("name", REDUCTIONS)
@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ([], "no clauses"),
        ("1 2 3", "no clauses"),
        (None, "no clauses"),
        ([1, 2, 3], "Clause 1 is 1"),
        ([(1, 2, 3), (1, 2)], r"Clause 2 is \(1, 2\)"),
        ([(1, 2, 2)], "three different"),
        ([(1, -2, 3)], "no variable is negated"),
        ([(0, 1, 2)], "1 or more"),
        ([(1, 2, 3.5)], "whole numbers"),
        ([(1, 2, 3)] * 200_000, "fewer clauses"),
    ],
    ids=lambda given: str(given)[:20],
)
def test_a_bad_formula_is_refused(name, formula, message):
    with pytest.raises(pm.InputError, match=message):
        REDUCTIONS[name](formula)


def test_the_gap_reduction_refuses_sooner():
    with pytest.raises(pm.InputError, match="With 25 clauses"):
        REDUCTIONS["gap"]([(1, 2, 3)] * 25)
