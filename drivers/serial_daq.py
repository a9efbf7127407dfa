"""A board, such as an Arduino, that prints a line of numbers for each sample."""

from collections.abc import Mapping

import numpy as np

from .clock import Clock
from .errors import DeviceError
from .link import Link
from .protocols import Channel
from .serial_lines import Sequence, numbers_of
from .trajectory import Array

_TO_BOOT, _TO_TIME, _SILENCE = 8.0, 3.0, 1.0  # s
_POLL = 0.02  # s
_ALIKE = 8  # lines in a row that show that the greeting is over
_MOST_FILLED, _MOST_LOST = 3, 0.01  # lines in a row, and of all lines
_NOMINAL = 0.25  # how far from its stated rate a board may be
_ASTRAY = (0.3, 0.004)  # s, and of the time, by which the lines may part from the computer's clock
_LONGEST_LINE = 1000  # bytes


class SerialDaq:
    """`fields` gives each channel's place in a line, from 1.

    The board's clock is poor, so `rate` is measured against the computer's: on opening, and again
    over each longer run. With a `sequence`, a few lost lines are filled in, and `take_gaps` tells
    of them. Without one, nothing says how many a garbled line stood for, so it ends the run.
    """

    def __init__(
        self,
        link: Link,
        fields: Mapping[Channel, int],
        rate: float,
        clock: Clock,
        sequence: Sequence | None = None,
    ) -> None:
        self._link, self._clock, self._sequence = link, clock, sequence
        self.rate, self.channels = rate, tuple(fields)
        self._places = [field - 1 for field in fields.values()]
        self._width = max([*fields.values(), sequence.field if sequence else 0])
        self._unfinished, self._timed_over, self._running = b"", 0.0, False
        self._begin()

    def open(self) -> str:
        self._link.open()
        self._wait_for_numbers()
        self._begin()
        while self._clock.now() < self._began + _TO_TIME:
            self._wait_for_more()
        stated, self.rate = self.rate, self._measured()
        self._timed_over = _TO_TIME
        if not abs(self.rate / stated - 1) < _NOMINAL:
            raise DeviceError(
                "daq",
                f"the board gives {self.rate:.4g} lines a second, not {stated:g}. Put daq.rate "
                "right; or if the line cannot carry them all, raise the baud rate.",
            )
        unseen = "" if self._sequence else "; with no counter, a line lost whole would go unseen"
        return f"a serial board on {self._link.port}, timed at {self.rate:.5g} Hz{unseen}"

    def close(self) -> None:
        self._running = False
        self._link.close()

    def start(self) -> None:
        self._begin()
        self._running = True

    def read(self, count: int) -> Array:
        if not self._running:
            raise DeviceError("daq", "read before it was started")
        while self.backlog() < count:
            self._wait_for_more()
        rows, self._rows = self._rows[:count], self._rows[count:]
        return np.array(rows).reshape(count, -1)[:, self._places].T

    def backlog(self) -> int:
        self._collect()
        return len(self._rows)

    def take_gaps(self) -> list[tuple[int, int]]:
        """The first sample and the length of each gap that was filled in since this was asked."""
        gaps, self._gaps = self._gaps, []
        return gaps

    def stop(self) -> None:
        lasted = self._heard_at - self._began
        if self._running and self._fault is None and lasted > self._timed_over:
            self.rate, self._timed_over = self._measured() or self.rate, lasted
        self._running = False

    def _begin(self) -> None:
        """From the next whole line."""
        if self._timed_over:
            self._lines()
        self._rows: list[list[float]] = []
        self._gaps: list[tuple[int, int]] = []
        self._last: list[float] | None = None
        self._fault: str | None = None
        self._count = self._lost = self._garbled = 0
        self._sums = np.zeros(5)  # of 1, t, n, t² and t·n, for the line through the arrivals
        self._began = self._heard_at = self._polled_at = self._clock.now()

    def _lines(self) -> list[bytes]:
        *lines, unfinished = (self._unfinished + self._link.receive()).split(b"\n")
        self._unfinished = unfinished[-_LONGEST_LINE:]
        return [line for line in lines if line.strip()]

    def _wait_for_numbers(self) -> None:
        """Opening the port resets the board, which may then greet."""
        rows, heard, deadline = list[list[float]](), b"", self._clock.now() + _TO_BOOT
        while len(rows) < _ALIKE:
            if self._clock.now() > deadline:
                heard = heard or self._unfinished
                what = f"only {heard[:60]!r}" if heard else "nothing"
                raise DeviceError(
                    "daq",
                    f"{what} came from {self._link.port}, and no lines of {self._width} or more "
                    "numbers. Check the board's sketch, the baud rate and each channel's field.",
                )
            self._clock.sleep(_POLL)
            for heard in self._lines():
                numbers = numbers_of(heard) or []
                rows = rows if rows and len(rows[0]) == len(numbers) else []
                rows += [numbers] if len(numbers) >= self._width else []
        self._width = len(rows[0])
        if self._sequence:
            self._sequence.learn(rows[1:])

    def _wait_for_more(self) -> None:
        """What came before a fault is read first."""
        if self._fault is not None:
            raise DeviceError("daq", self._fault)
        self._clock.sleep(_POLL)
        self._collect()

    def _collect(self) -> None:
        if self._fault is not None:
            return
        try:
            lines = self._lines()
        except DeviceError as error:
            self._fault = error.problem
            return
        now, before = self._clock.now(), self._count
        for line in lines:
            self._fault = self._fault or self._take(line)
        if self._count > before:
            self._heard_at = now
            if now - self._polled_at < 2.5 * _POLL:  # so the time of arrival is known
                time, count = now - self._began, self._count
                self._sums += [1, time, count, time**2, time * count]
        self._polled_at = now
        self._fault = self._fault or self._out_of_time(now)

    def _take(self, line: bytes) -> str | None:
        """Returns why the run cannot go on, if it cannot."""
        numbers, remedy = numbers_of(line), "Check the cable, or lower the rate."
        if numbers is None or len(numbers) != self._width:
            self._garbled += 1
            if self._last is None or (self._sequence and self._garbled <= _MOST_FILLED):
                return None
            counter = "" if self._sequence else " With a daq.counter, one line could be filled in."
            return f"a garbled line came from the board: {line[:60]!r}. {remedy}{counter}"
        if self._sequence and self._last:
            missing = self._sequence.missing(self._last, numbers)
            if missing is None:
                return "the board's count did not rise. It may have reset; check its power."
            self._lost += missing
            if missing > _MOST_FILLED or self._lost > _MOST_FILLED + _MOST_LOST * self._count:
                return f"{self._lost} lines from the board were lost, too many to fill in. {remedy}"
            if missing:
                self._gaps.append((self._count, missing))
                self._rows += np.linspace(self._last, numbers, missing + 2)[1:-1].tolist()
                self._count += missing
        self._rows.append(numbers)
        self._last, self._count, self._garbled = numbers, self._count + 1, 0
        return None

    def _out_of_time(self, now: float) -> str | None:
        elapsed = now - self._began
        if now - self._heard_at > _SILENCE:
            return (
                f"no numbers have come from {self._link.port} for {_SILENCE:g} s. Check its cable."
            )
        behind = self._heard_at - self._began - self._count / self.rate
        if self._running and abs(behind) > _ASTRAY[0] + _ASTRAY[1] * elapsed:
            return (
                f"after {elapsed:.0f} s the board's lines are {abs(behind):.2g} s from its rate. "
                "Lines were lost, or its sketch does not sample evenly."
            )
        return None

    def _measured(self) -> float:
        """In Hz; zero if too few lines came."""
        number, time, count, squares, products = self._sums
        spread = number * squares - time**2
        return float((number * products - time * count) / spread) if spread > 1e-9 else 0.0
