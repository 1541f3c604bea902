"""The least margin as one plain integer program in HiGHS, to be timed beside popmatch.

    minimise  Σ y(a) + Σ capacity(j)·up(j) − Σ minimum(j)·down(j)        up, down ≥ 0
    y(a) + price(b) ≥ weight(a) · Σ x(a, c) · vote(b, c)                 for each option b of a

x is an allowed matching, and price(b) is the sum of up − down over the pools that hold b. A popular
matching exists exactly when the optimum is 0. Nothing is trimmed, merged or started from a guess.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import highspy
import numpy as np

from popmatch.api.question import pose, terms_of


class Answer(NamedTuple):
    """Both figures are in the user's weight."""

    margin: object  # of the best matching found; None if there was none in time
    bound: object

    @property
    def proven(self):
        return self.margin == self.bound


def least_margin(instance, place_most=False, seconds=60):
    """Return the best that HiGHS has after `seconds`, or `None` if the rules allow no matching."""
    question = pose(instance, terms_of(instance, place_most=place_most))
    if question.clash:
        return None
    highs = _program(question.problem)
    highs.setOptionValue("time_limit", float(seconds))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.99)  # a margin is whole
    highs.run()
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    margin = instance.votes(round(info.objective_function_value)) if found else None
    return Answer(margin, instance.votes(math.ceil(max(info.mip_dual_bound - 1e-4, 0))))


def _program(problem):
    options, (least, most) = problem.options, problem.bounds
    entries, people, pools = len(options.item), problem.people, len(most)
    y, up, down = entries, entries + people, entries + people + pools  # x comes first
    node, parent, rank = problem.node(options.item), problem.parent, options.rank.tolist()

    rows, held_in = [], defaultdict(dict)
    for a, weight in enumerate(problem.weight.tolist()):
        own = range(options.start[a], options.start[a + 1])
        rows.append((1, 1, dict.fromkeys(own, 1)))
        for b in own:
            terms = {c: weight if rank[c] < rank[b] else -weight for c in own if rank[c] != rank[b]}
            terms[y + a] = 1
            for pool in {node[b], parent[node[b]]} - {problem.sink}:
                terms |= {up + pool: 1, down + pool: -1}
                held_in[pool][b] = 1
            rows.append((0, np.inf, terms))
    rows += [(least[pool], most[pool], terms) for pool, terms in held_in.items()]

    highs = highspy.Highs()
    highs.silent()
    sizes = entries, people, 2 * pools
    cost = np.concatenate([np.zeros(entries), np.ones(people), most, -least])
    every = np.arange(len(cost), dtype=np.int32)
    highs.addVars(
        len(cost), np.repeat([0, -np.inf, 0], sizes), np.repeat([1, np.inf, np.inf], sizes)
    )
    highs.changeColsCost(len(cost), every, cost)
    highs.changeColsIntegrality(entries, every[:entries], np.ones(entries, np.uint8))
    lower, upper, terms = zip(*rows, strict=True)
    start = np.cumsum([0, *map(len, terms)], dtype=np.int32)
    columns = np.array([column for row in terms for column in row], np.int32)
    values = np.array([value for row in terms for value in row.values()], float)
    highs.addRows(len(rows), np.array(lower), np.array(upper), len(values), start, columns, values)
    return highs
