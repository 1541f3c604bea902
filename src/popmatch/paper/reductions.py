"""The four reductions from monotone 1-in-3 SAT.

A formula is a sequence of m clauses, each of three different variables, numbered from 1. It is
satisfiable if the variables can be set so that every clause has exactly one that is true.

Names follow the paper: `a2_4` is the fourth person of clause 2, and `u7` the item of variable 7.
"""

from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from typing import TypeAlias

from popmatch import words
from popmatch.errors import InputError
from popmatch.model.instance import Instance

Formula: TypeAlias = Sequence[Sequence[int]]

_MOST_PEOPLE = 1_000_000


def build_reduction(formula: Formula) -> Instance:
    """Return a market that `build` stocks for 14m if the formula is satisfiable, else for more.

    This is Section 3, in O(m) time. No item has a copy to begin with.

    Parameters
    ----------
    formula : sequence of triples
        The m clauses, whose variables are numbered from 1.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If a clause is not three different variables, or the market would be too large.

    Examples
    --------
    >>> build_reduction([(1, 2, 3)])
    <Instance: 9 people, 7 items>
    """
    clauses = _public_items(formula, lambda m: 9 * m)
    people: dict[str, list[str]] = {}
    costs = {u: 3 for clause in clauses for u in clause}
    for i, (u1, u2, u3) in enumerate(clauses, 1):
        p1, p2, p3, q = f"p{i}_1", f"p{i}_2", f"p{i}_3", f"q{i}"
        lists = [[u1, u2], [u2, u3], [u1, u3]]
        lists += [[u1, p1], [u2, p2], [u3, p3]]
        lists += [[p1, q], [p2, q], [p3, q]]
        people |= _named(i, lists)
        costs |= {p1: 1, p2: 1, p3: 1, q: 0}
    return Instance(people, copies=0, costs=costs)


def augment_reduction(formula: Formula) -> Instance:
    """Return a market that `augment` mends for m if the formula is satisfiable, else for more.

    This is Section 4.2, in O(m) time.

    Parameters
    ----------
    formula : sequence of triples
        The m clauses, whose variables are numbered from 1.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If a clause is not three different variables, or the market would be too large.

    Examples
    --------
    >>> augment_reduction([(1, 2, 3)])
    <Instance: 9 people, 6 items>
    """
    return _with_triplets(_public_items(formula, lambda m: 9 * m), triplets=1, internal_cost=2)


def gap_reduction(formula: Formula) -> Instance:
    """Return a market that `augment` mends for m if the formula is satisfiable, else for over m³.

    This is Section 4.3, in O(m⁴) time. It has about 3m⁴ people.

    Parameters
    ----------
    formula : sequence of triples
        The m clauses, whose variables are numbered from 1.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If a clause is not three different variables, or the market would be too large.

    Examples
    --------
    >>> gap_reduction([(1, 2, 3), (1, 2, 4)])
    <Instance: 64 people, 26 items>
    """
    clauses = _public_items(formula, lambda m: 3 * m**4 + 9 * m)
    cube = len(clauses) ** 3
    return _with_triplets(clauses, triplets=cube + 1, internal_cost=cube)


def perfect_reduction(formula: Formula) -> Instance:
    """Return a market where placing everyone costs 4m if the formula is satisfiable, else more.

    This is Section 4.4, in O(m) time, for `augment` with `perfect`.

    Parameters
    ----------
    formula : sequence of triples
        The m clauses, whose variables are numbered from 1.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If a clause is not three different variables, or the market would be too large.

    Examples
    --------
    >>> perfect_reduction([(1, 2, 3)])
    <Instance: 9 people, 5 items>
    """
    clauses = _public_items(formula, lambda m: 9 * m)
    people = _variable_people(clauses)
    costs: dict[str, int] = {}
    for i, clause in enumerate(clauses, 1):
        p, q = f"p{i}", f"q{i}"
        people |= _named(i, [[p, u] for u in clause] + [[u, q] for u in clause])
        costs |= {p: len(clauses), q: len(clauses)}
    return Instance(people, costs=costs)


REDUCTIONS: dict[str, Callable[[Formula], Instance]] = {
    "build": build_reduction,
    "augment": augment_reduction,
    "gap": gap_reduction,
    "perfect": perfect_reduction,
}


def _with_triplets(clauses: list[list[str]], triplets: int, internal_cost: int) -> Instance:
    people = _variable_people(clauses)
    costs: dict[str, int] = {}
    for i, clause in enumerate(clauses, 1):
        p, q, rs = f"p{i}", f"q{i}", [f"r{i}_{t}" for t in range(1, triplets + 1)]
        people |= _named(i, [[p, u, q] for u in clause] + [[r, u] for r in rs for u in clause])
        costs |= dict.fromkeys([p, q, *rs], internal_cost)
    return Instance(people, costs=costs)


def _variable_people(clauses: list[list[str]]) -> dict[str, list[str]]:
    return {u.replace("u", "x"): [u] for clause in clauses for u in clause}


def _named(clause: int, lists: list[list[str]]) -> dict[str, list[str]]:
    return {f"a{clause}_{k}": choices for k, choices in enumerate(lists, 1)}


def _public_items(formula: Formula, most_people: Callable[[int], int]) -> list[list[str]]:
    """Return the items of each clause in rising order, so that all lists follow one master list."""
    given = list(formula) if _is_collection(formula) else []
    if not given:
        raise InputError("The formula has no clauses. Give a list such as [(1, 2, 3), (2, 3, 4)].")
    if most_people(len(given)) > _MOST_PEOPLE:
        raise InputError(
            f"With {len(given):,} clauses, this reduction may need over {_MOST_PEOPLE:,} people. "
            "Give fewer clauses."
        )
    clauses = []
    for i, clause in enumerate(given, 1):
        variables = list(clause) if _is_collection(clause) else []
        numbers = {int(j) for j in variables if _is_variable(j)}
        if not len(variables) == len(numbers) == 3:
            raise InputError(
                f"Clause {i:,} is {words.name(clause)}. Give three different whole numbers, "
                "1 or more: no variable is negated."
            )
        clauses.append([f"u{j}" for j in sorted(numbers)])
    return clauses


def _is_collection(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | bytes)


def _is_variable(given: object) -> bool:
    return isinstance(given, Integral) and not isinstance(given, bool) and int(given) > 0
