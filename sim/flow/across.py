"""A cylinder that moves across a steady stream. The diameter, the density and the speed are 1.

The grid moves with the cylinder, which so feels a stream that veers.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .cases import Solution
from .grid import FlowError, Grid
from .solver import STEADY_NUDGE, Solver
from .wake import wake_of

_DISPLACED = math.pi / 4
_INTERVAL, _RAMP, _LEAD_IN = 0.025, 2.0, 80.0
_BUILD_UP = (15.0, 35.0)  # when a forced motion begins, and when it is whole
_LIGHTEST, _LONGEST = 1.0, 20_000.0


@dataclass(frozen=True)
class Forced:
    """y = A·sin(2πt/Vr)."""

    amplitude_ratio: float
    reduced_velocity: float

    def __post_init__(self) -> None:
        if not (0 < self.amplitude_ratio <= 2 and 2 <= self.reduced_velocity <= 30):
            raise FlowError(
                "it takes an amplitude ratio up to 2, and a reduced velocity of 2 to 30"
            )

    def acceleration(self, time: float, _position: float, _velocity: float, _lift: float) -> float:
        before, now, after = (self._position(time + step * _INTERVAL) for step in (-1, 0, 1))
        return (before - 2 * now + after) / _INTERVAL**2

    def _position(self, time: float) -> float:
        share = min(max((time - _BUILD_UP[0]) / (_BUILD_UP[1] - _BUILD_UP[0]), 0), 1)
        built = share**3 * (10 - 15 * share + 6 * share**2)
        return built * self.amplitude_ratio * math.sin(2 * math.pi * time / self.reduced_velocity)


@dataclass(frozen=True)
class Sprung:
    """`flow_speed` is U/(fn·D). That and the damping are in a vacuum."""

    mass_ratio: float
    damping_ratio: float
    flow_speed: float

    def __post_init__(self) -> None:
        if not (_LIGHTEST <= self.mass_ratio < 1e4 and 0 <= self.damping_ratio < 1):
            raise FlowError("it takes a mass ratio of 1 or more, and a damping ratio from 0 to 1")
        if not 2 <= self.flow_speed <= 100:
            raise FlowError("it takes a U/(fn·D) of 2 to 100")

    def acceleration(self, _time: float, position: float, velocity: float, lift: float) -> float:
        """The `lift` lacks the added mass, which joins the body's to keep this stable."""
        mass, omega = self.mass_ratio * _DISPLACED, 2 * math.pi / self.flow_speed
        held = mass * (omega**2 * position + 2 * self.damping_ratio * omega * velocity)
        return (lift - held) / (mass + _DISPLACED)


def solve_across(
    body: Forced | Sprung,
    reynolds: float,
    duration: float,
    resolution: float = 1.0,
    frames: int = 1,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Solution:
    """The forces are the fluid's on the moving cylinder. A lead-in of 80 is not kept."""
    if not 1 <= duration <= _LONGEST:
        raise FlowError(f"the duration must be from 1 to {_LONGEST:g}")
    grid = Grid.suited(reynolds, None, resolution)
    solver = Solver(grid, 1 / reynolds, STEADY_NUDGE)
    first, count = round(_LEAD_IN / _INTERVAL), round((_LEAD_IN + duration) / _INTERVAL)
    position = velocity = vortex = earlier = 0.0
    rows, wakes = [], {}
    for index in range(1, count + 1):
        middle = (index - 0.5) * _INTERVAL
        ahead = position + velocity * _INTERVAL / 2
        gain = _INTERVAL * body.acceleration(middle, ahead, velocity, 1.5 * vortex - 0.5 * earlier)

        def stream(
            share: float, index: int = index, start: float = velocity, gain: float = gain
        ) -> complex:
            built = min((index - 1 + share) * _INTERVAL / _RAMP, 1)
            return complex(math.sin(math.pi / 2 * built) ** 2, -(start + share * gain))

        force = solver.advance(_INTERVAL, stream)
        position, velocity = position + _INTERVAL * (velocity + gain / 2), velocity + gain
        earlier, vortex = vortex, force.imag + 2 * _DISPLACED * gain / _INTERVAL
        rows.append((position, force.real, vortex, gain / _INTERVAL))
        if (count - index) % 8 == 0 and count - index < 8 * frames and index >= first:
            wakes[(index - first) * _INTERVAL] = wake_of(grid, solver.vorticity, 1.0, True)
        progress(index, count)
    positions, drag, lift, acceleration = np.array(rows).T
    at_the_ends = np.append((acceleration[:-1] + acceleration[1:]) / 2, acceleration[-1])
    kept, time = slice(first - 1, None), _INTERVAL * np.arange(count - first + 1)
    lift = (lift - _DISPLACED * at_the_ends)[kept]
    return Solution(
        time, np.ones(time.size), drag[kept], lift, wakes, grid, solver.steps, positions[kept]
    )
