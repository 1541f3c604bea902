"""The linear relaxation of the price model, by a first-order method with restarts."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from popmatch.core import primal_dual
from popmatch.core.jit import expect_work
from popmatch.core.lists import offsets
from popmatch.core.primal_dual import People, Point, Pools, move_people, move_pools, move_rows
from popmatch.solvers.mip.program import Values
from popmatch.solvers.purchase.bound import Multipliers
from popmatch.solvers.purchase.model import Model
from popmatch.solvers.purchase.plan import CONTESTED, OPEN, STATES, Plan
from popmatch.solvers.purchase.rows import HARD, Rows, Terms

_SAMPLE_EVERY = 10  # passes
_TWO_THREADS_FROM = 100_000  # options. Never more than two, so that every machine sums alike
_WEIGHT = 0.4  # of the multipliers' steps against the choices', for each unit of a typical cost


class Relaxation:
    """A point that moves toward the optimum: fractional choices, and multipliers."""

    def __init__(self, model: Model, rows: Rows, point: Point, weight: float) -> None:
        self.rows, self._model, self._point, self._weight = rows, model, point, weight
        # The kernels number only the cells that are allowed.
        self._number = offsets(model.allowed.ravel())[:-1].astype(np.int32)
        self._people = self._lay_out_people()
        self._pools = self._lay_out_pools()
        self._rows = self._lay_out_rows()

        threads = 2 if len(model.cell) >= _TWO_THREADS_FROM else 1
        self._cuts = np.searchsorted(model.start, np.linspace(0, len(model.cell), threads + 1))
        self._boards = np.zeros((threads, len(point.share), primal_dual.COLUMNS))
        self._cell_work = np.zeros_like(point.share)
        longest = int(np.diff(model.start).max(initial=0))
        self._list_work = np.zeros((threads, longest + 32))  # apart, so as to share no cache line

    @staticmethod
    def starting_at(plan: Plan, model: Model, cutoff: int) -> "Relaxation":
        """Start from the states and prices of a plan, which need not be valid."""
        rows, states = Rows.of(model, cutoff), np.append(plan.states, OPEN)
        share = (states[:, None] == np.arange(STATES))[model.allowed].astype(np.float64)
        x = 1 / np.diff(model.start)[model.owner]

        # A seat costs its full price where none would fit, in a pool that opens, or with no stock.
        pool, state = np.divmod(rows.cell, STATES)
        price = np.append(plan.price, 0)[pool]
        is_opened = (states[pool] == CONTESTED) & (state != CONTESTED)
        is_empty = np.append(model.demand.market.capacity, 0)[pool] == 0
        cost = rows.cost.clip(min=0)
        row = np.where(
            (price < 0) | is_opened | is_empty, cost, np.minimum(price // rows.unit, cost)
        )

        point = Point(x, share, np.zeros_like(x), np.zeros(len(model.bars.cell)), row.astype(float))
        typical = float(np.median(cost[cost > 0])) if cost.any() else 1.0
        return Relaxation(model, rows, point, _WEIGHT * typical)

    def on(self, narrower: Model, cutoff: int) -> "Relaxation":
        """Go on from this point, in a model that was narrowed from this one."""
        point, rows = self._point, Rows.of(narrower, cutoff)
        options = np.searchsorted(self._model.option_id, narrower.option_id)
        bars = np.searchsorted(self._model.bar_id, narrower.bar_id)
        rate = self.rows.unit / rows.unit
        kept = Point(
            point.x[options],
            self.shares[narrower.allowed],
            point.need[options] * rate * narrower.unsettled[narrower.cell // STATES],
            point.bar[bars] * rate,
            rows.carried(self.rows, point.row) * rate,
        )
        return Relaxation(narrower, rows, kept, self._weight * rate)

    @property
    def multipliers(self) -> Multipliers:
        return Multipliers(self._point.need, self._point.bar, self._point.row)

    @property
    def shares(self) -> Values:
        """For each pool and state."""
        shares = np.zeros(self._model.allowed.shape)
        shares[self._model.allowed] = self._point.share
        return shares

    @property
    def prices(self) -> Values:
        """What a seat in each item costs, and last, staying unplaced."""
        market, rows, shares = self._model.demand.market, self.rows, self.shares
        of_cells = np.bincount(rows.loads.cell, self._point.row[rows.loads.row], shares.size)
        prices = of_cells.reshape(shares.shape).max(axis=1) * rows.unit
        least = np.where(market.capacity == 0, market.cost, 0).astype(np.float64)
        return np.append(np.maximum(prices[:-1], least)[: market.items], prices[-1])

    def advance(self, passes: int, step_ratio: float) -> Iterator[None]:
        """Make so many passes and restart from their mean. Yield now and then, to allow a stop.

        `step_ratio` lengthens the steps of the multipliers, and shortens those of the choices.
        """
        point, samples = self._point, -(-passes // _SAMPLE_EVERY)
        total = Point(*map(np.zeros_like, point))
        self._post_sums()
        with ThreadPoolExecutor(1) as helper:
            for _ in range(samples):
                for _ in range(_SAMPLE_EVERY):
                    self._pass(self._weight * step_ratio, helper)
                for sums, values in zip(total, point, strict=True):
                    sums += values
                yield
        self._point = Point(*(sums / samples for sums in total))

    def _pass(self, weight: float, helper: ThreadPoolExecutor) -> None:
        point, boards = self._point, self._boards

        def move_part(k: int) -> None:
            first, last = self._cuts[k : k + 2].tolist()
            move_people(self._people, first, last, point, weight, boards[k], self._list_work[k])

        move_pools(self._pools, self._rows, point, weight, boards, self._cell_work)
        others = [helper.submit(move_part, k) for k in range(1, len(boards))]
        move_part(0)
        for other in others:
            other.result()
        move_rows(self._pools, self._rows, point, weight, boards)

    def _post_sums(self) -> None:
        """Make the boards agree with a point that no pass led to."""
        people, point, cells = self._people, self._point, len(self._point.share)
        self._boards[:] = 0
        self._boards[0, :, primal_dual.NEEDS] = np.bincount(people.cell, point.need, cells)
        self._boards[0, :, primal_dual.BARS] = np.bincount(people.bar_cell, point.bar, cells)

    def _lay_out_people(self) -> People:
        model, number, (first, end, cell) = self._model, self._number, self._model.bars
        return People(model.start, number[model.cell], model.bar_start, first, end, number[cell])

    def _lay_out_pools(self) -> Pools:
        model, shares, cells = self._model, self.rows.shares, self._model.allowed.size
        bars = np.bincount(model.bars.cell, minlength=cells).reshape(-1, STATES).cumsum(axis=1)
        others = model.takers + np.bincount(shares.cell, np.abs(shares.weight), cells)
        terms = (bars + others.reshape(-1, STATES)).max(axis=1, where=model.allowed, initial=1)
        seated = model.seated[model.allowed.ravel()].astype(np.float64)
        return Pools(offsets(model.allowed.sum(axis=1)), 1 / terms, seated)

    def _lay_out_rows(self) -> primal_dual.Rows:
        model, rows, loads, shares = self._model, self.rows, self.rows.loads, self.rows.shares
        moves = model.unsettled[shares.cell // STATES]
        of_loads = np.bincount(loads.row, model.takers[loads.cell], len(rows))
        of_shares = np.bincount(shares.row, np.abs(shares.weight) * moves, len(rows))
        return primal_dual.Rows(
            self._renumbered(loads),
            self._renumbered(shares),
            step=1 / np.maximum(of_loads + of_shares, 1),
            least=np.where(rows.is_equality, -np.inf, 0.0),
            most=np.where(rows.cost == HARD, np.inf, rows.cost),
        )

    def _renumbered(self, terms: Terms) -> primal_dual.Terms:
        cell = self._number[terms.cell].astype(np.int64)
        return primal_dual.Terms(terms.row, cell, terms.weight.astype(np.float64))


def runs_compiled(model: Model) -> bool:
    """Have the kernels compiled, if they can be. As plain Python, they are slower than HiGHS."""
    steps = 10_000 * len(model.cell)
    return all(expect_work(each, steps) for each in (move_pools, move_people, move_rows))
