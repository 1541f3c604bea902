"""The time limit of a search, its progress, and stopping it early."""

import signal
import threading
from collections.abc import Callable
from decimal import Decimal
from time import perf_counter  # `monotonic` ticks only every 16 ms on Windows
from typing import Any, NamedTuple, Self, TypeAlias

_REPORT_EVERY = 0.2  # seconds


class Progress(NamedTuple):
    """Where a search stands. A `progress` function gets one a few times a second."""

    best: Decimal | int | None  # the cost or margin of the best answer so far
    bound: Decimal | int  # no answer is better than this
    seconds: float


# Returning True stops the search, which then gives its best answer so far.
Watcher: TypeAlias = Callable[[Progress], bool | None]


class Clock:
    """Inside `with`, Ctrl-C ends the search as the time limit would. A second one interrupts."""

    def __init__(self, seconds: float, watcher: Watcher | None = None) -> None:
        self.best: Decimal | int | None = None
        self.bound: Decimal | int = 0
        self.stopped = False
        self._watcher = watcher
        self._began = self._due = perf_counter()
        self._end = self._began + seconds
        self._outer_handler: Any = None

    @property
    def elapsed(self) -> float:
        return perf_counter() - self._began

    @property
    def left(self) -> float:
        return 0.0 if self.stopped else max(self._end - perf_counter(), 0.0)

    def reserve(self, seconds: float) -> None:
        """End the search this much earlier, to leave time for what follows it."""
        self._end -= seconds

    def running(self) -> bool:
        """Say whether there is time left. Call it often: it also reports progress."""
        if self._watcher and perf_counter() >= self._due:
            self._due = perf_counter() + _REPORT_EVERY
            if self._watcher(Progress(self.best, self.bound, self.elapsed)):
                self.stopped = True
        return self.left > 0

    def __enter__(self) -> Self:
        on_main = threading.current_thread() is threading.main_thread()
        if on_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._outer_handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._outer_handler is not None:
            signal.signal(signal.SIGINT, self._outer_handler)

    def _interrupt(self, *_: object) -> None:
        if self.stopped:
            raise KeyboardInterrupt
        self.stopped = True
