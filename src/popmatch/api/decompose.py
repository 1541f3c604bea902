"""`decompose`."""

from popmatch.api.arguments import require_instance
from popmatch.api.result import Result
from popmatch.errors import InputError
from popmatch.model.instance import Instance
from popmatch.model.problem import Problem
from popmatch.present.decomposition import DecompositionPresenter
from popmatch.results import decomposition
from popmatch.solvers.popular.decompose import partition


class Decomposition(Result, decomposition.Decomposition):
    """The paper's partition of the first-choice graph, and each person's `f` and `s`.

    Attributes
    ----------
    even, odd, unreachable : dict
        Each holds "people" and "items". Pinned people and items out of stock are in none.
    f, s : dict
        Each person's best tier of items in stock, and of even items. An empty `s` is the paper's
        last resort.

    Examples
    --------
    >>> decompose(Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]})).f
    {'Ann': ['Dune'], 'Bo': ['Dune']}
    """

    _presenter = DecompositionPresenter


def decompose(instance: Instance) -> Decomposition:
    """Return the paper's even, odd and unreachable sets, and each person's `f` and `s`.

    This is the Gallai–Edmonds partition of Kavitha, Nasre and Nimbhorkar's Lemma 1, with no seat
    cloned. The odd and unreachable items are the contested ones. It takes one maximum matching of
    first choices, which is close to linear in the lists.

    Parameters
    ----------
    instance : Instance

    Returns
    -------
    Decomposition

    Raises
    ------
    InputError
        If the market has weights or minimums, under which the partition proves nothing.

    Examples
    --------
    >>> parts = decompose(Instance({"Ann": ["Dune", "Emma"], "Bo": ["Dune"]}))
    >>> parts.odd, parts.s
    ({'people': [], 'items': ['Dune']}, {'Ann': ['Emma'], 'Bo': []})
    """
    require_instance(instance)
    problem = Problem.of(instance)
    if not problem.is_plain:
        raise InputError(
            "The partition says nothing of a market with weights or minimums.",
            "Remove them, or read the prices in the certificate of solve",
        )
    return Decomposition(instance=instance, partition=partition(problem))
