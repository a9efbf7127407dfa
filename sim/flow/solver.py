"""Step the flow in time. The diameter and the density are 1."""

import math
from collections import deque
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from ..signals import Array
from .advection import Advection
from .grid import RADIUS, Diverged, Grid
from .radial import Radial

STEADY_NUDGE, OSCILLATING_NUDGE = 0.3, 0.02
_COURANT = 0.45
_ORDER = 3
_RUNAWAY = 60.0  # times the cells that the stream itself would cross
_NUDGED = (1.0, 4.0)  # diameters of travel


class _Past(NamedTuple):
    """After a `step`: the modes of ω and of u·∇ω off the wall, and ω's first mode on it."""

    step: float
    vorticity: np.ndarray
    carried: np.ndarray
    wall: complex = 0j


class Solver:
    """The fluid starts at rest. `vorticity` has a row a spoke and a column a ring.

    A flow that is exactly symmetric never sheds, so early on the stream veers by `nudge` rad.
    """

    def __init__(self, grid: Grid, viscosity: float, nudge: float) -> None:
        self.grid, self._viscosity, self._nudge = grid, viscosity, nudge
        self._radial, self._advection = Radial(grid, viscosity), Advection(grid)
        self.vorticity: Array = np.zeros((grid.spokes, grid.rings + 1), np.float32)
        still = np.zeros((grid.spokes // 2 + 1, grid.rings), complex)
        self._past = deque([_Past(0.0, still, still)], maxlen=_ORDER)
        self._crossing = self._travel = self._fastest = 0.0
        self.steps, self._each = 0, 1

    def advance(self, span: float, speed: Callable[[float], complex]) -> complex:
        """Go on by `span`, and return the in-line force + i·lift on a unit length.

        `speed` gives the stream, U + iV, at a fraction of the span, which must be short enough to
        follow it. It is cut into as many steps as stability needs.
        """
        stream = abs(speed(1.0)) / (RADIUS * self.grid.angles[1])
        self._fastest, force = max(self._fastest, stream), 0j
        if not self._fastest:
            return force
        needed = span * max(self._crossing, stream) / _COURANT
        if needed > self._each:
            self._each = math.ceil(1.05 * needed)
        elif needed < 0.85 * (fewer := max(math.floor(0.9 * self._each), 1)):
            self._each = fewer
        for index in range(1, self._each + 1):
            force = self._step(span / self._each, speed(index / self._each))
            if not self._crossing < _RUNAWAY * self._fastest:
                raise Diverged("the solution diverged; raise the resolution, or smooth the flow")
        return force

    def _step(self, step: float, speed: complex) -> complex:
        self._travel += abs(speed) * step
        share = min(max((self._travel - _NUDGED[0]) / (_NUDGED[1] - _NUDGED[0]), 0), 1)
        flow = speed * complex(1, self._nudge * math.sin(math.pi * share) ** 2)
        weight, of_past, of_carried = _weights((step, *(past.step for past in self._past))[:-1])
        source = sum(
            a * past.vorticity - b * past.carried
            for past, a, b in zip(self._past, of_past, of_carried, strict=True)
        )
        vorticity, stream = self._radial.solve(weight, np.asarray(source), flow)
        fields = [_on_spokes(modes) for modes in (vorticity, stream)]
        carried, self._crossing = self._advection(fields[0], fields[1], flow)
        (wall, above), spacing = vorticity[1, :2], self.grid.spacing
        change = weight * wall - sum(a * p.wall for p, a in zip(self._past, of_past, strict=True))
        modes = np.asarray(fft.rfft(carried, axis=0, norm="forward"))
        self._past.appendleft(_Past(step, vorticity[:, 1:], modes, wall))
        self.vorticity, self.steps = fields[0], self.steps + 1
        # Friction comes from ω at the wall. Pressure, with Froude and Krylov's, comes from ∂ω/∂ξ,
        # which the balance of vorticity in the half cell on the wall gives.
        slope = (above - wall) / spacing - spacing / 2 * (
            RADIUS**2 * change / self._viscosity + wall
        )
        return complex(2j * np.pi * self._viscosity * RADIUS * np.conj(wall - slope))


def _on_spokes(modes: np.ndarray) -> Array:
    return np.asarray(fft.irfft(modes.astype(np.complex64), axis=0, norm="forward"))


@lru_cache(maxsize=64)
def _weights(steps: tuple[float, ...]) -> tuple[float, list[float], list[float]]:
    """Backward differences and extrapolation over these steps, the newest first."""
    ages = np.cumsum([0, *steps]) / steps[0]
    powers = np.vander(-ages, increasing=True).T
    slope = np.linalg.solve(powers, np.eye(ages.size)[1]) / steps[0]
    onward = np.linalg.solve(powers[:-1, 1:], np.eye(ages.size - 1)[0])
    return float(slope[0]), (-slope[1:]).tolist(), onward.tolist()
