"""The wind's speed, from a run's pitot."""

import numpy as np
from numpy.typing import ArrayLike

from ...analysis import AnalysisError
from .run import Array, Run, Setup


def pitot_pressure(run: Run, window: tuple[float, float]) -> Array:
    """Each tared pitot reading or sample, in Pa, within the window."""
    if "pitot" in run.readings:
        time, pressure = run.reading("pitot")
        return pressure[(time >= window[0]) & (time <= window[1])]
    if run.units.get("pitot") != "Pa":
        raise AnalysisError("the run has no calibration that gives pitot in Pa")
    return run.signal("pitot", run.between(*window))


def speed_from(pressure: ArrayLike, setup: Setup) -> Array:
    """Bernoulli's speed in m/s for a tared pitot pressure in Pa. The sign is kept."""
    return np.sign(pressure) * np.sqrt(2 * setup.tunnel_factor * np.abs(pressure) / setup.density)
