"""Take the carriage or the paddle through a test point."""

from functools import partial

import numpy as np

from ...drivers import Trajectory
from ...drivers.trajectory import move
from ..config import Timing
from ..errors import RunError
from ..planning.motions import GENTLE, excesses, homing_speed, ramp_time, trajectory_of
from .acquisition import Acquisition

_TO_STOP = 300.0  # s, as an analog axis then goes home
_TO_INDEX = 30.0  # s to creep from the home switch to the index pulse
_LATE = 5.0  # s by which a motion may outlast its trajectory
_THERE = 1e-4  # m


class Motion:
    """The whole trajectory is checked against the limits before anything moves."""

    def __init__(self, acquisition: Acquisition, timing: Timing) -> None:
        assert acquisition.bench.axis is not None
        self._acquisition, self._timing, self._axis = acquisition, timing, acquisition.bench.axis
        self._trajectory = trajectory_of(acquisition.rig, acquisition.setup.point, timing)
        self._end = 0.0

    def prepare(self) -> None:
        moved = home(self._acquisition)
        if move_to(self._acquisition, float(self._trajectory.position[0])) or moved:
            self._acquisition.hold(self._timing.rest)

    def after_tare(self) -> None:
        """The DAQ has taken every zero."""

    def approach(self) -> None:
        acquisition = self._acquisition
        _follow(acquisition, acquisition.setup.point.condition, self._trajectory)
        self._end = acquisition.time + self._trajectory.duration
        acquisition.hold(ramp_time(acquisition.rig, acquisition.setup.point))

    def finish(self, early: bool) -> None:
        """A motion that is cut short is stopped where it is slowest."""
        acquisition, period = self._acquisition, self._acquisition.setup.point.period
        if early:
            ahead = np.linspace(0, (period or 0) / 2, 50)
            elapsed = acquisition.time - self._end + self._trajectory.duration
            acquisition.hold(ahead[np.argmin(np.abs(self._trajectory.at(elapsed + ahead)[1]))])
            acquisition.guard.expect(None)
            acquisition.command("axis", "stop the axis", self._axis.stop)
        acquisition.until_at_rest(_TO_STOP if early else self._end - acquisition.time + _LATE)


def home(acquisition: Acquisition) -> bool:
    """Find the origin, once for each time that the devices are opened. Returns whether it moved."""
    bench, settings = acquisition.bench, acquisition.rig.axis
    assert bench.axis is not None and settings is not None
    start = end = acquisition.position()
    if settings.home and not bench.homed:
        lowest, highest = acquisition.rig.limits.travel or (0, 0)
        seconds = 2 * (highest - lowest) / homing_speed(acquisition.rig) + _TO_INDEX
        acquisition.guard.expect(None)
        acquisition.command("axis", "home the axis", bench.axis.home)
        acquisition.until_at_rest(
            seconds,
            f"it did not find home in {seconds:.0f} s. Check the home switch and the encoder's "
            "index pulse, or set axis.home = false.",
        )
        acquisition.hold(0.2)
        end = acquisition.position()
    bench.homed = True
    acquisition.guard.locate(end)
    return abs(end - start) > _THERE


def move_to(acquisition: Acquisition, position: float) -> bool:
    """Go gently to a position in m. Returns whether it had to move."""
    start, limits = acquisition.position(), acquisition.rig.limits
    assert limits.acceleration is not None
    if abs(start - position) < _THERE:
        return False
    trajectory = move(start, position, GENTLE * limits.speed, GENTLE * limits.acceleration)
    _follow(acquisition, f"move to {position:.4g} m", trajectory)
    acquisition.until_at_rest(trajectory.duration + _LATE)
    return True


def _follow(acquisition: Acquisition, text: str, trajectory: Trajectory) -> None:
    assert acquisition.bench.axis is not None
    if problems := excesses(trajectory, acquisition.rig.limits):
        raise RunError(f"axis: refused ({text}): {problems[0]}")
    origin = acquisition.guard.position
    acquisition.guard.expect(None)
    acquisition.command("axis", text, partial(acquisition.bench.axis.follow, trajectory))
    acquisition.guard.expect(trajectory, origin)
