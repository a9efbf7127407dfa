"""The implicit part of a step: for each Fourier mode, diffusion and the stream function.

Arrays have a row a mode and a column a ring, from the wall out. With ξ = ln 2r, the equations are
r²·(c·ω − source) = ν·(ω_ξξ − n²ω) and ψ_ξξ − n²ψ = −r²ω. Here ψ leaves out the potential flow.
"""

import numpy as np
from scipy.linalg import lapack

from ..signals import Array
from .grid import RADIUS, Grid


class _Tridiagonal:
    """One symmetric system for each mode, with −1 beside the diagonal, solved as one."""

    def __init__(self, diagonal: Array) -> None:
        beside = np.full(diagonal.shape, -1, complex)
        beside[:, -1] = 0
        self._factors = lapack.zpttrf(diagonal.ravel(), beside.ravel()[:-1])[:2]  # pyright: ignore[reportAttributeAccessIssue]

    def solve(self, right: np.ndarray) -> np.ndarray:
        """`right` is overwritten."""
        found = lapack.zpttrs(*self._factors, right.reshape(-1, 1), overwrite_b=True)[0]  # pyright: ignore[reportAttributeAccessIssue]
        return found.reshape(right.shape)


class Radial:
    def __init__(self, grid: Grid, viscosity: float) -> None:
        self._grid, self._viscosity = grid, viscosity
        self._areas = (grid.spacing * grid.radii[1:]) ** 2
        bend = 2 + (grid.spacing * np.arange(grid.spokes // 2 + 1)) ** 2
        self._laplacian = np.tile(bend[:, None], grid.rings)
        # Beyond the grid each mode of ψ dies away as in potential flow, so there is no blockage.
        open_ended = self._laplacian.copy()
        open_ended[:, -1] -= bend / 2 - np.sqrt(bend**2 / 4 - 1)
        self._poisson = _Tridiagonal(open_ended)
        self._weight = 0.0

    def solve(
        self, weight: float, source: np.ndarray, flow: complex
    ) -> tuple[np.ndarray, np.ndarray]:
        """ω and ψ. `weight` is c, the `source` lacks the wall's column, and `flow` is U + iV."""
        if abs(weight - self._weight) > 1e-9 * weight:
            self._prepare(weight)
        inner = self._diffusion.solve(source * (self._areas / self._viscosity))
        stream = self._poisson.solve(inner * self._areas)
        slip = self._slip(0, inner, stream)
        slip[1] -= self._grid.spacing * RADIUS * 1j * flow.conjugate()
        wall = (-slip / self._unit_slip)[:, None]
        vorticity, whole = wall * self._unit[0], wall * self._unit[1]
        vorticity[:, 1:] += inner
        whole[:, 1:] += stream
        # A circulation is free, so the mean mode is brought to rest at the wall by that.
        whole[0] -= np.arange(whole.shape[1]) * (whole[0, 1] + self._half_cell * vorticity[0, 0])
        return vorticity, whole

    @property
    def _half_cell(self) -> float:
        return (self._grid.spacing * RADIUS) ** 2 / 2

    def _prepare(self, weight: float) -> None:
        """Find what a unit of vorticity at the wall does, so that no slip can be met exactly."""
        diagonal = self._laplacian + weight / self._viscosity * self._areas
        diagonal[:, -1] -= 1
        self._weight, self._diffusion = weight, _Tridiagonal(diagonal)
        push = np.zeros(diagonal.shape, complex)
        push[:, 0] = 1
        inner = self._diffusion.solve(push)
        inner[np.abs(inner) < 1e-100] = 0  # subnormal numbers are slow
        stream = self._poisson.solve(inner * self._areas)
        self._unit_slip = self._slip(1, inner, stream)
        self._unit = np.insert(inner, 0, 1, axis=1), np.insert(stream, 0, 0, axis=1)

    def _slip(self, wall: float, inner: np.ndarray, stream: np.ndarray) -> np.ndarray:
        """What must vanish. For the mean mode it is ∂ω/∂ξ, so that the pressure has one value."""
        slip = stream[:, 0] + self._half_cell * wall
        slip[0] = 3 * wall - 4 * inner[0, 0] + inner[0, 1]
        return slip
