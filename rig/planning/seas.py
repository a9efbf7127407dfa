"""The paddle's motion for an irregular sea."""

from collections.abc import Callable

import numpy as np

from ...analysis.waves.spectra import jonswap
from ...drivers.trajectory import Array
from ..config import Point

_BAND = (0.5, 3.0)  # multiples of the peak frequency that the paddle makes


def paddle_motion(point: Point, transfer: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """Position in m against time in s; `transfer` is wave over paddle amplitude, against rad/s.

    The sea repeats once in the point's duration, with fixed amplitudes and phases from its seed.
    So any stretch of that length has just the Hm0 asked for, and no wave comes twice.
    """
    from scipy.interpolate import CubicSpline

    assert point.height is not None and point.period is not None
    cycles = point.duration / point.period
    orders = np.arange(max(1, round(_BAND[0] * cycles)), round(_BAND[1] * cycles) + 1)
    frequency, size = orders / point.duration, 16 * int(orders[-1])
    energy = jonswap(frequency, point.height, point.period, point.gamma or 1.0)
    amplitudes = point.height / 4 * np.sqrt(2 * energy / energy.sum())
    phases = np.random.default_rng(point.seed).uniform(0, 2 * np.pi, orders.size)
    spectrum = np.zeros(size // 2 + 1, complex)
    spectrum[orders] = amplitudes / transfer(2 * np.pi * frequency) * np.exp(1j * phases)
    position = np.fft.irfft(spectrum) * size / 2
    time = np.linspace(0, point.duration, size + 1)
    return CubicSpline(time, np.append(position, position[0]), bc_type="periodic")
