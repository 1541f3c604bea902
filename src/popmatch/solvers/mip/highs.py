"""HiGHS in the background, so that a search can watch it, work beside it and stop it.

HiGHS looks at neither its clock nor its callbacks during some long steps. So a large program runs
in a process of its own, which can be ended at once; a small one is spared that start-up.
"""

import os
import pickle
import queue
import subprocess
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from popmatch import child
from popmatch.solvers.mip.program import Matrix, Values

_SMALL = 20_000  # nonzeros


class Update(NamedTuple):
    """News from a run. It is all floating point: redo an answer exactly before you use it."""

    state: Literal["running", "optimal", "infeasible", "stopped"]
    bound: float = -np.inf
    values: Values | None = None  # a better solution; in the last update, the best


class Job(NamedTuple):
    matrix: Matrix
    options: Mapping[str, object]
    start: Values | None = None  # a solution to start from; NaN where HiGHS is to fill it in


class Run:
    """One job, running for as long as the `with` block lasts."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._updates: queue.SimpleQueue[Update] = queue.SimpleQueue()
        self._stop = threading.Event()
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        if len(self._job.matrix.value) > _SMALL:
            self._child = subprocess.Popen(child.command(__name__), **child.settings())
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        if self._child:
            self._child.kill()
        self._thread.join()
        if self._child:
            with suppress(OSError):  # the job may still sit in the pipe's buffer
                self._child.__exit__(None, None, None)

    def poll(self, seconds: float) -> Update | None:
        """Return the next update, waiting this long for one. The last is not "running"."""
        try:
            return self._updates.get(timeout=seconds)
        except queue.Empty:
            return None

    def _work(self) -> None:
        try:
            if self._child is None:
                _optimise(self._job, self._updates.put, self._stop)
                return
            assert self._child.stdin and self._child.stdout
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                pickle.dump(self._job, self._child.stdin)
                self._child.stdin.flush()
                while True:
                    self._updates.put(Update(*pickle.load(self._child.stdout)))
        finally:
            self._updates.put(Update("stopped"))


def _optimise(job: Job, send: Callable[[Update], None], stop: threading.Event) -> None:
    import highspy

    highs, matrix = highspy.Highs(), job.matrix
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, **job.options}.items():
        highs.setOptionValue(option, value)
    shape = len(matrix.cost), len(matrix.row_lower), len(matrix.value)
    offset = 0.0  # of the objective
    layout = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), offset
    bounds = matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper
    cells = matrix.row_start, matrix.column, matrix.value
    highs.passModel(*shape, *layout, matrix.cost, *bounds, *cells, matrix.whole)
    if job.start is not None:
        given = np.flatnonzero(~np.isnan(job.start)).astype(np.int32)
        highs.setSolution(len(given), given, job.start[given])

    bound = -np.inf

    def on_check(event: Any) -> None:
        nonlocal bound
        if event.data_out.mip_dual_bound > bound:
            bound = event.data_out.mip_dual_bound
            send(Update("running", bound))
        event.interrupt(stop.is_set())

    def on_solution(event: Any) -> None:
        send(Update("running", bound, np.array(event.data_out.mip_solution)))

    highs.cbMipInterrupt.subscribe(on_check)
    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    has_solution = info.primal_solution_status == int(
        highspy.SolutionStatus.kSolutionStatusFeasible
    )
    values = np.array(highs.getSolution().col_value) if has_solution else None
    if status == highspy.HighsModelStatus.kOptimal:
        bound = info.mip_dual_bound if matrix.whole.any() else info.objective_function_value
        send(Update("optimal", bound, values))
    elif status == highspy.HighsModelStatus.kInfeasible:
        send(Update("infeasible"))
    else:
        send(Update("stopped", bound, values))


def _serve() -> None:
    """Be the child: take a job, send updates, and end when the parent does."""
    orders, answers = child.connect_to_parent()

    def send(update: Update) -> None:
        pickle.dump(tuple(update), answers)
        answers.flush()

    def follow_parent() -> None:
        with suppress(OSError):
            os.read(orders.fileno(), 1)  # returns when the pipe closes
        os._exit(0)

    with suppress(EOFError, OSError, pickle.UnpicklingError):
        job = pickle.load(orders)
        threading.Thread(target=follow_parent, daemon=True).start()
        _optimise(job, send, threading.Event())


if __name__ == "__main__":
    _serve()
