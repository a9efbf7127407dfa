"""Sea states for design: one spectrum, or one of Ochi's families for the North Atlantic."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..checks import AnalysisError, Array, require_positive
from ..waves.linear_theory import GRAVITY
from ..waves.spectra import jonswap

SPECTRA = ("jonswap", "pierson-moskowitz", "bretschneider", "ochi-two", "ochi-six")
_PHILLIPS, _PIERSON = 0.0081, 0.74

# The thesis's Table 4-1: ωm = a·(b − ln Hs), and the weight. The most probable is first.
_TWO = (
    (0.079, 7.63, 0.25),
    (0.048, 8.75, 0.05),
    (0.054, 8.44, 0.05),
    (0.061, 8.07, 0.0875),
    (0.069, 7.77, 0.1875),
    (0.099, 6.87, 0.1875),
    (0.111, 6.67, 0.0875),
    (0.119, 6.65, 0.05),
    (0.134, 6.41, 0.05),
)
# Its Table 4-2. For swell, then wind sea: H/Hs; ωm as a·exp(−b·Hs); λ likewise.
_SIX = (
    ((0.84, 0.70, 0.046, 3.00, 0), (0.54, 1.15, 0.039, 1.54, 0.062)),
    ((0.95, 0.70, 0.046, 1.35, 0), (0.31, 1.50, 0.046, 2.48, 0.102)),
    ((0.65, 0.61, 0.039, 4.95, 0), (0.76, 0.94, 0.036, 2.48, 0.102)),
    ((0.84, 0.93, 0.056, 3.00, 0), (0.54, 1.50, 0.046, 2.77, 0.112)),
    ((0.84, 0.41, 0.016, 2.55, 0), (0.54, 0.88, 0.026, 1.82, 0.089)),
    ((0.90, 0.81, 0.052, 1.80, 0), (0.44, 1.60, 0.033, 2.95, 0.105)),
    ((0.77, 0.54, 0.039, 4.50, 0), (0.64, 0.61, 0.000, 1.95, 0.082)),
    ((0.73, 0.70, 0.046, 6.40, 0), (0.68, 0.99, 0.039, 1.78, 0.069)),
    ((0.92, 0.70, 0.046, 0.70, 0), (0.39, 1.37, 0.039, 1.78, 0.069)),
    ((0.84, 0.74, 0.052, 2.65, 0), (0.54, 1.30, 0.039, 3.90, 0.085)),
    ((0.84, 0.62, 0.039, 2.60, 0), (0.54, 1.03, 0.030, 0.53, 0.069)),
)
_HIGHEST = 20.0  # m; Ochi's data reach little further than 17


@dataclass(frozen=True)
class Sea:
    """`density` gives m²/Hz against Hz. `weight` is its share of a family."""

    hm0: float
    tp: float
    density: Callable[[Array], Array]
    weight: float = 1.0


def seas_of(
    spectrum: str = "jonswap",
    hm0: float | None = None,
    tp: float | None = None,
    *,
    gamma: float | None = None,
    wind: float | None = None,
) -> list[Sea]:
    """One sea, or a family with the most probable first. In m, s, and m/s at 19.5 m.

    `pierson-moskowitz` is fully developed, so either its `hm0` or the `wind` fixes it.
    """
    require_positive(hm0=hm0, tp=tp, wind=wind)
    if spectrum not in SPECTRA:
        raise AnalysisError(f"unknown spectrum {spectrum!r}; choose from {', '.join(SPECTRA)}")
    if gamma is not None and spectrum != "jonswap":
        raise AnalysisError("only the spectrum jonswap has a gamma")
    if wind is not None:
        if spectrum != "pierson-moskowitz" or hm0 or tp:
            raise AnalysisError("a wind gives the spectrum pierson-moskowitz, with its Hm0 and Tp")
        hm0 = 2 * math.sqrt(_PHILLIPS / _PIERSON) * wind**2 / GRAVITY
    if hm0 is None:
        raise AnalysisError("the sea needs its Hm0")
    if spectrum.startswith("ochi"):
        if tp is not None or hm0 > _HIGHEST:
            raise AnalysisError(f"Ochi's families take only Hm0, up to {_HIGHEST:g} m, and no Tp")
        return _ochi_two(hm0) if spectrum == "ochi-two" else _ochi_six(hm0)
    if tp is None and spectrum == "pierson-moskowitz":
        tp = 2 * math.pi / (3.2 * _PHILLIPS) ** 0.25 * math.sqrt(hm0 / GRAVITY)
    if tp is None:
        raise AnalysisError(f"the spectrum {spectrum} needs its Tp")
    peak = 1.0 if spectrum != "jonswap" else 3.3 if gamma is None else gamma
    return [Sea(hm0, tp, partial(jonswap, hm0=hm0, tp=tp, gamma=peak))]


def in_line_share(spreading: float | None) -> float:
    """The mean of cos²θ, for energy spread as cos^2s(θ/2); `spreading` is s."""
    require_positive(spreading=spreading)
    s = spreading
    return 1.0 if s is None else (1 + s * (s - 1) / ((s + 1) * (s + 2))) / 2


def _ochi_two(hm0: float) -> list[Sea]:
    periods = [(2 * math.pi / (a * (b - math.log(hm0))), weight) for a, b, weight in _TWO]
    return [Sea(hm0, tp, partial(jonswap, hm0=hm0, tp=tp, gamma=1), w) for tp, w in periods]


def _ochi_six(hm0: float) -> list[Sea]:
    seas = []
    for index, member in enumerate(_SIX):
        parts = [
            (share * hm0, 2 * math.pi / (a * math.exp(-b * hm0)), c * math.exp(-d * hm0))
            for share, a, b, c, d in member
        ]
        seas.append(Sea(hm0, parts[0][1], partial(_two_peaks, parts), 0.05 if index else 0.5))
    return seas


def _two_peaks(parts: list[tuple[float, float, float]], frequency: Array) -> Array:
    density = np.zeros(np.shape(frequency))
    for height, period, shape in parts:
        ratio = np.maximum(frequency * period, 0.05)
        power = (shape + 0.25) / ratio**4
        density += (
            height**2 * period / (4 * math.gamma(shape) * ratio) * power**shape * np.exp(-power)
        )
    return density
