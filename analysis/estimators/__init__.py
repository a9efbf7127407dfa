"""Ways to get Morison's two coefficients from one record. Each is a function of a `Problem`."""

from collections.abc import Callable

from .four_term import four_term
from .fourier import fourier
from .harmonics import harmonics
from .least_squares import least_squares
from .maximum import maximum
from .moments import moments
from .peak_phase import peak_phase
from .problem import Estimate, Problem, Unsuitable
from .spectral import spectral
from .time_varying import time_varying
from .wave_by_wave import wave_by_wave
from .weighted import weighted

ESTIMATORS: dict[str, Callable[[Problem], Estimate]] = {
    "least-squares": least_squares,
    "weighted": weighted,
    "fourier": fourier,
    "maximum": maximum,
    "peak-phase": peak_phase,
    "time-varying": time_varying,
    "harmonics": harmonics,
    "four-term": four_term,
    "wave-by-wave": wave_by_wave,
    "moments": moments,
    "spectral": spectral,
}

__all__ = ["ESTIMATORS", "Estimate", "Problem", "Unsuitable"]
