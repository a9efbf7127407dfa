"""The fan and the linear axis as machines. Simulated devices and emulators both drive these."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ..drivers.trajectory import KNOT_INTERVAL, Trajectory, hermite
from .signals import Array


class FanMotor:
    """A drive that ramps its output, a fraction of full speed, towards a demand."""

    RAMP_TIME = 5.0  # s, from rest to full speed

    def __init__(self) -> None:
        self.demand = 0.0
        self.output = 0.0

    def advance(self, count: int, rate: float) -> Array:
        """The output at each of the next samples."""
        reach = np.arange(1, count + 1) / (rate * self.RAMP_TIME)
        output = self.output + np.clip(self.demand - self.output, -reach, reach)
        self.output = float(output[-1])
        return output


class Segment(NamedTuple):
    """A cubic that ends at this position (m) and velocity (m/s) after `span` seconds."""

    position: float
    velocity: float
    span: float


class AxisMotor:
    """A stiff servo that plays queued segments, and halts dead if they run out.

    Once the carriage is `stuck_at` a position, it stays there whatever is played.
    """

    def __init__(self, position: float = 0.0) -> None:
        self.position = position
        self.velocity = 0.0
        self.stuck_at: float | None = None
        self.queue: deque[Segment] = deque()
        self._origin = (position, 0.0)  # where the first queued segment began
        self._elapsed = 0.0  # within that segment

    @property
    def moving(self) -> bool:
        return bool(self.queue)

    def play(self, trajectory: Trajectory) -> None:
        """Queue a whole trajectory."""
        knots = zip(trajectory.position[1:].tolist(), trajectory.velocity[1:].tolist(), strict=True)
        self.queue.extend(
            Segment(position, velocity, KNOT_INTERVAL) for position, velocity in knots
        )

    def brake(self, deceleration: float = 5.0) -> None:
        """Drop what is queued and slow evenly to rest, at a `deceleration` in m/s²."""
        self.queue.clear()
        self._origin, self._elapsed = (self.position, self.velocity), 0.0
        if span := abs(self.velocity) / deceleration:
            self.queue.append(Segment(self.position + self.velocity * span / 2, 0.0, span))
        else:
            self.velocity, self._origin = 0.0, (self.position, 0.0)

    def advance(self, count: int, rate: float) -> tuple[Array, Array, Array]:
        """Position, velocity and acceleration at each of the next samples."""
        played = self._played(count, rate)
        if self.stuck_at is None:
            return played
        return np.full(count, self.stuck_at), np.zeros(count), np.zeros(count)

    def _played(self, count: int, rate: float) -> tuple[Array, Array, Array]:
        if not self.queue:
            return np.full(count, self.position), np.zeros(count), np.zeros(count)
        time = self._elapsed + np.arange(1, count + 1) / rate
        knots, ends = [(*self._origin, 0.0)], [0.0]
        while self.queue and ends[-1] <= time[-1]:
            knots.append(self.queue.popleft())
            ends.append(ends[-1] + knots[-1][2])
        x, v, span = np.array(knots).T
        i = np.minimum(np.searchsorted(ends, time, "right"), len(ends) - 1)
        fraction = np.minimum((time - np.take(ends, i - 1)) / span[i], 1)
        position, velocity, acceleration = hermite(
            fraction, span[i], (x[i - 1], v[i - 1]), (x[i], v[i])
        )
        running = time < ends[-1]
        velocity, acceleration = velocity * running, acceleration * running
        self.position, self.velocity = float(position[-1]), float(velocity[-1])
        if running[-1]:
            self.queue.appendleft(Segment(*knots[-1]))
            self._origin, self._elapsed = knots[-2][:2], float(time[-1] - ends[-2])
        else:
            self._origin, self._elapsed = (self.position, 0.0), 0.0
        return position, velocity, acceleration
