"""The log-polar grid that a flow needs. Lengths are in diameters."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

RADIUS = 0.5
MOST_REYNOLDS, _MOST_BETA, _LEAST_REYNOLDS = 1000.0, 2000.0, 5.0
_MOST_CELLS = 1_000_000
_ACROSS_LAYER = 8  # rings within the boundary layer


class FlowError(ValueError):
    """The flow cannot be solved; the message says why."""


class Diverged(FlowError):
    """The solution has run away."""


@dataclass(frozen=True)
class Grid:
    """Ring j, from 0 at the wall to `rings`, has the radius ½·exp(j·`spacing`)."""

    spokes: int
    rings: int
    spacing: float

    @classmethod
    def suited(cls, reynolds: float, beta: float | None = None, resolution: float = 1.0) -> Self:
        """For the peak Re, and the β of a flow that oscillates. `resolution` scales the points."""
        if problem := refusal(reynolds, beta):
            raise FlowError(problem)
        if not 0.5 <= resolution < math.inf:
            raise FlowError("a resolution under 0.5 cannot resolve the boundary layer")
        layer = max(reynolds, math.pi * (beta or 0)) ** -0.5
        spacing = min(layer / RADIUS / _ACROSS_LAYER, 0.04) / resolution
        reach = 50.0 if beta is None else min(max(10, 1.5 * reynolds / beta, 12 / beta**0.5), 50)
        spokes = 16 * math.ceil(max(4, 0.8 * math.sqrt(reynolds)) * resolution)
        grid = cls(spokes, math.ceil(math.log(reach / RADIUS) / spacing), spacing)
        if grid.spokes * grid.rings > _MOST_CELLS:
            raise FlowError(f"the grid would have over {_MOST_CELLS} cells; lower the resolution")
        return grid

    @property
    def radii(self) -> NDArray[np.floating]:
        return RADIUS * np.exp(self.spacing * np.arange(self.rings + 1))

    @property
    def angles(self) -> NDArray[np.floating]:
        """In rad, anticlockwise from +x."""
        return 2 * np.pi * np.arange(self.spokes) / self.spokes


def refusal(reynolds: float, beta: float | None) -> str:
    """Why no grid will do, or nothing."""
    if not reynolds <= MOST_REYNOLDS:
        return f"Re is {reynolds:.4g}, and the flow solver resolves up to {MOST_REYNOLDS:g}"
    if beta is not None and not 0.1 <= beta <= _MOST_BETA:
        return f"β is {beta:.4g}, and the flow solver resolves 0.1 to {_MOST_BETA:g}"
    if beta is None and not reynolds >= _LEAST_REYNOLDS:
        return (
            f"Re is {reynolds:.4g}; under {_LEAST_REYNOLDS:g} a steady flow is felt beyond the grid"
        )
    return ""
