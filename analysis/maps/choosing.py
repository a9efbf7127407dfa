"""Which runs would teach a surface most for their time."""

import numpy as np
from numpy.typing import ArrayLike

from .surface import Surface


def most_worth_running(
    surface: Surface,
    candidates: ArrayLike,
    count: int,
    costs: ArrayLike = 1.0,
    contour: float | None = None,
) -> list[int]:
    """Rows of `candidates`, the best first. Each is chosen as if those before it had been run.

    A run's worth is the information that it gives, over its cost. With a `contour`, that is weighed
    by how likely the surface is to have that value there.
    """
    places = surface.scaled(candidates)
    variance, taken = surface.unexplained(places)
    noise = max(surface.scatter / surface.size**2, 1e-6)
    offset = 0 if contour is None else (surface.at(candidates)[0] - contour) / surface.size
    chosen: list[int] = []
    for _ in range(min(count, len(places))):
        worth = np.log(np.log1p(variance / noise + 1e-12) / np.asarray(costs))
        worth -= offset**2 / (2 * (variance + noise))
        worth[chosen] = -np.inf
        chosen.append(best := int(np.argmax(worth)))
        shared = surface.process.kernel_.k1(places, places[[best]])[:, 0] - taken.T @ taken[:, best]
        taken = np.vstack([taken, shared / np.sqrt(variance[best] + noise)])
        variance = np.maximum(variance - taken[-1] ** 2, 0)
    return chosen
