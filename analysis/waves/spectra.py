"""Standard wave spectra, in m²/Hz against Hz."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import AnalysisError, Array, require_positive


def jonswap(frequency: ArrayLike, hm0: float, tp: float, gamma: float = 3.3) -> Array:
    """A sea of significant height `hm0` (m) and peak period `tp` (s).

    With `gamma` 1 it has the shape of Pierson and Moskowitz, and is Bretschneider's spectrum.
    """
    require_positive(hm0=hm0, tp=tp)
    if not 1 <= gamma <= 20:
        raise AnalysisError(f"gamma must be from 1 to 20, not {gamma:g}")

    def shape(ratio: Array) -> Array:
        ratio = np.maximum(ratio, 0.05)
        peak = np.exp(-((ratio - 1) ** 2) / (2 * np.where(ratio < 1, 0.07, 0.09) ** 2))
        return ratio**-5 * np.exp(-1.25 * ratio**-4) * gamma**peak

    grid = np.geomspace(0.3, 200, 4000)
    area = np.trapezoid(shape(grid), grid)
    return hm0**2 / 16 * tp * shape(np.asarray(frequency, dtype=np.float64) * tp) / area
