"""Least squares weighted by the square of the force, so that the peaks fit best."""

import numpy as np

from .problem import Estimate, Problem


def weighted(problem: Problem) -> Estimate:
    """The weights are from the plain fit: the measured force would favour its own noise."""
    weights = np.square(problem.basis @ problem.plain.products)
    return problem.project(problem.basis * weights[:, None])
