"""Zero up-crossings that noise does not multiply."""

import numpy as np

from ..checks import Array


def up_crossings(series: Array, threshold: float) -> Array:
    """Where, in fractional samples, the series passes zero from below −`threshold` to above it."""
    outside = np.flatnonzero(np.abs(series) > threshold)
    high = series[outside] > 0
    risen = outside[1:][high[1:] & ~high[:-1]]
    every = np.flatnonzero((series[:-1] <= 0) & (series[1:] > 0))
    last = every[np.searchsorted(every, risen) - 1]
    return last + series[last] / (series[last] - series[last + 1])


def ranges(series: Array, crossings: Array) -> Array:
    """From lowest to highest, between each crossing and the next."""
    if crossings.size < 2:
        return np.empty(0)
    edges = np.ceil(crossings).astype(int)
    return (np.maximum.reduceat(series, edges) - np.minimum.reduceat(series, edges))[:-1]


def highest_third(values: Array) -> float:
    """The mean of the highest third."""
    return float(np.sort(values)[-max(1, round(values.size / 3)) :].mean())
