"""Smooth motions of an axis, as knots joined by cubics."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.floating]
_Values = TypeVar("_Values", float, Array)

# A whole, even number of samples on a controller that counts 1024 a second.
KNOT_INTERVAL = 1 / 64


@dataclass(frozen=True)
class Trajectory:
    """Positions (m) and velocities (m/s) at knots `KNOT_INTERVAL` apart, from rest to rest."""

    position: Array
    velocity: Array

    @property
    def duration(self) -> float:
        """In seconds."""
        return (self.position.size - 1) * KNOT_INTERVAL

    def at(self, time: ArrayLike) -> tuple[Array, Array, Array]:
        """Position, velocity and acceleration at times in seconds from the start."""
        knots = np.asarray(time, dtype=np.float64) / KNOT_INTERVAL
        index = np.clip(knots.astype(int), 0, self.position.size - 2)
        x, v, a = hermite(
            np.clip(knots - index, 0, 1),
            KNOT_INTERVAL,
            (self.position[index], self.velocity[index]),
            (self.position[index + 1], self.velocity[index + 1]),
        )
        return x, v, np.where((knots < 0) | (knots > self.position.size - 1), 0.0, a)


def hermite(
    fraction: _Values,
    span: float | _Values,
    start: tuple[_Values, _Values],
    end: tuple[_Values, _Values],
) -> tuple[_Values, _Values, _Values]:
    """Position, velocity and acceleration along the cubic between two (position, velocity)."""
    (x0, v0), (x1, v1) = start, end
    square = 3 * (x1 - x0) - span * (2 * v0 + v1)
    cube = span * (v0 + v1) - 2 * (x1 - x0)
    return (
        x0 + fraction * (span * v0 + fraction * (square + fraction * cube)),
        v0 + fraction * (2 * square + 3 * fraction * cube) / span,
        (2 * square + 6 * fraction * cube) / span**2,
    )


def shaped(position: Callable[[Array], Array], duration: float, ramp: float) -> Trajectory:
    """Any motion about zero, `position(t)`, faded in and out over `ramp` s around `duration` s."""
    total = duration + 2 * ramp
    return _sampled(lambda t: position(t) * _rise(t / ramp) * _rise((total - t) / ramp), total)


def sinusoid(amplitude: float, period: float, duration: float, ramp: float) -> Trajectory:
    """An oscillation about zero at full `amplitude` (m) for `duration` s, between two ramps."""
    return shaped(lambda time: amplitude * np.sin(2 * np.pi * time / period), duration, ramp)


def tow(start: float, speed: float, duration: float, ramp: float) -> Trajectory:
    """From `start` (m), hold `speed` (m/s, signed) for `duration` s, between two ramps."""

    def run_up(time: Array) -> Array:  # the integral of `_rise`
        s = np.clip(time / ramp, 0, 1)
        return ramp * s**4 * (2.5 - 3 * s + s**2) + np.maximum(time - ramp, 0)

    return _sampled(
        lambda time: start + speed * (run_up(time) - run_up(time - ramp - duration)),
        duration + 2 * ramp,
    )


def move(start: float, end: float, speed: float, acceleration: float) -> Trajectory:
    """From one position to another (m), within a `speed` (m/s) and an `acceleration` (m/s²)."""
    distance = abs(end - start)
    # `_rise` peaks at 1.875 times its mean slope, and at 5.78 in its second derivative.
    duration = max(1.9 * distance / speed, math.sqrt(5.9 * distance / acceleration), 0.25)
    return _sampled(lambda time: start + (end - start) * _rise(time / duration), duration)


def _rise(fraction: Array) -> Array:
    """From 0 to 1 with no step in slope or curvature."""
    s = np.clip(fraction, 0, 1)
    return s**3 * (10 - 15 * s + 6 * s**2)


def _sampled(position: Callable[[Array], Array], duration: float) -> Trajectory:
    time = KNOT_INTERVAL * np.arange(math.ceil(duration / KNOT_INTERVAL) + 1.0, dtype=np.float64)
    step = 1e-5
    velocity = (position(time + step) - position(time - step)) / (2 * step)
    velocity[[0, -1]] = 0
    return Trajectory(position(time), velocity)
