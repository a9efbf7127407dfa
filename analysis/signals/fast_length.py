"""Lengths that are quick to transform. One with a large prime factor takes twenty times as long."""

from typing import cast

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
