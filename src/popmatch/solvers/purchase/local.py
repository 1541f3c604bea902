"""Local search over the states, guided by the prices of the current plan."""

from collections.abc import Generator, Iterator
from operator import attrgetter
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.jit import kernel
from popmatch.core.lists import Ids, Ints
from popmatch.model.market import NO_GROUP
from popmatch.solvers.mip.program import Values
from popmatch.solvers.purchase.plan import CLOSED, FULL, OPEN, Plan, States
from popmatch.solvers.purchase.presolve import Reduced

_Trials: TypeAlias = Generator[Plan, None, Plan]  # yields after every trial, and returns its last
_score = attrgetter("score")


def explore(problem: Reduced, plan: Plan) -> Iterator[Plan]:
    """Yield the current plan after every trial, for ever: first downhill, then by annealing."""
    ends = []
    for start in [plan, problem.plan(problem.all_open)] if plan.missing else [plan]:
        ends.append((yield from _descend(problem, start)))
    best, random = min(ends, key=_score), np.random.default_rng(0)
    while True:
        shaken = yield from _anneal(problem, best, random)
        best = min((yield from _descend(problem, shaken)), best, key=_score)


def _descend(problem: Reduced, plan: Plan) -> _Trials:
    """Change states until no single change helps."""
    while (better := (yield from _sweep(problem, plan))) is not plan:
        plan = better
    return plan


def _anneal(problem: Reduced, plan: Plan, random: np.random.Generator) -> _Trials:
    """Take random moves that cost no more than a random allowance, which shrinks."""
    typical = plan.cost / max(int(plan.extra.sum()), 1) or 1.0  # the cost of a copy
    for heat in typical * random.uniform(0.1, 1) * np.linspace(1, 0.1, 10):
        allowances = heat * random.exponential(size=(len(plan.states), 1))
        for pool, state, allowance in random.permutation(_moves(problem, plan, allowances)):
            trial = problem.plan(_changed(plan.states, int(pool), int(state)))
            if trial.score <= (plan.missing, plan.cost + allowance):
                plan = trial
            yield plan
        yield plan
    return plan


def _sweep(problem: Reduced, plan: Plan) -> _Trials:
    """Try the promising moves in order, in batches that grow while they succeed."""
    moves = _moves(problem, plan, 0)
    pools, states = moves[:, 0].astype(np.int64), moves[:, 1].astype(np.int8)
    done, size = 0, 1
    while done < len(moves):
        batch = slice(done, done + size)
        trial = problem.plan(_changed(plan.states, pools[batch], states[batch]))
        if trial.score < plan.score:
            plan, done, size = trial, done + size, size * 2
        elif size == 1:
            done += 1
        else:
            size = max(size // 4, 1)
        yield plan
    return plan


def _changed(states: States, pools: Ints | int, to: States | int) -> States:
    states = states.copy()
    states[pools] = to
    return states


def _moves(problem: Reduced, plan: Plan, allowance: Values | float) -> Values:
    """Return rows (pool, state, allowance), likeliest first, for moves that may cost less.

    At fixed prices each person just takes their cheapest option. By duality, the change in that
    total is a lower bound on the change in cost, so the moves left out cannot help.
    """
    market, items = problem.market, problem.market.items
    cost, room = market.cost.astype(float), np.minimum(market.capacity, market.people)
    beyond = 4 * cost.max() + 1  # the price of a seat that cannot be had
    price = np.where(plan.price < 0, beyond, plan.price.astype(float))
    opened = np.where(problem.sold_out, np.maximum(cost[:items], price), price)
    seen = plan.states[:items].copy()
    grouped = market.group != NO_GROUP
    seen[grouped] = np.maximum(seen, plan.states[market.group])[grouped]

    change = np.zeros((market.pools, 3))
    change[:items, OPEN] = (price - opened) * room[:items]
    unplaced = beyond if problem.place_all else 0.0
    _estimate(*market.lists.arrays, seen, price, opened, unplaced, change)
    change[items:] = -1e-9  # prices say nothing of a group's state, so try each, last
    change[np.arange(market.pools), plan.states] = np.inf
    change[problem.settled] = change[market.capacity > 0, CLOSED] = np.inf
    allowance = np.broadcast_to(allowance, change.shape)
    pools, states = np.nonzero(change < allowance)
    order = np.argsort(change[pools, states], kind="stable")
    return np.column_stack([pools, states, allowance[pools, states]])[order]


@kernel
def _estimate(
    start: Ints,
    item: Ids,
    rank: Ids,
    states: States,
    price: Values,
    opened: Values,
    unplaced: float,
    change: NDArray[np.float64],
) -> None:
    """Add to `change[b, s]` how much more people would pay, were item b alone in state s."""
    for a in range(len(start) - 1):
        begin, end = start[a], start[a + 1]
        now = _pays(begin, end, item, rank, states, price, unplaced)
        fallback = 2**31
        for e in range(begin, end):
            if rank[e] > fallback:
                break
            b = item[e]
            state, usual = states[b], price[b]
            if state == OPEN:
                fallback = rank[e]
            for other in range(3):
                if other != state:
                    states[b], price[b] = other, opened[b] if other == OPEN else usual
                    change[b, other] += _pays(begin, end, item, rank, states, price, unplaced) - now
            states[b], price[b] = state, usual


@kernel
def _pays(
    begin: int, end: int, item: Ids, rank: Ids, states: States, price: Values, unplaced: float
) -> float:
    """Return the price of one person's cheapest option."""
    top = fallback = 2**31
    contested = uncontested = np.inf
    for e in range(begin, end):
        if rank[e] > fallback:
            break
        if states[item[e]] == OPEN:
            top, fallback = min(top, rank[e]), rank[e]
            uncontested = min(uncontested, price[item[e]])
        elif states[item[e]] == FULL and rank[e] <= top:
            top = rank[e]
            contested = min(contested, price[item[e]])
    if fallback == 2**31:
        return min(contested, unplaced)
    return uncontested if fallback == top else min(contested, uncontested)
