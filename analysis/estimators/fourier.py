"""Fourier averaging: match the force's first harmonic."""

import numpy as np

from .problem import Estimate, Problem


def fourier(problem: Problem) -> Estimate:
    return problem.project(np.column_stack([np.cos(problem.phase), np.sin(problem.phase)]))
