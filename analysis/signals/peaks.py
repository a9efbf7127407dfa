"""The peaks of a spectrum that noise alone would not make."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .spectrum import Spectrum

_FALSE_ALARMS = 1e-3  # a spectrum
_LEAST_CONTRAST = 3.0
_MERGE = 0.12  # ripples this near a taller peak, as a share of frequency, belong to it
_FLANK_BINS = 12


@dataclass(frozen=True)
class Peak:
    """Frequency and full width at half height in Hz, and variance.

    `background` is the density on its higher side, and `floor` that beneath it.
    """

    frequency: float
    width: float
    power: float
    background: float
    floor: float = 0.0


def find_peaks(spectrum: Spectrum, lowest: float, highest: float) -> list[Peak]:
    """Significant peaks between two frequencies in Hz, the most powerful first."""
    from scipy.special import chdtri, fdtri

    density, dof = spectrum.density, spectrum.degrees_of_freedom
    bins = np.flatnonzero((spectrum.frequency >= lowest) & (spectrum.frequency <= highest))
    bins = bins[(bins >= 4) & (bins < density.size - 3)]
    # The lower quartile of a flank ignores another peak in it; this scales it to the mean.
    quartile_to_mean = dof / chdtri(dof, 0.75)
    # The background is itself estimated, from about a third as many independent bins.
    contrast = fdtri(dof, dof * _FLANK_BINS / 3, 1 - _FALSE_ALARMS / max(bins.size, 1))
    peaks = []
    for top in bins:
        reach = max(2, round(_MERGE * top))
        near = slice(top - reach, top + reach + 1)
        if density[top] < density[near].max():
            continue
        span = max(_FLANK_BINS, top // 2)
        below = density[max(1, top - reach - span) : top - reach]
        above = density[top + reach + 1 : top + reach + 1 + span]
        flanks = [float(np.quantile(flank, 0.25)) for flank in (below, above) if flank.size]
        background = float(max(flanks) * quartile_to_mean)
        if density[top] > max(contrast, _LEAST_CONTRAST) * background:
            floor = float(np.prod(flanks) ** (1 / len(flanks)) * quartile_to_mean)
            peaks.append(_describe(spectrum, int(top), density[near], background, floor))
    return sorted(peaks, key=lambda peak: -peak.power)


def _describe(spectrum: Spectrum, top: int, near: Array, background: float, floor: float) -> Peak:
    three = slice(top - 1, top + 2)
    return Peak(
        frequency=float(np.average(spectrum.frequency[three], weights=spectrum.density[three])),
        width=int(np.sum(near > spectrum.density[top] / 2)) * spectrum.resolution,
        power=float(np.clip(near - background, 0, None).sum()) * spectrum.resolution,
        background=background,
        floor=floor,
    )
