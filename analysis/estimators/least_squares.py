"""The least squared error of the force."""

from .problem import Estimate, Problem


def least_squares(problem: Problem) -> Estimate:
    return problem.plain
