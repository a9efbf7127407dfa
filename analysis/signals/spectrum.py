"""Averaged power spectra, with their degrees of freedom and confidence band."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ..checks import AnalysisError, Array, as_series, require_positive

_BATCH_SAMPLES = 2**17  # transformed at a time, so that the work stays in the cache
# The weights of each window's cosines.
WINDOWS = {
    "hann": (0.5, 0.5),
    "flat top": (0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368),
    "blackman-harris": (0.35875, 0.48829, 0.14128, 0.01168),
    "rectangular": (1.0,),
}


@dataclass(frozen=True)
class Spectrum:
    """A one-sided power spectral density, in (signal unit)²/Hz against Hz."""

    frequency: Array
    density: Array
    degrees_of_freedom: float

    @property
    def resolution(self) -> float:
        """The spacing of the bins, in Hz."""
        return float(self.frequency[1])

    def band(self, confidence: float = 0.95) -> tuple[Array, Array]:
        """The lower and upper limits of the true density of a Gaussian signal."""
        from scipy.special import chdtri

        dof, tail = self.degrees_of_freedom, (1 - confidence) / 2
        return self.density * dof / chdtri(dof, tail), self.density * dof / chdtri(dof, 1 - tail)


def welch(signal: ArrayLike, rate: float, segment: int | None = None) -> Spectrum:
    """Welch's average of Hann-windowed segments that overlap by half, each less its mean.

    `rate` is in Hz and `segment` in samples; the default is an eighth of the record.
    """
    series = as_series(signal, "the signal")
    length = max(series.size // 8, 8) if segment is None else segment
    _check_segment(length, series.size)
    return _average(series, rate, hann(length), step=length - length // 2)


def bartlett(signal: ArrayLike, rate: float, segments: int = 20) -> Spectrum:
    """Bartlett's average of plain segments laid end to end; the thesis's preset has 20."""
    series = as_series(signal, "the signal")
    require_positive(segments=segments)
    length = series.size // segments
    _check_segment(length, series.size)
    return _average(series[: length * segments], rate, np.ones(length), step=length)


def windowed(series: Array, rate: float, window: str, segment: int) -> tuple[Spectrum, float]:
    """As `welch` with any of `WINDOWS`, and its noise bandwidth in Hz.

    Rectangular segments lie end to end, as Bartlett's do. The last one ends with the series.
    """
    _check_segment(segment, series.size)
    shape, step = window_of(window, segment), step_of(window, segment)
    spectrum = _average(series[(series.size - segment) % step :], rate, shape, step)
    return spectrum, float(rate * (shape @ shape) / shape.sum() ** 2)


def step_of(window: str, segment: int) -> int:
    return segment if window == "rectangular" else segment - segment // 2


@lru_cache(8)
def window_of(name: str, length: int) -> Array:
    turn = 2 * np.pi * np.arange(length) / length
    return np.sum([a * np.cos(k * (turn - np.pi)) for k, a in enumerate(WINDOWS[name])], axis=0)


def hann(length: int) -> Array:
    """The periodic Hann window."""
    return np.sin(np.pi * np.arange(length) / length) ** 2


def _check_segment(length: int, available: int) -> None:
    if not 4 <= length <= available:
        raise AnalysisError(f"segments of {length} samples do not suit a record of {available}")


def _average(series: Array, rate: float, window: Array, step: int) -> Spectrum:
    require_positive(rate=rate)
    length = window.size
    segments = sliding_window_view(series, length)[::step]
    power = np.zeros(length // 2 + 1)
    batch = max(1, _BATCH_SAMPLES // length)
    for first in range(0, len(segments), batch):
        block = segments[first : first + batch]
        transform = np.fft.rfft((block - block.mean(axis=1, keepdims=True)) * window)
        power += (transform.real**2 + transform.imag**2).sum(axis=0)
    energy, count = window @ window, len(segments)
    power[1 : (length + 1) // 2] *= 2
    # Only neighbours overlap, so only their correlation costs degrees of freedom.
    correlation = window[step:] @ window[: length - step] / energy
    dof = 2 * count / (1 + 2 * (1 - 1 / count) * correlation**2)
    frequency = np.arange(power.size) * (rate / length)
    return Spectrum(frequency, power / (count * rate * energy), float(dof))
