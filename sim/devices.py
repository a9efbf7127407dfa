"""Simulated devices: the driver protocols, served straight from a world."""

from collections.abc import Sequence

from ..drivers.errors import DeviceError
from ..drivers.protocols import Channel
from ..drivers.trajectory import Trajectory, move
from .converter import Converter, Wire
from .signals import Array
from .world import World


class _Simulated:
    def __init__(self, world: World) -> None:
        self._world = world

    def open(self) -> str:
        return "simulated"

    def close(self) -> None:
        """There is nothing to release."""

    def reset(self) -> None:
        """No fault is ever latched."""


class SimulatedDaq(_Simulated):
    """A DAQ with one wire for each channel."""

    def __init__(self, world: World, channels: Sequence[Channel], wires: Sequence[Wire]) -> None:
        super().__init__(world)
        self.rate, self.channels = world.rate, tuple(channels)
        self._converter = Converter(world, wires)
        self._running = False

    def start(self) -> None:
        self._converter.start()
        self._running = True

    def read(self, count: int) -> Array:
        if not self._running:
            raise DeviceError("daq", "read before it was started")
        return self._converter.take(count)

    def pulse(self, sample: int) -> bool:
        """There is no camera to trigger."""
        return True

    def backlog(self) -> int:
        return self._converter.backlog()

    def stop(self) -> None:
        self._converter.stop()
        self._running = False


class SimulatedManometer(_Simulated):
    """A manometer on the tunnel's pitot tube."""

    def read(self) -> float:
        return self._world.pressure()


class SimulatedFan(_Simulated):
    """The tunnel's fan."""

    _running = False

    def start(self, fraction: float) -> None:
        self._running = True
        self.set_speed(fraction)

    def set_speed(self, fraction: float) -> None:
        if not 0 <= fraction <= 1:
            raise DeviceError("fan", f"speed {fraction:g} is outside 0 to 1")
        with self._world.present():
            self._world.fan.demand = fraction if self._running else 0.0

    def stop(self) -> None:
        self._running = False
        self.set_speed(0.0)

    def poll(self) -> bool:
        with self._world.present():
            return self._world.fan.demand > 0 or self._world.fan.output > 0


class SimulatedAxis(_Simulated):
    """The carriage, the paddle or the cross axis."""

    def __init__(self, world: World, name: str = "axis") -> None:
        super().__init__(world)
        self._name, self._motor = name, world.axes[name]

    def home(self) -> None:
        self.follow(move(self.position(), 0.0, speed=0.1, acceleration=0.5))

    def position(self) -> float:
        with self._world.present():
            return self._motor.position

    def follow(self, trajectory: Trajectory) -> None:
        with self._world.present():
            if self._motor.moving:
                raise DeviceError(self._name, "it is already moving")
            if abs(trajectory.position[0] - self._motor.position) > 1e-3:
                raise DeviceError(self._name, "the trajectory does not start where the axis is")
            self._motor.play(trajectory)

    def stop(self) -> None:
        with self._world.present():
            self._motor.brake()

    def poll(self) -> bool:
        with self._world.present():
            return self._motor.moving
