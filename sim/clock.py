"""Simulated time."""

import time
from collections.abc import Callable


class VirtualClock:
    """Time that passes only when somebody sleeps, so that a run does not depend on the computer.

    With a `pace`, sleeping also waits, so that `pace` simulated seconds pass in a real one.
    The `listeners` are called whenever time has passed.
    """

    def __init__(self, pace: float | None = None) -> None:
        self._pace = pace
        self._now = 0.0
        self.listeners: list[Callable[[], object]] = []
        self._due = time.perf_counter()

    def now(self) -> float:
        return self._now

    def sleep(self, seconds: float) -> None:
        seconds = max(seconds, 0)
        if self._pace is not None:
            # After a long hold-up, carry on at the pace and do not race to catch up.
            self._due = max(self._due, time.perf_counter() - 0.5) + seconds / self._pace
            time.sleep(max(self._due - time.perf_counter(), 0))
        self._now += seconds
        for listener in self.listeners:
            listener()
