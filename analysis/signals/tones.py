"""Steady tones, such as a machine's or the mains', and a record without them."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .sinusoid import detrended

_NEAR, _FAR = 3, 15  # bins from a line, of the whole record's transform
_CONTRAST = 40.0  # of a line over the bins between those
_SKIRT = 3.5  # the near bins over the far ones, when a line's phase wanders
_DRIFT = 0.004  # of its frequency; a motor's speed keeps within this
_SPILT = 0.002  # of a tone's power, beyond that
_FAINT = 1e-5  # of the strongest line
_MOST_TONES = 12


@dataclass(frozen=True)
class Tone:
    """Its frequency in Hz, and its variance. `contrast` is that over the next bin's."""

    frequency: float
    power: float
    contrast: float


def find_tones(series: Array, rate: float, highest: float) -> tuple[list[Tone], Array]:
    """The tones up to `highest` Hz, strongest first, and the detrended series without them.

    Take a sinusoid from a tone, and what is left is as flat as the noise around it. A line whose
    phase wanders leaves a skirt that rises towards its centre.
    """
    rest, tones = detrended(series), []
    transform, step = np.fft.rfft(rest), rate / series.size
    for top in _sharp_peaks(transform, highest / step):
        windowed = np.abs(_with_hann(transform))
        below, peak, above = windowed[top - 1 : top + 2]
        if peak <= max(below, above):  # it was the leakage of a tone already removed
            continue
        centre = top + 2 * (above - below) / (below + 2 * peak + above)
        contrast = np.inf if _is_confined(windowed**2, centre) else _contrast(transform, centre)
        if contrast > _CONTRAST:
            without = without_tone(rest, rate, centre * step)
            tones.append(Tone(float(centre * step), float(np.var(rest - without)), contrast))
            rest, transform = without, np.fft.rfft(without)
    return tones, rest


def without_tone(series: Array, rate: float, frequency: float) -> Array:
    """Less a sinusoid near `frequency` Hz, whose amplitude and phase may change slowly."""
    cycles, time = frequency * series.size / rate, np.linspace(-1, 1, series.size)
    phase = np.pi * cycles * (1 - 1 / series.size) * time
    carriers = np.array([np.cos(phase), np.sin(phase)])
    # A smooth envelope takes in the tone's drift, and of other lines only what lies as near.
    shapes = np.polynomial.legendre.legvander(time, 1 + min(round(np.pi * _DRIFT * cycles), 16))
    weights = 2 * (series * carriers) @ shapes / np.einsum("ij,ij->j", shapes, shapes)
    return series - np.sum(carriers * (weights @ shapes.T), axis=0)


def _with_hann(transform: np.ndarray) -> np.ndarray:
    return np.convolve(transform, [-0.25, 0.5, -0.25], "same")


def _sharp_peaks(transform: np.ndarray, highest: float) -> list[int]:
    power = np.abs(_with_hann(transform)) ** 2
    bins = np.arange(_FAR + 1, min(int(highest), int(0.97 * power.size) - _FAR))
    if bins.size == 0:
        return []
    tall = power[bins] > np.maximum(power[bins - 1], power[bins + 1])
    tops = bins[tall & (power[bins] > _FAINT * power[bins].max())]
    # Further out for a higher line, as its drift spans more bins.
    offsets = np.arange(_NEAR + 1, _FAR + 1) * np.maximum(1, _DRIFT * tops / _NEAR)[:, None]
    beside = power.take(tops[:, None] + np.hstack([-offsets, offsets]).astype(int), mode="clip")
    tops = tops[power[tops] > _CONTRAST * np.median(beside, axis=1)]
    return tops[np.argsort(-power[tops])][:_MOST_TONES].tolist()


def _contrast(transform: np.ndarray, centre: float) -> float:
    """Of a line over the bins next to it, or 0 if it has a skirt."""
    bins = round(centre) + np.arange(-_FAR, _FAR + 1)
    # Two sinusoids a hair apart take up any error in the centre.
    offsets = centre + np.array([-0.05, 0.05]) - bins[:, None]
    sinusoids = np.sinc(offsets) * np.exp(1j * np.pi * offsets)
    left = np.abs(transform[bins] - sinusoids @ np.linalg.lstsq(sinusoids, transform[bins])[0]) ** 2
    near = np.abs(bins - round(centre)) <= _NEAR
    skirt, line = left[near].sum() / (near.sum() - 2), np.sum(np.abs(transform[bins[near]]) ** 2)
    return float(line / skirt) if 0 < skirt < _SKIRT * left[~near].mean() else 0.0


def _is_confined(power: Array, centre: float) -> bool:
    """Whether the line keeps within a motor's drift, but for what a neighbour lays under it."""
    distance = np.abs(np.arange(power.size) - centre) / (2.5 + _DRIFT * centre)
    line, beside, beyond = np.histogram(distance, [0, 1, 3, 5], weights=power)[0]
    return bool(beside < _SPILT * line + min(beyond, 10 * _SPILT * line))
