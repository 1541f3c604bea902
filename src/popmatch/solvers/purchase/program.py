"""The price model as an integer program for HiGHS. `model.py` shows its rows as algebra."""

import math
from itertools import pairwise

import numpy as np

from popmatch.core.lists import Flags, Ints, ranges
from popmatch.solvers.mip.highs import Job
from popmatch.solvers.mip.program import Program, Values
from popmatch.solvers.purchase.model import Model
from popmatch.solvers.purchase.plan import CONTESTED, STATES, States
from popmatch.solvers.purchase.rows import HARD, Rows

_LARGEST_COST = 1e6  # that HiGHS is shown
_NEARLY_ONE = 0.9  # costs are whole, so a bound within this of a plan proves it
_OPTIONS = {
    # There is a good plan already, and the first bound is nearly exact.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


class IntegerProgram:
    """It looks only for plans that cost less than `cutoff`. People with equal rows are merged."""

    def __init__(self, model: Model, cutoff: int) -> None:
        rows = Rows.of(model, cutoff)
        self._model, self._weight = _merged(model)
        self._unit, self._scale = rows.unit, max(rows.cost.max(initial=0) / _LARGEST_COST, 1.0)
        self._program = program = Program()
        self._share = np.full(model.allowed.size, -1)
        self._share[model.allowed.ravel()] = program.variables(int(model.allowed.sum()), whole=True)
        self._x = program.variables(len(self._model.cell))
        self._add_choices()
        self._add_needs_and_bars()
        self._add_pool_rows(rows)

        self.ceiling = (-(-cutoff // self._unit) - _NEARLY_ONE / 2) / self._scale
        limits = {"mip_abs_gap": _NEARLY_ONE / self._scale, "objective_bound": self.ceiling}
        self.job = Job(program.matrix(), _OPTIONS | limits)

    def states(self, values: Values) -> States:
        return self._model.states(values[self._share].reshape(-1, STATES))

    def bound(self, objective: float) -> int:
        """Return the least cost that a bound from HiGHS allows, given its floating point."""
        objective = min(objective, self.ceiling)
        if not math.isfinite(objective):
            return 0
        doubt = 1e-3 + 1e-10 * abs(objective)
        return math.ceil((objective - doubt) * self._scale) * self._unit

    def _add_choices(self) -> None:
        model, program = self._model, self._program
        program.add(program.rows(model.people, lower=1, upper=1)[model.owner], self._x)
        cells = np.flatnonzero(model.allowed)
        pools = program.rows(len(model.allowed), lower=1, upper=1)
        program.add(pools[cells // STATES], self._share[cells])

    def _add_needs_and_bars(self) -> None:
        model, program = self._model, self._program
        # Where a bar covers all but the item's own open seat, it says that the need is met exactly.
        is_sole = _spares_only_its_own(model)
        is_exact = np.zeros(len(model.cell), np.bool_)
        is_exact[model.bars.first[is_sole] - 1] = True
        options = np.flatnonzero(model.unsettled[model.cell // STATES])
        needs = program.rows(len(options), lower=np.where(is_exact[options], 0, -np.inf), upper=0)
        program.add(needs, self._x[options])
        program.add(needs, self._share[model.cell[options]], -1)

        first, end, cell = (column[~is_sole].astype(np.int64) for column in model.bars)
        bars = program.rows(len(cell), upper=0)
        program.add(np.repeat(bars, end - first), self._x[ranges(first, end - first)])
        later = STATES - cell % STATES
        shares = self._share[ranges(cell, later)]
        program.add(np.repeat(bars, later)[shares >= 0], shares[shares >= 0], -1)

    def _add_pool_rows(self, rows: Rows) -> None:
        model, program, loads, shares = self._model, self._program, rows.loads, rows.shares
        spare = -np.bincount(loads.row, model.seated[loads.cell], len(rows))
        numbers = program.rows(
            len(rows), lower=np.where(rows.is_equality, spare, -np.inf), upper=spare
        )
        program.add(numbers[shares.row], self._share[shares.cell], shares.weight)

        by_cell = np.argsort(model.cell, kind="stable")
        counts = model.takers[loads.cell]
        options = by_cell[ranges(np.searchsorted(model.cell[by_cell], loads.cell), counts)]
        weight = self._weight[model.owner[options]]
        program.add(np.repeat(numbers[loads.row], counts), self._x[options], weight)

        on_sale = np.flatnonzero(rows.cost != HARD)
        excess = program.variables(
            len(on_sale), upper=np.inf, cost=rows.cost[on_sale] / self._scale
        )
        program.add(numbers[on_sale], excess, -1)


def size_of(model: Model) -> int:
    """Return about how many terms the program has."""
    return 4 * len(model.cell) + int((model.bars.end - model.bars.first + 1).sum())


def _spares_only_its_own(model: Model) -> Flags:
    first, end, cell = model.bars
    person = model.owner[first]
    begin = model.start[person]
    spares_one = (first == begin + 1) & (end == model.start[person + 1])
    return np.asarray(spares_one & (cell % STATES == CONTESTED) & (model.cell[begin] == cell - 1))


def _merged(model: Model) -> tuple[Model, Ints]:
    """Return the model with one person of each kind, and how many each stands for."""
    first, end, cell = model.bars
    begin = model.start[model.owner[first]]
    options, bars = model.cell.tobytes(), np.column_stack([first - begin, end - begin, cell])
    bar_bytes, bar_size = bars.tobytes(), 3 * bars.itemsize
    option_spans = pairwise((model.start * model.cell.itemsize).tolist())
    bar_spans = pairwise((model.bar_start * bar_size).tolist())
    number: dict[tuple[bytes, bytes], int] = {}
    kinds = [
        number.setdefault((options[i:j], bar_bytes[k:m]), len(number))
        for (i, j), (k, m) in zip(option_spans, bar_spans, strict=True)
    ]
    _, people, counts = np.unique(np.array(kinds, np.int64), return_index=True, return_counts=True)
    return model.take(people), counts
