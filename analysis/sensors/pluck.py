"""Natural frequency and damping from a pluck test."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import MIN_SAMPLES, Array, as_series, require_positive
from ..result import Caution, Quantity, Result
from ..signals.sinusoid import is_flat, strongest_frequency
from ..uncertainty.intervals import covariance95

_RELEASED, _DIED_AWAY = 0.9, 0.06  # of the largest swing
_EXPLAINED = 0.6
_NONLINEAR = 1.2  # ratio of the damping at large and small amplitude


@dataclass(frozen=True)
class Decay:
    """The result, and the fitted signal over the `window` of samples that was used."""

    result: Result
    fitted: Array
    window: slice


def fit_decay(signal: ArrayLike, rate: float) -> Decay:
    """Fit a damped sinusoid from the last release, or blow, until it dies away or is disturbed.

    The natural frequency, in Hz, is the undamped one. The damping is a fraction of critical.
    """
    require_positive(rate=rate)
    series = as_series(signal, "the signal")
    window = _ringing(series, rate)
    part = series[window]
    fit = None if part.size < MIN_SAMPLES or is_flat(part) else _Fit(part, rate)
    if fit is None or fit.explained < _EXPLAINED or fit.frequency.value * part.size < 1.5 * rate:
        message = "No free vibration stands clear of the noise. Pluck harder, and only once."
        return Decay(Result({}, (Caution("no_peak", message),)), part, window)
    found = {"natural_frequency": fit.frequency, "damping_ratio": fit.damping}
    warnings = []
    if fit.damping.value <= (fit.damping.u95 or 0) + 1e-6:
        del found["damping_ratio"]
        warnings.append(Caution("no_decay", "The vibration does not die away: it may be forced."))
    elif part.size >= 4 * MIN_SAMPLES and fit.frequency.value * part.size > 12 * rate:
        large, small = (_Fit(p, rate).damping for p in np.split(part, [part.size // 5]))
        found |= {"damping_ratio_large": large, "damping_ratio_small": small}
        apart = abs(large.value - small.value) > np.hypot(large.u95 or 0, small.u95 or 0)
        if apart and max(large.value, small.value) > _NONLINEAR * min(large.value, small.value):
            message = (
                f"The damping depends on the amplitude: {large.value:.2%} of critical at first, "
                f"and {small.value:.2%} later."
            )
            warnings.append(Caution("nonlinear_damping", message))
    return Decay(Result(found, tuple(warnings)), fit.fitted, window)


def _ringing(series: Array, rate: float) -> slice:
    swing = np.abs(series - np.median(series[-max(series.size // 5, 8) :]))
    start = int(np.flatnonzero(swing >= _RELEASED * swing.max())[-1])
    if series.size - start < max(MIN_SAMPLES, series.size // 50):  # it never dies away
        return slice(0, series.size)
    strong = np.flatnonzero(swing[start:] >= 0.3 * swing.max())[-1]
    head = series[start : start + max(2 * strong, MIN_SAMPLES)]
    block = max(round(rate / strongest_frequency(head, rate)), 8)
    count = (series.size - start) // block
    if count < 3:
        return slice(start, series.size)
    level = series[start : start + count * block].reshape(count, block).std(axis=1)
    lowest = np.minimum.accumulate(level)
    over = (level < _DIED_AWAY * level[0]) | (level > 2 * lowest + 0.1 * level[0])
    return slice(start, start + block * (max(int(np.argmax(over)), 3) if over.any() else count))


class _Fit:
    def __init__(self, part: Array, rate: float) -> None:
        from scipy.optimize import least_squares

        time, target = np.arange(part.size) / rate, (part - part.mean()) / part.std()

        def basis(pole: Array) -> Array:
            ring = np.exp((-max(pole[0], -5 / time[-1]) + 1j * pole[1]) * time)
            return np.column_stack([ring.real, ring.imag, np.ones_like(time), time / time[-1]])

        def misfit(pole: Array) -> Array:
            columns = basis(pole)
            return target - columns @ np.linalg.lstsq(columns, target)[0]

        guess = [2 / time[-1], 2 * np.pi * strongest_frequency(part, rate)]
        best = least_squares(misfit, guess, method="lm")
        decay, omega = best.x[0], float(np.hypot(*best.x))
        influence = np.linalg.pinv(best.jac).T
        spread = np.sqrt(np.diag(covariance95(influence * best.fun[:, None], 8)))
        self.frequency = Quantity(omega / (2 * np.pi), float(spread[1] / (2 * np.pi)), "Hz")
        self.damping = Quantity(float(decay / omega), float(spread[0] / omega))
        self.fitted = part - best.fun * part.std()
        trend = basis(best.x)[:, 2:]
        left = target - trend @ np.linalg.lstsq(trend, target)[0]
        self.explained = 1 - best.fun.var() / left.var()
