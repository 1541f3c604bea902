"""Kavitha, Nasre and Nimbhorkar, *Popularity at Minimum Cost*, as printed.

This is plain Python in the paper's notation, to be read beside it. It shares no code with the
solvers, and is slow: for real markets, use `popmatch.solve` and `popmatch.augment`.
"""

from popmatch.paper.algorithms import algorithm_1, algorithm_2, gallai_edmonds
from popmatch.paper.reductions import (
    REDUCTIONS,
    augment_reduction,
    build_reduction,
    gap_reduction,
    perfect_reduction,
)

__all__ = [
    "REDUCTIONS",
    "algorithm_1",
    "algorithm_2",
    "augment_reduction",
    "build_reduction",
    "gallai_edmonds",
    "gap_reduction",
    "perfect_reduction",
]
