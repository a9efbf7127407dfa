"""One analog output, streamed without regeneration and always brought back to 0 V."""

import threading
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from nidaqmx.constants import AcquisitionType, RegenerationMode
from nidaqmx.stream_writers import AnalogSingleChannelWriter

from ..errors import DeviceError
from ..trajectory import Array
from .connection import Underflow
from .terminal import Terminal

RATE = 256.0  # Hz
_BUFFER = round(120 * RATE)  # samples, enough for the whole way back


class AnalogOutput:
    """`retreat(volts, volts a second)` gives the samples that lead from there to 0 V.

    Samples are written `lead` seconds ahead, so a new command waits that long. A stop does too if
    it must be `seamless`; otherwise it replaces the task, which freezes the output for a moment.
    The output is taken to be at 0 V to begin with.
    """

    def __init__(
        self,
        terminal: Terminal,
        retreat: Callable[[float, float], Array],
        *,
        lead: float,
        seamless: bool,
    ) -> None:
        self._terminal, self._retreat, self._lock = terminal, retreat, threading.RLock()
        self._lead, self._seamless = round(lead * RATE), seamless
        self._streaming = False
        self._back_at: int | None = None  # while it retreats, the index at which it is done
        self._samples = np.zeros(1)  # from index `_first`; the last one is then held
        self._first = self._written = 0

    def arm(self, trigger: str) -> None:
        """Hold the present value from the moment that the inputs start."""
        with self._lock, self._terminal.explained():
            if not self._is_retreating():
                self._stream(self._samples[-1:], self._lead, trigger)

    def disarm(self) -> None:
        with self._lock:
            if self._back_at is None and not self._samples.any():
                self._release()

    @property
    def last_queued(self) -> float:
        """The volts from which `play` would go on."""
        with self._lock:
            return float(self._between(self._written - 1, self._written)[0])

    def play(self, volts: Array) -> None:
        """Replace whatever has not yet gone to the device."""
        with self._lock, self._terminal.explained():
            if self._is_retreating():
                raise DeviceError(self._terminal.device, "it is still stopping")
            if not self._streaming:
                self._stream(self._samples[-1:], self._lead)
            self._samples = np.append(self._between(self._first, self._written), volts)

    def poll(self) -> bool:
        """Keep the device fed. Returns whether the output has yet to reach its last value."""
        with self._lock, self._terminal.explained():
            if self._is_retreating() or not self._streaming:
                return self._back_at is not None
            generated = self._generated()
            self._feed(generated + self._lead)
            passed = min(max(generated - 2 - self._first, 0), self._samples.size - 1)
            self._samples, self._first = self._samples[passed:], self._first + passed
            return bool(np.ptp(self._samples) > 0)

    def stop(self) -> None:
        """Hand the device the whole way back to 0 V, so that it needs no more feeding."""
        with self._lock, self._terminal.explained():
            if self._back_at is not None or not self._samples.any():
                return
            generated = self._written  # after an underflow it holds the last value written
            with suppress(DeviceError):
                generated = self._generated()
                if self._seamless and generated < self._written:
                    return self._brake_in_the_stream(generated)
            way = self._way_back(float(self._between(generated - 1, generated)[0]), 0.0)
            self._stream(way, min(way.size, _BUFFER))
            self._back_at = way.size

    def zero(self) -> None:
        """Step to 0 V, unless this object knows where the output is. For after a crash."""
        with self._lock:
            if not self._streaming:
                self._terminal.write_now(0.0)
                self._release()

    def _brake_in_the_stream(self, generated: int) -> None:
        before, last = self._between(self._written - 2, self._written)
        way = self._way_back(last, (last - before) * RATE)
        self._samples = np.append(self._between(self._first, self._written), way)
        end = self._written + way.size
        with self._terminal.explained():
            self._feed(min(end, generated + _BUFFER))
        self._back_at = end

    def _way_back(self, volts: float, slope: float) -> Array:
        return np.clip(np.append(self._retreat(volts, slope), [0, 0]), *self._terminal.range)

    def _stream(self, samples: Array, count: int, trigger: str = "") -> None:
        self._samples, self._first, self._written, self._streaming = samples, 0, 0, False
        task = self._terminal.new_task()
        task.timing.cfg_samp_clk_timing(RATE, sample_mode=AcquisitionType.CONTINUOUS)
        task.out_stream.regen_mode = RegenerationMode.DONT_ALLOW_REGENERATION
        task.out_stream.output_buf_size = _BUFFER
        if trigger:
            task.triggers.start_trigger.cfg_dig_edge_start_trig(trigger)
        self._feed(count)
        task.start()
        self._streaming = True

    def _is_retreating(self) -> bool:
        if self._back_at is None:
            return False
        generated = self._written
        with suppress(Underflow):  # it is meant to run out
            generated = self._generated()
        if generated < self._back_at:
            self._feed(min(self._back_at, generated + _BUFFER))
            return True
        self._release()
        return False

    def _generated(self) -> int:
        with self._terminal.explained():
            stream = self._terminal.task.out_stream
            return min(int(stream.total_samp_per_chan_generated), self._written)

    def _between(self, start: int, end: int) -> Array:
        return self._samples.take(np.arange(start, end) - self._first, mode="clip")

    def _feed(self, end: int) -> None:
        if end <= self._written:
            return
        volts = np.ascontiguousarray(self._between(self._written, end))
        writer = AnalogSingleChannelWriter(self._terminal.task.out_stream)
        writer.verify_array_shape = False
        if writer.write_many_sample(volts, 0.5) != volts.size:
            raise DeviceError(self._terminal.device, "the analog output took only part of a write")
        self._written = end

    def _release(self) -> None:
        self._terminal.release()
        self._streaming, self._back_at = False, None
        self._samples, self._first, self._written = np.zeros(1), 0, 0
