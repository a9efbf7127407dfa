"""Pulses on a digital line. It runs on the inputs' clock, so each falls on a known sample."""

from typing import Any

import numpy as np
from nidaqmx.constants import AcquisitionType, RegenerationMode
from nidaqmx.stream_writers import DigitalSingleChannelWriter

from ..errors import DeviceError
from .connection import Connection, discard

_LEAD, _BUFFER = 1.0, 30.0  # s
_HIGH = 0xFFFFFFFF  # whichever line of its port it is


class PulseLine:
    """`address` is as cDAQ1Mod5/port0/line0, and `width` in s. NI's errors are left to the DAQ."""

    def __init__(self, connection: Connection, address: str, width: float) -> None:
        self._connection, self._address, self._width = connection, address, width
        self._task: Any = None
        self._rate, self.written = 0.0, 0
        self._due: list[int] = []

    def open(self, rate: float, sample_clock: str) -> None:
        self._task, self._rate = self._connection.task(self._address), rate
        self._task.do_channels.add_do_chan(self._address)
        self._task.timing.cfg_samp_clk_timing(
            rate, sample_clock, sample_mode=AcquisitionType.CONTINUOUS
        )
        self._task.out_stream.regen_mode = RegenerationMode.DONT_ALLOW_REGENERATION
        self._task.out_stream.output_buf_size = round(_BUFFER * rate)

    def close(self) -> None:
        discard(self._task)
        self._task = None

    def start(self) -> None:
        self.written, self._due = 0, []
        self.feed(0)
        self._task.start()

    def stop(self) -> None:
        self._task.stop()

    def add(self, sample: int) -> bool:
        """Returns False if that sample has already gone to the device."""
        if sample >= self.written:
            self._due.append(sample)
        return sample >= self.written

    def feed(self, sample: int) -> None:
        """Write well past this sample. A pulse is never split, so the line always rests low."""
        end, width = sample + round(_LEAD * self._rate), max(round(self._width * self._rate), 1)
        if end <= self.written:
            return
        now = [due for due in self._due if due < end]
        end = max([end, *(due + width + 1 for due in now)])
        levels = np.zeros(end - self.written, np.uint32)
        for due in [due for due in self._due if due < end]:
            levels[due - self.written :][:width] = _HIGH
        writer = DigitalSingleChannelWriter(self._task.out_stream)
        writer.verify_array_shape = False
        if writer.write_many_sample_port_uint32(levels, 1.0) != levels.size:
            raise DeviceError("trigger", "the digital output took only part of a write")
        self.written, self._due = end, [due for due in self._due if due >= end]
