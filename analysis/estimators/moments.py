"""The method of moments, for a Gaussian sea. It uses no phase, so it knows no sign."""

import numpy as np

from ..checks import Array
from .problem import Estimate, Problem, Unsuitable, jackknifed


def moments(problem: Problem) -> Estimate:
    """Drag alone makes the force's fourth cumulant; inertia is the rest of its variance.

    The drag term's moments are the record's own. At one level they tend to Borgman's.
    """
    problem.require_random()
    blocks = problem.blocks()
    estimate = jackknifed(np.stack([np.mean(blocks**n, axis=2) for n in (2, 4)], axis=1), _solve)
    if not estimate.products.all():
        raise Unsuitable("one term is too weak to show in the force's moments")
    return estimate


def _solve(moments: np.ndarray) -> Array:
    variance, cumulant = moments[0], moments[1] - 3 * moments[0] ** 2
    drag = np.sqrt(max(cumulant[2] / cumulant[0], 0))
    return np.sqrt([drag, max(variance[2] - drag * variance[0], 0) / variance[1]])
