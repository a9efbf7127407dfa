"""One analog output, streamed without regeneration and always brought back to 0 V."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from nidaqmx.constants import AcquisitionType, RegenerationMode
from nidaqmx.stream_writers import AnalogSingleChannelWriter

from ..errors import DeviceError
from ..trajectory import Array
from .connection import Connection, discard

RATE = 256.0  # Hz
_LEAD = round(0.8 * RATE)  # samples written ahead; a new command waits this long
_RANGE = 10.0  # V


class AnalogOutput:
    """`retreat(volts, volts a second)` gives the samples that lead from there to 0 V.

    The output is taken to be at 0 V to begin with.
    """

    def __init__(
        self,
        connection: Connection,
        device: str,
        address: str,
        retreat: Callable[[float, float], Array],
    ) -> None:
        self._connection, self._device, self.address = connection, device, address
        self._retreat, self._lock = retreat, threading.RLock()
        self._task: Any = None
        self._retreating = False
        self._samples = np.zeros(1)  # from index `_first`; the last one is then held
        self._first = self._written = 0

    def open(self) -> None:
        """Show that the output exists, without writing to it."""
        with self._lock, self._connection.explained(self._device):
            self._new_task()
            self._release()

    def close(self) -> None:
        with self._lock:
            self._release()
            self._connection.close()

    def arm(self, trigger: str) -> None:
        """Hold the present value from the moment that the inputs start."""
        with self._lock, self._connection.explained(self._device):
            if not self._is_retreating():
                self._stream(trigger)

    def disarm(self) -> None:
        with self._lock:
            if not self._retreating and not self._samples.any():
                self._release()

    @property
    def last_queued(self) -> float:
        """The volts from which `play` would go on."""
        with self._lock:
            return float(self._samples.take(self._written - 1 - self._first, mode="clip"))

    def play(self, volts: Array) -> None:
        """Replace whatever has not yet gone to the device."""
        if np.abs(volts).max() > _RANGE:
            raise DeviceError(self._device, f"it would take {np.abs(volts).max():.3g} V, past 10 V")
        with self._lock, self._connection.explained(self._device):
            if self._is_retreating():
                raise DeviceError(self._device, "it is still stopping")
            if self._task is None:
                self._stream("")
            self._samples = np.append(self._between(self._first, self._written), volts)

    def poll(self) -> bool:
        """Keep the device fed. Returns whether the output has yet to reach its last value."""
        with self._lock, self._connection.explained(self._device):
            if self._is_retreating() or self._task is None:
                return self._retreating
            generated = self._generated()
            self._feed(generated + _LEAD)
            passed = min(max(generated - 2 - self._first, 0), self._samples.size - 1)
            self._samples, self._first = self._samples[passed:], self._first + passed
            return bool(np.ptp(self._samples) > 0)

    def stop(self) -> None:
        """Hand the device the whole way back to 0 V, so that it needs no more feeding."""
        with self._lock, self._connection.explained(self._device):
            if self._retreating or not self._samples.any():
                return
            try:
                generated = self._generated()
            except DeviceError:  # after an underflow it holds the last value written
                generated = self._written
            before, now = self._between(generated - 2, generated)
            slope = (now - before) * RATE if generated < self._written else 0.0
            way = np.clip(np.append(self._retreat(now, slope), [0, 0]), -_RANGE, _RANGE)
            self._samples, self._first, self._written = np.array([now]), 0, 0
            self._new_task()
            self._task.timing.cfg_samp_clk_timing(RATE, samps_per_chan=way.size)
            self._write(way)
            self._task.start()
            self._samples, self._retreating = np.zeros(1), True

    def zero(self) -> None:
        """Step to 0 V, unless this object knows where the output is. For after a crash."""
        with self._lock, self._connection.explained(self._device):
            if self._task is None:
                AnalogSingleChannelWriter(self._new_task().out_stream).write_one_sample(0.0, 1)
                self._release()

    def _stream(self, trigger: str) -> None:
        self._samples, self._first, self._written = self._samples[-1:], 0, 0
        self._new_task()
        self._task.timing.cfg_samp_clk_timing(RATE, sample_mode=AcquisitionType.CONTINUOUS)
        self._task.out_stream.regen_mode = RegenerationMode.DONT_ALLOW_REGENERATION
        self._task.out_stream.output_buf_size = 4 * _LEAD
        if trigger:
            self._task.triggers.start_trigger.cfg_dig_edge_start_trig(trigger)
        self._feed(_LEAD)
        self._task.start()

    def _is_retreating(self) -> bool:
        if self._retreating and self._task.is_task_done():
            self._release()
        return self._retreating

    def _generated(self) -> int:
        with self._connection.explained(self._device):
            return min(int(self._task.out_stream.total_samp_per_chan_generated), self._written)

    def _between(self, start: int, end: int) -> Array:
        return self._samples.take(np.arange(start, end) - self._first, mode="clip")

    def _feed(self, end: int) -> None:
        if end > self._written:
            self._write(self._between(self._written, end))
            self._written = end

    def _write(self, volts: Array) -> None:
        writer = AnalogSingleChannelWriter(self._task.out_stream)
        writer.verify_array_shape = False
        if writer.write_many_sample(np.ascontiguousarray(volts), 0.5) != volts.size:
            raise DeviceError(self._device, "the analog output took only part of a write")

    def _new_task(self) -> Any:
        self._release()
        self._task = self._connection.task(self.address)
        self._task.ao_channels.add_ao_voltage_chan(self.address, min_val=-_RANGE, max_val=_RANGE)
        return self._task

    def _release(self) -> None:
        discard(self._task)
        self._task, self._retreating = None, False
