"""The motion of the axes that makes each test point, and its check against the limits."""

import numpy as np

from ...analysis.waves.linear_theory import breaking_height
from ...drivers.trajectory import KNOT_INTERVAL, Trajectory, shaped, sinusoid, tow
from ..config import Point, Rig, Timing
from ..config.points import ACROSS, IN_AIR
from ..config.rig import RigAxis
from .flume import paddle_transfer
from .seas import paddle_motion
from .solver_grid import solver_refusals

GENTLE = 0.25  # of the limits, for moves between runs
HIGHEST_WAVE = 1.8  # over Hm0, in a few hundred waves
_SPARE = 1.5  # s at full motion after the record, to cover the time that a start takes


def axes_moved(rig: Rig, point: Point) -> list[RigAxis]:
    along = rig.facility != "tunnel" and point.kind != "air_across"
    return [rig.axes[name] for name in ["axis"] * along + ["cross_axis"] * (point.kind in ACROSS)]


def blows(rig: Rig, point: Point) -> bool:
    """Whether the point needs the fan."""
    return rig.facility == "tunnel" and point.speed is not None


def ramp_time(rig: Rig, point: Point) -> float:
    """Seconds to build the motion up, and again to end it."""
    return max(*(axis.settings.ramp for axis in axes_moved(rig, point)), 2 * (point.period or 0))


def trajectory_of(rig: Rig, point: Point, timing: Timing, axis: RigAxis) -> Trajectory:
    """From rest to rest, centred on home; a tow, or a motion across, is centred on the travel."""
    steady, ramp = timing.settle + point.duration + _SPARE, ramp_time(rig, point)
    middle = sum(axis.limits.travel) / 2
    if axis.name == "cross_axis":
        swing = sinusoid(point.amplitude or 0, point.period or 1, steady, ramp)
        return Trajectory(middle + swing.position, swing.velocity)
    parts = []
    if point.spectrum:
        parts.append(shaped(paddle_motion(point, paddle_transfer(rig)), steady, ramp))
    elif point.period and point.kind not in ACROSS:
        omega = np.array(2 * np.pi / point.period)
        amplitude = point.amplitude or (point.height or 0) / 2 / float(paddle_transfer(rig)(omega))
        parts.append(sinusoid(amplitude, point.period, steady, ramp))
    if point.speed:
        parts.append(tow(middle - point.speed * (steady + ramp) / 2, point.speed, steady, ramp))
    return Trajectory(
        np.sum([part.position for part in parts], axis=0),
        np.sum([part.velocity for part in parts], axis=0),
    )


def refusals(rig: Rig, point: Point, timing: Timing) -> list[str]:
    """Every reason for which the rig may not run the point."""
    if unsolvable := solver_refusals(rig, point):
        return unsolvable
    phased = rig.trigger is not None and rig.trigger.phase is not None and point.kind not in IN_AIR
    if phased and (point.spectrum or not point.period):
        return ["trigger.phase needs a regular motion; give trigger.rate"]
    problems = []
    if blows(rig, point):
        assert rig.fan is not None and point.speed is not None
        bounds = {"limits.speed": rig.limits.speed, "fan.top_speed": rig.fan.top_speed}
        problems += [
            f"it is past {key}, {top:g} m/s" for key, top in bounds.items() if point.speed > top
        ]
    return problems + (_motion_refusals(rig, point, timing) if axes_moved(rig, point) else [])


def _motion_refusals(rig: Rig, point: Point, timing: Timing) -> list[str]:
    if point.period and point.period < 16 * KNOT_INTERVAL:
        return [f"the axis cannot follow a period under {16 * KNOT_INTERVAL:g} s"]
    if timing.settle + point.duration + 2 * ramp_time(rig, point) > 12 * 3600:
        return ["a motion may last 12 hours at most"]
    if point.spectrum and point.duration < 10 * (point.period or 0):
        return ["an irregular sea needs a duration of 10 peak periods or more"]
    problems = []
    for axis in axes_moved(rig, point):
        problems += excesses(trajectory_of(rig, point, timing, axis), axis)
    if rig.flume and point.height and point.period:
        highest = breaking_height(point.period, rig.flume.depth)
        highest /= HIGHEST_WAVE if point.spectrum else 1
        if point.height > highest:
            problems.append(f"the wave would break: at most {highest:.3g} m at this period")
    return problems


def excesses(trajectory: Trajectory, axis: RigAxis) -> list[str]:
    """How a trajectory passes the limits of travel, speed and acceleration, knots and between."""
    limits, table = axis.limits, axis.limits_key
    fractions = np.array([0, 0.25, 0.5, 0.75, 1 - 1e-9])
    time = (np.arange(trajectory.position.size - 1)[:, None] + fractions).ravel() * KNOT_INTERVAL
    position, velocity, acceleration = trajectory.at(time)
    (lowest, highest), problems = limits.travel, []
    if not (lowest <= position.min() and position.max() <= highest):
        problems.append(
            f"it goes from {position.min():.3g} to {position.max():.3g} m, "
            f"past {table}.travel, {lowest:g} to {highest:g} m"
        )
    for key, series, limit, unit in (
        ("speed", velocity, limits.speed, "m/s"),
        ("acceleration", acceleration, limits.acceleration, "m/s²"),
    ):
        if not (peak := np.abs(series).max()) <= limit:
            problems.append(f"it reaches {peak:.3g} {unit}, past {table}.{key}, {limit:g} {unit}")
    return problems


def expected_duration(rig: Rig, point: Point, timing: Timing) -> float:
    """Roughly the seconds that a run takes, from its first sample to its last."""
    fixed = 2 * timing.tare + timing.settle + point.duration + timing.rest
    ramps = 2 * ramp_time(rig, point) + _SPARE if axes_moved(rig, point) else 0
    if blows(rig, point):
        assert rig.fan is not None
        return fixed + ramps + 13 * rig.fan.response
    return fixed + ramps + 2 * (point.speed or 0) * fixed / (GENTLE * rig.limits.speed)


def homing_speed(axis: RigAxis) -> float:
    """In m/s."""
    return min(axis.settings.homing_speed, GENTLE * axis.limits.speed)
