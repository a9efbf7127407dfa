"""The centre of a spectral line, finer than a bin, from the transform of the whole record."""

import numpy as np

from ..checks import Array
from ..result import Quantity
from .frequency_error import centre_u95, taper
from .peaks import Peak
from .sinusoid import detrended

_MAINS = (50.0, 60.0)
_MAINS_TOLERANCE = 0.003


class FineSpectrum:
    """A lightly tapered transform, so that nearly every sample has the same weight."""

    def __init__(self, series: Array, rate: float) -> None:
        window = taper(series.size)
        self._step = rate / series.size
        # Scaled so that the squared magnitudes add up to the variance.
        scale = np.sqrt(2 / (series.size * (window @ window)))
        self._amplitude = np.fft.rfft(detrended(series) * window) * scale
        self._frequency = np.arange(self._amplitude.size) * self._step

    def is_mains(self, peak: Peak) -> bool:
        """Whether most of the peak is a pure tone at a multiple of 50 or 60 Hz."""
        return any(
            self._power(hum) > 0.7 * peak.power
            for hum in self._hum_near(peak.frequency, peak.width)
        )

    def centre(self, peak: Peak, reach: float) -> Quantity:
        """The power-weighted mean frequency within `reach` Hz of the line's own centre.

        This equals the mean instantaneous frequency, weighted by amplitude squared, so it suits
        a line whose phase wanders, where the tallest bin is a matter of chance.
        """
        amplitude = self._amplitude.copy()
        for hum in self._hum_near(peak.frequency, reach):
            if abs(hum - peak.frequency) > 0.02 * hum:
                amplitude[self._around(hum, self._tone_reach(hum))] = 0
        reach = max(reach, 3 * self._step)
        centre = self._mean_shift(amplitude, peak.frequency, reach)
        # A band wider than the line only lets noise in.
        reach = min(reach, max(4 * self._extent(amplitude, centre, reach, peak), 20 * self._step))
        centre = self._mean_shift(amplitude, centre, reach)
        line, offset = self._line(amplitude, centre, reach)
        return Quantity(centre, self._spread(line, offset, peak, reach), "Hz")

    def _line(self, amplitude: np.ndarray, centre: float, reach: float) -> tuple[Array, Array]:
        band = self._around(centre, reach)
        offset = self._frequency[band] - centre
        return amplitude[band] * _soft_edge(offset / reach), offset

    def _mean_shift(self, amplitude: np.ndarray, centre: float, reach: float) -> float:
        # Noise is left in: it is even about the centre, so it only slows the approach.
        for _ in range(200):
            line, offset = self._line(amplitude, centre, reach)
            shift = float(np.average(offset, weights=np.abs(line) ** 2))
            centre += shift
            if abs(shift) < 1e-8 * centre:
                break
        return centre

    def _extent(self, amplitude: np.ndarray, centre: float, reach: float, peak: Peak) -> float:
        """The half-width in Hz that holds nine tenths of the line's power above the noise."""
        line, offset = self._line(amplitude, centre, reach)
        excess = np.abs(line) ** 2 - peak.background * self._step * _soft_edge(offset / reach) ** 2
        outwards = np.argsort(np.abs(offset))
        held = np.cumsum(excess[outwards])
        return float(abs(offset[outwards[np.argmax(held >= 0.9 * held[-1])]]))

    def _spread(self, line: Array, offset: Array, peak: Peak, reach: float) -> float:
        size = max(4 * line.size, 256)
        envelope, turning = np.fft.ifft(line, size), np.fft.ifft(line * offset, size)
        edge, power = _soft_edge(offset / reach), np.abs(line) ** 2
        # How fast the balance of power tips as the centre moves. Even noise adds nothing to it.
        outer = np.clip(np.abs(offset / reach) - 0.5, 0, 0.5 - 1e-9)
        stiffness = power @ (1 - 2 * np.pi * np.abs(offset / reach) * np.tan(np.pi * outer))
        signal = max(float(stiffness), 0.2 * float(power.sum()))
        noise = peak.floor * self._step / signal  # in one bin
        return self._step * centre_u95(
            (envelope.conj() * turning).real * size / (signal * self._step),
            np.abs(envelope) ** 2,
            min(16, line.size // 2),
            noise / (8 * np.pi**2),
            noise**2 * float(np.sum((edge**2 * offset / self._step) ** 2)),
        )

    def _hum_near(self, frequency: float, reach: float) -> list[float]:
        nominal = {mains * max(1, round(frequency / mains)) for mains in _MAINS}
        return [hum for hum in nominal if abs(hum - frequency) <= reach and self._is_tone(hum)]

    def _is_tone(self, hum: float) -> bool:
        core = self._around(hum, self._tone_reach(hum))
        power = np.abs(self._amplitude[core]) ** 2
        beside = np.abs(self._amplitude[self._around(hum, 5 * self._tone_reach(hum))]) ** 2
        if power.size == 0 or power.max() <= 30 * np.median(beside):
            return False
        centre = float(np.average(self._frequency[core], weights=power))
        return abs(centre / hum - 1) < _MAINS_TOLERANCE

    def _power(self, hum: float) -> float:
        return float(np.sum(np.abs(self._amplitude[self._around(hum, self._tone_reach(hum))]) ** 2))

    def _tone_reach(self, hum: float) -> float:
        return _MAINS_TOLERANCE * hum + 3 * self._step

    def _around(self, frequency: float, reach: float) -> slice:
        first, last = np.searchsorted(self._frequency, [frequency - reach, frequency + reach])
        return slice(first, last)


def _soft_edge(position: Array) -> Array:
    """1 in the inner half of the band, falling to 0 at ±1, so that no bin enters abruptly."""
    return np.cos(np.pi * np.clip(np.abs(position) - 0.5, 0, 0.5))
