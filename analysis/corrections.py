"""Optional corrections. Each is recorded in the result's `corrections`."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .checks import AnalysisError, Array, require_positive
from .result import Quantity, Result

_USUAL_CD = 1.2
_GREATEST_BLOCKAGE = 0.25
# The power of the speed in each quantity.
_SPEED_POWERS = {
    "speed": 1,
    "reynolds": 1,
    "strouhal": -1,
    "delta": 1,
    "cd": -2,
    "cl_rms": -2,
    "cd_effective": -3,
}


def unblocked(result: Result, diameter: float, width: float) -> Result:
    """Allen and Vincenti's correction for walls `width` m apart, across a cylinder that spans them.

    The speed rises by Cd·D/(4·width) for the wake and 0.82·(δD/width)² for the body.
    """
    require_positive(width=width)
    delta = result["delta"].value if "delta" in result else 1.0
    if (share := delta * diameter / width) > _GREATEST_BLOCKAGE:
        raise AnalysisError(f"the cylinder blocks {share:.0%} of the section: too much to correct")
    cd = result["cd"].value if "cd" in result else _USUAL_CD * delta
    factor, found = 1 + cd * diameter / (4 * width) + 0.82 * share**2, dict(result.quantities)
    for name in _SPEED_POWERS.keys() & found.keys():
        # The wake's own pressure gradient also adds to the measured drag.
        scale = factor ** _SPEED_POWERS[name] * (1 - 0.82 * share**2 * name.startswith("cd"))
        old = found[name]
        found[name] = Quantity(scale * old.value, old.u95 and scale * old.u95, old.unit)
    return recorded(replace(result, quantities=found), f"blockage: speed × {factor:.4f}")


def dynamic_stiffness(ratio: ArrayLike, damping: float) -> np.ndarray:
    """The true force over that read, as a complex number. `ratio` is frequency over the natural."""
    ratio = np.asarray(ratio)
    return 1 - ratio**2 + 2j * damping * ratio


def deamplified(force: Array, rate: float, natural_frequency: float, damping: float) -> Array:
    """The force without the gain of the balance's resonance. Nothing is ever amplified.

    Its phase is left alone: below resonance it is a plain lag, which a run in air measures.
    """
    require_positive(natural_frequency=natural_frequency)
    reach = min(force.size - 1, round(20 * rate / natural_frequency))
    padded = np.pad(force, reach, "reflect", reflect_type="odd")
    ratio = np.fft.rfftfreq(padded.size, 1 / rate) / natural_frequency
    gain = np.minimum(np.abs(dynamic_stiffness(ratio, damping)), 1)
    return np.fft.irfft(np.fft.rfft(padded) * gain, padded.size)[reach : reach + force.size]


def recorded(result: Result, correction: str) -> Result:
    return result.extended(corrections=[*result.details.get("corrections", ()), correction])
