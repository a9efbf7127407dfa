"""Lengths that are quick to transform. One with a large prime factor takes twenty times as long."""

from typing import cast

import numpy as np

from ..checks import Array

_SHORT = 2**14  # samples; quick enough at any length


def fast_length(size: int) -> int:
    """At most `size`, and under 2 % less. Its half is quick too."""
    if size <= _SHORT:
        return size
    from scipy.fft import prev_fast_len

    return 2 * cast(int, prev_fast_len(size // 2))


def cut_to_fast_length(series: Array) -> Array:
    return series[: fast_length(series.size)]


def mirrored_to_fast_length(series: Array, reach: int) -> Array:
    """Continued by its mirror image, beyond a filter's `reach` in samples."""
    if series.size <= _SHORT:
        return series
    from scipy.fft import next_fast_len

    size = cast(int, next_fast_len(series.size + min(reach, series.size)))
    return np.pad(series, (0, size - series.size), "symmetric")
