"""Least squares on each wave by itself."""

import numpy as np

from ..result import Quantity
from ..uncertainty.intervals import covariance95, slow_terms
from .problem import Estimate, Problem, Unsuitable


def wave_by_wave(problem: Problem) -> Estimate:
    """The plain mean over the waves, and their standard deviation."""
    each = problem.cycles.products
    if len(each) < 2:
        raise Unsuitable("it needs two or more whole waves")
    spread = np.sqrt(np.diag(covariance95(each / len(each), slow_terms(len(each)))))
    scatter = each.std(axis=0, ddof=1).tolist()
    extras = {"cd_scatter": Quantity(scatter[0]), "cm_scatter": Quantity(scatter[1])}
    return Estimate(each.mean(axis=0), spread, extras | {"waves": Quantity(len(each))})
