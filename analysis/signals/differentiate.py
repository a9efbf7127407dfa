"""Derivatives of a measured motion, without phase lag or amplified noise."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array

_DEGREE = 5
_KNOTS_A_PERIOD = (6, 8, 12, 16, 24, 32, 48, 64)
_NOISELESS = 1e-4  # of the motion's rms


@dataclass(frozen=True)
class Derivatives:
    """The smoothed series and its derivatives; the `margin` samples at each end are unsure."""

    value: Array
    first: Array
    second: Array
    margin: int


def differentiate(series: Array, rate: float, period: float) -> Derivatives:
    """Differentiate a least-squares quintic spline through a motion of about `period` seconds.

    Knots are added only while they describe motion and not noise, by Schwarz's criterion.
    A spline looks as far forward as back, so it does not lag.
    """
    from scipy.interpolate import make_interp_spline, make_lsq_spline

    time = np.arange(series.size) / rate
    centred = series - series.mean()
    fits = []
    for density in _KNOTS_A_PERIOD:
        spans = int(np.ceil(time[-1] / period * density))
        if spans + _DEGREE > series.size / 1.5:
            break
        knots = np.pad(np.linspace(0, time[-1], spans + 1), _DEGREE, "edge")
        spline = make_lsq_spline(time, centred, knots, _DEGREE, method="norm-eq")
        variance = max(float(np.mean((centred - spline(time)) ** 2)), np.finfo(float).tiny)
        score = series.size * np.log(variance) + (spans + _DEGREE) * np.log(series.size)
        fits.append((score, spans, variance, spline))
    margin, spline = 0, None
    if fits:
        _, spans, variance, smooth = min(fits, key=lambda fit: fit[0])
        if variance > (_NOISELESS * centred.std()) ** 2:
            margin, spline = series.size // spans, smooth
        elif rate * period > 1.5 * _KNOTS_A_PERIOD[-1]:
            spline = smooth
    if spline is None:  # clean and coarsely sampled: nothing to smooth, and no detail to spare
        spline = make_interp_spline(time, centred, _DEGREE + 2)
    return Derivatives(spline(time) + series.mean(), spline(time, 1), spline(time, 2), margin)
