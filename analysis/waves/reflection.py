"""Incident and reflected waves, from three or more gauges along the flume."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..checks import AnalysisError, Array, as_series, require_positive
from ..result import Caution, Quantity, Result
from ..signals.frequency_error import taper
from ..signals.sinusoid import fit_sinusoid, period_of
from ..signals.spectrum import hann
from .linear_theory import wavenumber
from .seiche import parted

_BAND = (0.4, 3.0)  # multiples of the waves' frequency
_BLOCKS = 10
_SEPARABLE = 0.1  # 1 − |mean of exp(2ikx)|², which is zero at spacings of half a wavelength


def separate_reflection(
    elevations: Sequence[ArrayLike], positions: Sequence[float], rate: float, *, depth: float
) -> Result:
    """Mansard and Funke's least squares at each frequency. `positions` are in m along +x.

    `reflection` is the reflected over the incident height.
    """
    require_positive(rate=rate, depth=depth)
    if len(elevations) != len(positions) or len(set(positions)) < 3:
        raise AnalysisError("it takes three or more gauges, each with a position of its own")
    records = np.array([parted(as_series(own, "the elevation"), rate).waves for own in elevations])
    records -= records.mean(axis=1, keepdims=True)
    size, strongest = records.shape[1], records[np.argmax(records.std(axis=1))]
    peak = 1 / period_of(strongest, rate, "the elevation")
    line = fit_sinusoid(strongest, rate, peak)
    if regular := line.explained > 0.8:  # one frequency, which lies between the bins
        frequency, window = np.array([line.frequency.value]), hann(size)
        turns = np.exp(-2j * np.pi * frequency[0] * np.arange(size) / rate)
        amplitudes = 2 * (records @ (window * turns))[:, None] / window.sum()
    else:
        frequency, window = np.fft.rfftfreq(size, 1 / rate), taper(size)
        kept = (frequency > _BAND[0] * peak) & (frequency < _BAND[1] * peak)
        amplitudes = 2 * np.fft.rfft(records * window)[:, kept] / np.sqrt(size * window @ window)
        frequency = frequency[kept]
    forward = np.exp(-1j * np.outer(positions, wavenumber(2 * np.pi * frequency, depth)))
    overlap, energy = np.mean(forward**2, axis=0), np.mean(np.abs(amplitudes) ** 2, axis=0)
    separation = 1 - np.abs(overlap) ** 2
    sound = separation > _SEPARABLE
    if energy[sound].sum() < 0.7 * energy.sum():
        message = "The gauges are too near, or half a wavelength apart, to separate these waves."
        return Result({}, (Caution("ill_conditioned", message),))
    forward, amplitudes, overlap, separation = (
        a[..., sound] for a in (forward, amplitudes, overlap, separation)
    )
    ahead, behind = (np.mean(amplitudes * way, axis=0) for way in (forward.conj(), forward))
    incident, reflected = (
        (ahead - overlap.conj() * behind) / separation,
        (behind - overlap * ahead) / separation,
    )
    misfit = amplitudes - incident * forward - reflected * forward.conj()
    count = len(positions)
    noise = np.sum(np.abs(misfit) ** 2, axis=0) / (count - 2) / (count * separation)
    came, went = (np.abs(waves) ** 2 - noise * (not regular) for waves in (incident, reflected))
    ratio = float(np.sqrt(max(went.sum(), 0) / came.sum()))
    spread = None if regular else _sum_u95(went - ratio**2 * came, came) / came.sum()
    found = {
        "reflection": Quantity(ratio, spread and min(spread / (2 * ratio + 1e-12), spread**0.5)),
        "hm0_incident": Quantity(float(np.sqrt(8 * came.sum())), None, "m"),
        "hm0_reflected": Quantity(ratio * float(np.sqrt(8 * came.sum())), None, "m"),
    }
    message = "More comes back than goes out. Positions must rise in the direction of the waves."
    return Result(found, (Caution("wrong_sign", message),) if ratio > 1.05 else ())


def _sum_u95(errors: Array, energy: Array) -> float:
    """Of errors at each frequency, from bands of equal weight: most of them lie near the peak."""
    from scipy.special import stdtrit

    width = max(energy.size // 30, 1)
    weight = np.cumsum(np.convolve(np.abs(energy), np.ones(width), "same") ** 1.5)
    edges = np.unique(np.searchsorted(weight, weight[-1] * np.arange(_BLOCKS) / _BLOCKS))
    sums, freedom = np.add.reduceat(errors, edges), max(edges.size - 1, 1)
    return float(stdtrit(freedom, 0.975) * np.sqrt(sums @ sums * edges.size / freedom))
