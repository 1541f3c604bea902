"""The primal-dual hybrid gradient method (Chambolle and Pock, 2011), on people who each choose.

Each person spreads one unit x over their options, and each pool one unit of share over its cells.
The rows have multipliers. A *need* is `x(option) <= share(cell)`. A *bar* holds a range of one
person's options to the shares of a cell and the later cells of its pool. Any other row is a sparse
sum of shares and of loads, where a cell's load is the sum of its options. One pass:

1. `move_pools`: step each pool's shares against their costs, and project onto the simplex.
2. `move_people`: do the same for each person, and then step their needs and bars.
3. `move_rows`: step the other multipliers.

A multiplier steps along its row's violation at twice the new values less the old. Each step is
about one over the number of terms in its row or column (Pock and Chambolle, 2011). Running sums
make a pass linear in the options, and no matrix is built.

Invariant: every choice lies in its simplex, and every multiplier in its range.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.core.jit import kernel
from popmatch.core.lists import Ids, Ints

Reals: TypeAlias = NDArray[np.float64]

# The columns of a *board*, which has a row for each cell, so that one cache line serves an option.
# People read the first three, and add to the others. Each thread has its own board.
PRICE, SHARE, SHARE_ONWARD, LOAD, NEEDS, BARS = range(6)
COLUMNS = 6


class People(NamedTuple):
    start: Ints  # of each person's options
    cell: Ids
    bar_start: Ints  # of each person's bars
    bar_first: Ids
    bar_end: Ids
    bar_cell: Ids


class Pools(NamedTuple):
    start: Ints  # of each pool's cells
    step: Reals
    seated: Reals  # for each cell: a load that is always there


class Terms(NamedTuple):
    row: Ints
    cell: Ints
    weight: Reals


class Rows(NamedTuple):
    loads: Terms
    shares: Terms
    step: Reals
    least: Reals  # of each multiplier
    most: Reals


class Point(NamedTuple):
    x: Reals
    share: Reals
    need: Reals
    bar: Reals
    row: Reals


@kernel
def move_pools(
    pools: Pools, rows: Rows, point: Point, weight: float, boards: Reals, work: Reals
) -> None:
    """Step the shares, then post them and the prices on each board, and clear its sums."""
    share, loads, shares = point.share, rows.loads, rows.shares
    for c in range(len(share)):
        work[c] = boards[0, c, PRICE] = 0.0
    for t in range(len(shares.row)):
        work[shares.cell[t]] += shares.weight[t] * point.row[shares.row[t]]
    for t in range(len(loads.row)):
        boards[0, loads.cell[t], PRICE] += loads.weight[t] * point.row[loads.row[t]]

    for b in range(len(pools.step)):
        begin, end = pools.start[b], pools.start[b + 1]
        bars = 0.0
        for c in range(begin, end):
            cost = work[c]
            for k in range(len(boards)):
                cost -= boards[k, c, NEEDS]
                bars += boards[k, c, BARS]
            work[c] = share[c] - pools.step[b] / weight * (cost - bars)
        level, onward = _water_level(work, begin, end), 0.0
        for c in range(end - 1, begin - 1, -1):
            moved = max(work[c] - level, 0.0)
            ahead = 2 * moved - share[c]
            share[c] = moved
            onward += ahead
            for k in range(len(boards)):
                boards[k, c, PRICE] = boards[0, c, PRICE]
                boards[k, c, SHARE] = ahead
                boards[k, c, SHARE_ONWARD] = onward
                boards[k, c, LOAD] = boards[k, c, NEEDS] = boards[k, c, BARS] = 0.0


@kernel
def move_people(
    people: People, first: int, last: int, point: Point, weight: float, board: Reals, work: Reals
) -> None:
    """Step the people `first:last`. `work` is longer than anyone's options, and starts at 0."""
    start, cell, bar_start, bar_first, bar_end, bar_cell = people
    x, need, bar = point.x, point.need, point.bar
    for a in range(first, last):
        begin, count = start[a], start[a + 1] - start[a]
        for r in range(bar_start[a], bar_start[a + 1]):
            work[bar_first[r] - begin] += bar[r]
            work[bar_end[r] - begin] -= bar[r]
        step = 1 / (weight * (1.5 + 0.5 * (bar_start[a + 1] - bar_start[a])))
        bars = 0.0
        for i in range(count):
            o = begin + i
            bars += work[i]
            work[i] = x[o] - step * (board[cell[o], PRICE] + need[o] + bars)

        level, before = _water_level(work, 0, count), 0.0
        for i in range(count):
            o, c = begin + i, cell[begin + i]
            moved = max(work[i] - level, 0.0)
            ahead = 2 * moved - x[o]
            x[o] = moved
            work[i] = before
            before += ahead
            need[o] = pull = max(need[o] + 0.5 * weight * (ahead - board[c, SHARE]), 0.0)
            board[c, LOAD] += ahead
            board[c, NEEDS] += pull
        work[count] = before

        for r in range(bar_start[a], bar_start[a + 1]):
            low, high, c = bar_first[r] - begin, bar_end[r] - begin, bar_cell[r]
            violation = work[high] - work[low] - board[c, SHARE_ONWARD]
            bar[r] = pull = max(bar[r] + weight / (high - low + 1) * violation, 0.0)
            board[c, BARS] += pull
        for i in range(count + 1):
            work[i] = 0.0


@kernel
def move_rows(pools: Pools, rows: Rows, point: Point, weight: float, boards: Reals) -> None:
    row, loads, shares = point.row, rows.loads, rows.shares
    for t in range(len(loads.row)):
        r, c = loads.row[t], loads.cell[t]
        load = pools.seated[c]
        for k in range(len(boards)):
            load += boards[k, c, LOAD]
        row[r] += weight * rows.step[r] * loads.weight[t] * load
    for t in range(len(shares.row)):
        r = shares.row[t]
        row[r] += weight * rows.step[r] * shares.weight[t] * boards[0, shares.cell[t], SHARE]
    for r in range(len(row)):
        row[r] = min(max(row[r], rows.least[r]), rows.most[r])


@kernel
def _water_level(values: Reals, begin: int, end: int) -> float:
    """Return the level above which the values sum to 1 (Michelot, 1986).

    It starts too low, and rises as the values at or below it are left out.
    """
    highest: float = values[begin]
    for i in range(begin + 1, end):
        highest = max(highest, values[i])
    level, above = highest - 1, end - begin + 1
    while True:
        total, count = 0.0, 0
        for i in range(begin, end):
            is_above = values[i] > level
            total += values[i] if is_above else 0.0
            count += is_above
        if count <= 1 or count >= above:
            return level
        level, above = (total - 1) / count, count
