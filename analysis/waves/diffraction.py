"""MacCamy and Fuchs's linear solution for a pile that stands on the bed and pierces the surface."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array


def maccamy_fuchs(ka: ArrayLike) -> tuple[Array, Array]:
    """Cm, and the lag in rad of the force behind the acceleration; ka is πD/L."""
    from scipy.special import jvp, yvp

    ka = np.asarray(ka, dtype=np.float64)
    first, second = np.asarray(jvp(1, ka)), np.asarray(yvp(1, ka))
    return 4 / (np.pi * ka**2 * np.hypot(first, second)), np.arctan2(first, second)
