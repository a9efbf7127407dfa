"""What the carriage and the flume share: a wake that depends on the recent stroke."""

from collections import deque

import numpy as np

from ..analysis.fluids import Fluid
from .cylinders import SMOOTH_STROUHAL, Cylinder, oscillatory_coefficients
from .signals import Array, Wander

_MEMORY = 8.0  # s; longer than any period that these facilities make
_CL = 0.9


class OscillatingWake:
    """Drag, added mass and lift of a cylinder in flow that goes to and fro."""

    def __init__(self, fluid: Fluid, rate: float, rng: np.random.Generator) -> None:
        self._fluid, self._rate = fluid, rate
        self._history: deque[tuple[float, float, float, float]] = deque()
        self._time = self._phase = 0.0
        self._drag_scatter = Wander(0.015, 0.5, rate, rng)
        self._lift_scatter = Wander(0.3, 2.0, rate, rng)

    def forces(
        self, cylinder: Cylinder, excursion: Array, velocity: Array, squared: Array, swept: Array
    ) -> tuple[Array, Array]:
        """In-line force and lift in N, without the Froude–Krylov force or the body's own mass.

        `excursion` (m) and `velocity` (m/s) are of the fluid relative to the cylinder at the
        reference level. `squared` is ∫u|u| dz and `swept` is ∫du/dt dz over the wetted length.
        """
        count = excursion.size
        self._time += count / self._rate
        self._history.append((self._time, excursion.min(), excursion.max(), np.abs(velocity).max()))
        while self._history[0][0] < self._time - _MEMORY:
            self._history.popleft()
        state = self.truth(cylinder)
        width, density = state["delta"] * cylinder.diameter, self._fluid.density
        drag = density / 2 * width * state["cd"] * (1 + self._drag_scatter(count)) * squared
        added = density * np.pi / 4 * width**2 * state["ca"] * swept
        turns = np.cumsum(SMOOTH_STROUHAL * np.abs(velocity) / width) / self._rate
        phase = self._phase + 2 * np.pi * turns
        self._phase = float(phase[-1])
        shedding = np.clip(state["kc"] / 4 - 1, 0, 1)  # vortices leave only above KC 4
        cl = _CL * shedding * (1 + self._lift_scatter(count)) * np.sin(phase)
        return drag + added, density / 2 * width * cl * np.abs(squared)

    def truth(self, cylinder: Cylinder) -> dict[str, float]:
        """KC on the bare diameter, δ, and the coefficients on the effective diameter."""
        _, lows, highs, speeds = zip(*self._history, strict=True)
        kc = float(np.pi * (max(highs) - min(lows)) / cylinder.diameter)
        cd, ca = oscillatory_coefficients(kc)
        if cylinder.fixed_coefficients:
            cd, ca = cylinder.fixed_coefficients[0], cylinder.fixed_coefficients[1] - 1
        delta = cylinder.delta(max(speeds) * cylinder.diameter / self._fluid.viscosity)
        return {"kc": kc, "delta": delta, "cd": cd, "ca": ca, "cm": 1 + ca}
