"""The tunnel and the carriage with the flow solver for their physics."""

import numpy as np

from ..analysis.fluids import Fluid
from ..drivers.trajectory import hermite
from .cylinders import Cylinder
from .flow.grid import Grid
from .flow.solver import STEADY_NUDGE, Solver
from .flow.wake import Wake, wake_of
from .motors import AxisMotor, FanMotor
from .signals import Array
from .tunnel import MeanWind

_STILL = 0.01  # Re, under which the flow is dropped, and the next one starts afresh
_CALM = 1.0  # s of that


class SolvedFlow:
    """A smooth cylinder of the effective diameter. The solver's unit of time is D²/ν."""

    def __init__(self, fluid: Fluid, grid: Grid, rate: float) -> None:
        self._fluid, self._grid, self._rate = fluid, grid, rate
        self._solver: Solver | None = None
        self._last, self._calm = (0.0, 0.0), 0
        self._range = (0.0, 0.0)  # of Re, with its sign

    def forces(self, cylinder: Cylinder, speed: Array, acceleration: Array) -> np.ndarray:
        """In-line force + i·lift in N, were the cylinder fixed in this stream."""
        width, viscosity = cylinder.diameter * cylinder.delta(0), self._fluid.viscosity
        span, found = viscosity / (width**2 * self._rate), np.zeros(speed.size, complex)
        states = zip(speed * width / viscosity, acceleration * width**3 / viscosity**2, strict=True)
        for index, state in enumerate(states):
            self._calm = self._calm + 1 if abs(state[0]) < _STILL else 0
            if self._solver is None and not self._calm:
                self._solver, self._range = Solver(self._grid, 1.0, STEADY_NUDGE), (0.0, 0.0)
            elif self._calm > _CALM * self._rate:
                self._solver = None
            if self._solver is not None:
                ends = self._last, state
                found[index] = self._solver.advance(
                    span, lambda at, ends=ends: float(hermite(at, span, *ends)[0])
                )
                self._range = min(self._range[0], state[0]), max(self._range[1], state[0])
            self._last = state
        return found * self._fluid.density * viscosity**2 / width * cylinder.length

    def wake(self) -> Wake | None:
        """Safe from any thread."""
        solver, (back, forth) = self._solver, self._range
        if solver is None or not (peak := max(-back, forth)):
            return None
        return wake_of(
            self._grid, solver.vorticity, peak, min(-back, forth) < 0.1 * peak, back + forth
        )

    def truth(self, _cylinder: Cylinder) -> dict[str, float]:
        """No coefficient is put in, so none is known."""
        return {}


class SolvedTunnel(SolvedFlow):
    """As `Tunnel`, with no turbulence."""

    def __init__(self, fluid: Fluid, fan: FanMotor, grid: Grid, rate: float) -> None:
        super().__init__(fluid, grid, rate)
        self._wind, self._speed = MeanWind(fan, rate), 0.0

    def advance(self, cylinder: Cylinder, count: int) -> dict[str, Array]:
        wind = self._wind(count)
        force = self.forces(cylinder, wind, np.diff(wind, prepend=self._speed) * self._rate)
        self._speed = float(wind[-1])
        pitot = self._fluid.density / 2 * wind**2
        return {"drag": np.real(force), "lift": np.imag(force), "pitot": pitot}


class SolvedCarriage(SolvedFlow):
    """As `Carriage`."""

    def __init__(self, fluid: Fluid, axis: AxisMotor, grid: Grid, rate: float) -> None:
        super().__init__(fluid, grid, rate)
        self._axis = axis

    def advance(self, cylinder: Cylinder, count: int) -> dict[str, Array]:
        x, v, a = self._axis.advance(count, self._rate)
        force = np.zeros(count, complex)
        if cylinder.submerged:
            # Still water has no pressure gradient, so the Froude–Krylov force is taken out.
            volume = np.pi / 4 * (cylinder.diameter * cylinder.delta(0)) ** 2 * cylinder.length
            force = self.forces(cylinder, -v, -a) + self._fluid.density * volume * a
        return {"drag": np.real(force) - cylinder.mass * a, "lift": np.imag(force), "position": x}
