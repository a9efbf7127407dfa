"""One analog output terminal: what it can do, and the task that holds it."""

from typing import Any

from nidaqmx.stream_writers import AnalogSingleChannelWriter

from ..errors import DeviceError
from .connection import Connection, discard


class Terminal:
    """Errors name the `device`. Once open, `range` is in V, and `clocked` if it has a clock."""

    def __init__(self, connection: Connection, device: str, address: str) -> None:
        self.connection, self.device, self.address = connection, device, address
        self.range, self.clocked = (-10.0, 10.0), True
        self.task: Any = None

    def open(self) -> None:
        """Show that it exists, without writing to it."""
        with self.explained():
            module = self.connection.device(self.address.strip("/").split("/")[0])
            if not (ends := module.ao_voltage_rngs):  # pairs of lowest and highest
                raise DeviceError(self.device, f"{self.address} is no voltage output")
            self.range = max(zip(ends[::2], ends[1::2], strict=True), key=lambda r: r[1] - r[0])
            self.clocked = module.ao_samp_clk_supported
            self.new_task()
            self.release()

    def close(self) -> None:
        self.release()
        self.connection.close()

    def explained(self) -> Any:
        return self.connection.explained(self.device)

    def require(self, lowest: float, highest: float, remedy: str) -> None:
        if lowest < self.range[0] or highest > self.range[1]:
            raise DeviceError(
                self.device,
                f"{self.address} gives {self.range[0]:g} to {self.range[1]:g} V, and "
                f"{lowest:.3g} to {highest:.3g} V are needed. {remedy}",
            )

    def write_now(self, volts: float) -> None:
        """Through a task that has no clock."""
        with self.explained():
            task = self.new_task() if self.task is None else self.task
            AnalogSingleChannelWriter(task.out_stream).write_one_sample(volts, 1)

    def new_task(self) -> Any:
        self.release()
        self.task = self.connection.task(self.address)
        lowest, highest = self.range
        self.task.ao_channels.add_ao_voltage_chan(self.address, min_val=lowest, max_val=highest)
        return self.task

    def release(self) -> None:
        discard(self.task)
        self.task = None
