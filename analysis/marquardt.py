"""Marquardt's fit of Cd, Cm and δ together, given outside knowledge of δ."""

import numpy as np

from .checks import AnalysisError, Array

Start = tuple[float, float, float]
DEFAULT_START: Start = (1.0, 1.5, 1.0)


def marquardt(normal: Array, products: Array, delta: float, start: Start) -> Array:
    """Minimise the force's squared error over (Cd, Cm, δ), from the guess `start`.

    The force depends on p = (Cd·δ, Cm·δ²) alone, so its squared error is (p − p̂)ᵀ·N·(p − p̂)
    plus a constant, for the `normal` matrix N and the linear fit's `products` p̂. Those two
    residuals leave a valley along which every δ fits; a third, δ − `delta`, closes it.
    """
    from scipy.optimize import least_squares

    weight = np.linalg.cholesky(normal / np.trace(normal)).T

    def residuals(x: Array) -> Array:
        return np.append(weight @ (x[:2] * [x[2], x[2] ** 2] - products), x[2] - delta)

    def jacobian(x: Array) -> Array:
        of_products = [[x[2], 0, x[0]], [0, x[2] ** 2, 2 * x[1] * x[2]]]
        return np.vstack([weight @ of_products, [0, 0, 1]])

    # At δ = 0 the model is singular, so a guess near or beyond it says nothing about the answer.
    guess = [*start[:2], start[2] if start[2] > 0.01 * delta else delta]
    fit = least_squares(
        residuals,
        guess,
        jacobian,  # pyright: ignore[reportArgumentType]
        method="lm",
        xtol=1e-15,
        ftol=1e-15,
        gtol=1e-15,
        max_nfev=20000,
    )
    if np.abs(fit.fun).max() > 1e-9 * (1 + np.abs(products).max()):
        raise AnalysisError(f"the Marquardt fit did not converge from {start}")
    return fit.x
