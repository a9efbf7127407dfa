"""Unbroken stretches of samples."""

import numpy as np


def stretches(inside: np.ndarray) -> np.ndarray:
    """A row of start and stop for each stretch in which `inside` is true."""
    return np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2)


def longest_stretch(inside: np.ndarray) -> tuple[int, int]:
    """Its start and stop. There must be one."""
    every = stretches(inside)
    start, stop = every[np.argmax(every[:, 1] - every[:, 0])]
    return int(start), int(stop)
