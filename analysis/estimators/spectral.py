"""Fit the force's spectrum as the sum of the two terms' spectra. It uses no phase either."""

import numpy as np

from ..checks import Array
from ..signals.spectrum import hann
from .problem import Estimate, Problem, Unsuitable, jackknifed


def spectral(problem: Problem) -> Estimate:
    """The drag term's spectrum is the record's own, so it need not be linearised."""
    problem.require_random()
    blocks = problem.blocks()
    estimate = jackknifed(np.abs(np.fft.rfft(blocks * hann(blocks.shape[2]))) ** 2, _solve)
    if not estimate.products.all():
        raise Unsuitable("the spectrum is too narrow, or one term too weak, to separate them")
    return estimate


def _solve(spectra: np.ndarray) -> Array:
    scale = spectra[:2].max(axis=1)
    return np.sqrt(np.maximum(np.linalg.lstsq(spectra[:2].T / scale, spectra[2])[0] / scale, 0))
