"""The time that devices and the engine share, so that a simulator can supply its own."""

import time
from typing import Protocol


class Clock(Protocol):
    """Monotonic time in seconds from an arbitrary origin."""

    def now(self) -> float: ...

    def sleep(self, seconds: float) -> None: ...


class SystemClock:
    """Real time."""

    def now(self) -> float:
        # On Windows before Python 3.13, time.monotonic ticks only every 16 ms.
        return time.perf_counter()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0))
