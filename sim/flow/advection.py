"""The explicit part of a step: vorticity carried by the flow, by third-order upwind differences.

Arrays have a row a spoke and a column a ring. The work is done on flat, padded arrays in single
precision, which halves its time.
"""

import numpy as np

from ..signals import Array
from .grid import RADIUS, Grid

_PAD = 2


class Advection:
    def __init__(self, grid: Grid) -> None:
        self._width = width = grid.rings + 1 + 2 * _PAD
        self._vorticity, self._stream = np.zeros((2, grid.spokes + 2 * _PAD, width), np.float32)
        self._body = slice(_PAD * width, (_PAD + grid.spokes) * width)
        radii, turn = grid.radii, np.exp(1j * grid.angles)
        scale = 1 / (12 * radii**2 * grid.spacing * grid.angles[1])
        scale[0] = 0
        self._scale = np.tile(np.pad(scale, _PAD), grid.spokes).astype(np.float32)
        potential = np.outer(turn, radii - RADIUS**2 / radii)
        self._along, self._across = (
            own.astype(np.float32) for own in (np.imag(potential), -np.real(potential))
        )

    def __call__(self, vorticity: Array, stream: Array, flow: complex) -> tuple[Array, float]:
        """u·∇ω off the wall, and the most cells that the fluid crosses in a unit of time."""
        own, whole = self._vorticity, self._stream
        own[_PAD:-_PAD, _PAD:-_PAD] = vorticity
        whole[_PAD:-_PAD, _PAD:-_PAD] = stream + flow.real * self._along + flow.imag * self._across
        for field in (own, whole):
            field[:, 1] = 4 * (field[:, 2] + field[:, 4]) - 6 * field[:, 3] - field[:, 5]
            field[:_PAD], field[-_PAD:] = field[-2 * _PAD : -_PAD], field[_PAD : 2 * _PAD]
        for column in (-2, -1):
            whole[:, column] = 2 * whole[:, column - 1] - whole[:, column - 2]
        outward = self._slope(whole, self._width) * self._scale
        onward = self._slope(whole, 1) * -self._scale
        # Vorticity leaves the grid freely, and none comes in.
        leaving = outward[self._width - 3 :: self._width] > 0
        own[_PAD:-_PAD, -_PAD:] = (vorticity[:, -1] * leaving)[:, None]
        sizes = np.abs(outward), np.abs(onward)
        carried = outward * self._slope(own, 1) + sizes[0] * self._roughness(own, 1)
        carried += onward * self._slope(own, self._width) + sizes[1] * self._roughness(
            own, self._width
        )
        return carried.reshape(-1, self._width)[:, _PAD + 1 : -_PAD] / 12, float(
            (sizes[0] + sizes[1]).max()
        )

    def _moved(self, field: Array, by: int) -> Array:
        return field.ravel()[self._body.start + by : self._body.stop + by]

    def _slope(self, field: Array, stride: int) -> Array:
        """Twelve times the change from one point to the next, to fourth order."""
        near = self._moved(field, stride) - self._moved(field, -stride)
        near *= 8
        near -= self._moved(field, 2 * stride)
        near += self._moved(field, -2 * stride)
        return near

    def _roughness(self, field: Array, stride: int) -> Array:
        """The fourth difference."""
        found = self._moved(field, stride) + self._moved(field, -stride)
        found *= -4
        found += 6 * self._moved(field, 0)
        found += self._moved(field, 2 * stride)
        found += self._moved(field, -2 * stride)
        return found
