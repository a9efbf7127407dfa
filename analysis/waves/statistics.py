"""Wave statistics, by spectrum and by zero crossings."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import AnalysisError, Array, as_series, require_positive
from ..result import Caution, Quantity, Result
from ..signals.crossings import highest_third, ranges, up_crossings
from ..signals.sinusoid import detrended, is_flat, strongest_frequency
from ..uncertainty.intervals import mean_of, product, rms_of
from .band import band_of, noise_cut, wave_spectrum

_REGULAR = 0.12  # scatter of the heights
_FEW_WAVES = 100


def wave_statistics(elevation: ArrayLike, rate: float) -> Result:
    """Heights in m and periods in s from a steady record at `rate` Hz, about any datum.

    `tz` is the mean period between up-crossings, and `tm02` its spectral estimate.
    """
    require_positive(rate=rate)
    series = as_series(elevation, "the elevation")
    if is_flat(series):
        raise AnalysisError("the elevation does not vary")
    period = 1 / strongest_frequency(series, rate)
    level = detrended(series) if series.size > 30 * period * rate else series - series.mean()
    cut = noise_cut(level, rate, period)
    band = band_of(level, rate, period, cut)
    waves = band.series()
    # The noise that is left in the band, if it is as dense there as above it.
    share = min(2 * cut / rate, 0.9)
    noise = float((level - waves).std() * np.sqrt(share / (1 - share)))
    crossings = up_crossings(waves, max(2 * noise, 0.01 * waves.std()))
    if period * rate < 4 or waves.std() < 2.5 * noise or crossings.size < 2:
        message = "No whole wave stands clear of the noise. Check the column and the part analysed."
        return Result({}, (Caution("no_peak", message),))
    heights, periods = ranges(waves, crossings), np.diff(crossings) / rate
    whole = slice(round(crossings[0]), round(crossings[-1]))
    regular = bool(heights.std() < _REGULAR * heights.mean())
    slope = band.series(1j * band.omega)
    found = {
        "hm0": product(4, (rms_of(waves[whole]), 1), unit="m"),
        "h13": _significant(heights),
        "hmax": Quantity(float(heights.max()), None, "m"),
        "hmean": _mean(heights, "m"),
        "tp": Quantity(period if regular else _peak_period(level, rate, period), None, "s"),
        "tz": _mean(periods, "s"),
        "tm02": Quantity(float(2 * np.pi * waves[whole].std() / slope[whole].std()), None, "s"),
        "waves": Quantity(heights.size),
    }
    message = (
        f"{heights.size} irregular waves give only rough statistics; record {_FEW_WAVES} or more."
    )
    few = () if regular or heights.size >= _FEW_WAVES else (Caution("few_cycles", message),)
    return Result(found, few, {"regular": regular})


def _mean(values: Array, unit: str) -> Quantity:
    return mean_of(values, unit) if values.size > 2 else Quantity(float(values.mean()), None, unit)


def _significant(heights: Array) -> Quantity:
    # Each wave's influence on the mean of the highest third.
    shares = 3 * np.maximum(heights - np.quantile(heights, 2 / 3), 0)
    return Quantity(highest_third(heights), _mean(shares, "m").u95, "m")


def _peak_period(level: Array, rate: float, period: float) -> float:
    """The spectrum's centroid weighted by its fourth power, steadier than its tallest bin."""
    spectrum = wave_spectrum(level, rate, period)
    weights = (spectrum.density / spectrum.density.max()) ** 4
    return float(1 / np.average(spectrum.frequency, weights=weights))
