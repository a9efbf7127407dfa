"""A cylinder moved through still water."""

import numpy as np

from ..analysis.fluids import Fluid
from .cylinders import Cylinder
from .motors import AxisMotor
from .signals import Array
from .wake import OscillatingWake


class Carriage:
    """Gives `drag` and `lift` in N, as the balance feels them, and `position` in m."""

    def __init__(
        self, fluid: Fluid, axis: AxisMotor, rate: float, rng: np.random.Generator
    ) -> None:
        self._axis, self._rate = axis, rate
        self._wake = OscillatingWake(fluid, rate, rng)
        self.truth = self._wake.truth

    def advance(self, cylinder: Cylinder, count: int) -> dict[str, Array]:
        x, v, a = self._axis.advance(count, self._rate)
        length, wet = cylinder.length, cylinder.submerged
        drag, lift = self._wake.forces(cylinder, -x, -v, -length * v * np.abs(v), -length * a)
        return {"drag": wet * drag - cylinder.mass * a, "lift": wet * lift, "position": x}
