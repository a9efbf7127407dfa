"""A cylinder across a wind tunnel like the thesis's."""

import numpy as np

from ..analysis.fluids import Fluid
from .cylinders import SMOOTH_STROUHAL, Cylinder
from .motors import FanMotor
from .signals import Array, Wander, lag

TOP_SPEED = 16.4  # m/s with the fan at full speed
_AIR_LAG = 1.5  # s
_TURBULENCE = 0.006
_CD, _CL_RMS, _CD_RIPPLE = 1.2, 0.35, 0.04  # on the effective diameter
_LINE_WIDTH = 0.002  # of the shedding frequency
_LOCK_IN = 0.08  # the wake is captured this near the natural frequency


class MeanWind:
    """The wind in m/s, which lags the fan."""

    def __init__(self, fan: FanMotor, rate: float) -> None:
        self._fan, self._rate, self._air = fan, rate, lag(_AIR_LAG, rate)

    def __call__(self, count: int) -> Array:
        # Losses matter more at low speed, so the wind is not proportional to the fan.
        return self._air(TOP_SPEED * self._fan.advance(count, self._rate) ** 1.04)


class Tunnel:
    """Gives `drag` and `lift` in N, and the `pitot` pressure in Pa."""

    def __init__(
        self,
        fluid: Fluid,
        fan: FanMotor,
        natural_frequency: float,
        rate: float,
        rng: np.random.Generator,
        random_lift: bool = False,
    ) -> None:
        self._fluid, self._natural, self._rate = fluid, natural_frequency, rate
        self._rng, self._wind = rng, MeanWind(fan, rate)
        self._gust = Wander(_TURBULENCE, 0.05, rate, rng)
        self._swirl = Wander(3 * _TURBULENCE, 0.01, rate, rng)
        self._strength = Wander(0.25, 0.7, rate, rng)
        self._parts = [Wander(1, 0.7, rate, rng) for _ in range(2 * random_lift)]
        self._phase = 0.0
        self._speed = 0.0

    def advance(self, cylinder: Cylinder, count: int) -> dict[str, Array]:
        mean = self._wind(count)
        self._speed = float(mean[-1])
        wind = mean * (1 + self._gust(count))
        width = cylinder.diameter * self._delta(cylinder)
        frequency = SMOOTH_STROUHAL * wind / width
        frequency[np.abs(frequency / self._natural - 1) < _LOCK_IN] = self._natural
        step = 2 * np.pi * frequency / self._rate
        slip = np.sqrt(_LINE_WIDTH * step) * self._rng.standard_normal(count)
        phase = self._phase + np.cumsum(step + slip)
        self._phase = float(phase[-1] % (2 * np.pi))
        strength = np.sqrt(2 / (1 + 0.25**2)) * (1 + self._strength(count))
        if self._parts:
            envelope = self._parts[0](count) + 1j * self._parts[1](count)
            strength, phase = np.abs(envelope), phase + np.angle(envelope)
        pressure = self._fluid.density / 2 * wind**2
        force = pressure * width * cylinder.length
        return {
            "drag": force * (_CD + _CD_RIPPLE * strength * np.sin(2 * phase)),
            "lift": force * (_CL_RMS * strength * np.sin(phase) + _CD * self._swirl(count)),
            "pitot": pressure,
        }

    def truth(self, cylinder: Cylinder) -> dict[str, float]:
        """What a perfect reduction would find now."""
        delta = self._delta(cylinder)
        return {
            "speed": self._speed,
            "delta": delta,
            "strouhal": SMOOTH_STROUHAL / delta,
            "cd": _CD * delta,
            "cl_rms": _CL_RMS * delta,
        }

    def _delta(self, cylinder: Cylinder) -> float:
        return cylinder.delta(self._speed * cylinder.diameter / self._fluid.viscosity)
