"""A cheap DAQ in real time, as a lab would add its own. Its last channel counts the samples."""

import time
from pathlib import Path

import numpy as np

from cylrig.drivers import Channel, DeviceError

_BUFFER = 2.0  # s


def install(folder: Path) -> None:
    """Make it the driver "counter", once the folder is on the path."""
    (about := folder / "counter-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: counter\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[cylrig.daq]\ncounter = counter_daq:CounterDaq\n")


class CounterDaq:
    def __init__(self, rate: float, channels: dict, started: str) -> None:
        """It writes the time of its first sample to the file `started`."""
        self.rate, self.channels = rate, tuple(Channel(name, "V") for name in channels)
        self._started, self._began, self._taken = Path(started), 0.0, 0
        self._second = np.random.default_rng(0).normal(size=(len(channels), round(rate)))
        self._second[:2] += 2 * np.sin(2 * np.pi * 25 * np.arange(round(rate)) / rate)

    def open(self) -> str:
        return "counter"

    def start(self) -> None:
        self._began, self._taken = time.time(), 0
        self._started.write_text(repr(self._began))

    def backlog(self) -> int:
        return int((time.time() - self._began) * self.rate) - self._taken

    def read(self, count: int) -> np.ndarray:
        if self.backlog() > _BUFFER * self.rate:
            raise DeviceError("daq", "the buffer overflowed")
        time.sleep(max(count - self.backlog(), 0) / self.rate)
        index = np.arange(self._taken, self._taken + count)
        block = self._second.take(index % self._second.shape[1], axis=1)
        block[-1], self._taken = index, self._taken + count
        return block

    def stop(self) -> None:
        """Nothing runs between reads."""

    close = stop
