"""Linear (Airy) waves. Heights z are from still water, upwards, so the bed is at −depth."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

GRAVITY = 9.80665


def wavenumber(omega: ArrayLike, depth: float) -> NDArray[np.floating]:
    """Solve ω² = g·k·tanh(k·depth) for k in rad/m. ω, in rad/s, must be above zero."""
    deep = np.asarray(omega, dtype=np.float64) ** 2 * depth / GRAVITY
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(5):  # Newton's method, from a start that is within 5 %
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    return kh / depth


def group_velocity(omega: ArrayLike, depth: float) -> NDArray[np.floating]:
    """The speed of the waves' energy, in m/s."""
    kh = wavenumber(omega, depth) * depth
    return np.asarray(omega) * depth / (2 * kh) * (1 + kh * (1 / np.tanh(kh) - np.tanh(kh)))


def velocity_transfer(omega: ArrayLike, depth: float, z: float) -> NDArray[np.floating]:
    """Horizontal velocity at height z for a unit elevation, in 1/s. The two are in phase."""
    return np.asarray(omega) * profiles(wavenumber(omega, depth), depth, z)[0]


def profiles(
    k: ArrayLike, depth: float, z: ArrayLike
) -> tuple[NDArray[np.floating], NDArray[np.floating]]:
    """cosh and sinh of k(z + depth), over sinh(k·depth), in a form that does not overflow."""
    k, z = np.asarray(k), np.asarray(z)
    down, up, scale = np.exp(k * z), np.exp(-k * (z + 2 * depth)), -np.expm1(-2 * k * depth)
    return (down + up) / scale, (down - up) / scale


def doppler_wavenumber(omega: ArrayLike, depth: float, current: float) -> NDArray[np.floating]:
    """k for the frequency that a fixed gauge sees, on a `current` in m/s; NaN if it is blocked."""
    omega, k = np.asarray(omega, dtype=np.float64), wavenumber(omega, depth)
    if not current:
        return k
    for _ in range(60):  # Newton's method on σ(k) + k·U − ω, which is concave
        tanh = np.tanh(k * depth)
        sigma = np.sqrt(GRAVITY * k * tanh)
        group = GRAVITY * (tanh + k * depth * (1 - tanh**2)) / (2 * sigma) + current
        k = np.maximum(
            k - (sigma + k * current - omega) / np.where(group > 0, group, np.nan), k / 4
        )
    return k


def piston_transfer(omega: ArrayLike, depth: float) -> NDArray[np.floating]:
    """Wave amplitude far from a piston paddle, for a unit amplitude of the paddle."""
    kh = wavenumber(omega, depth) * depth
    tanh = np.tanh(kh)
    return 2 * tanh**2 / (tanh + kh * (1 - tanh**2))


def flap_transfer(omega: ArrayLike, depth: float) -> NDArray[np.floating]:
    """As for a piston, for a flap hinged at the bed whose motion is taken at still water."""
    kh = wavenumber(omega, depth) * depth
    return piston_transfer(omega, depth) * (1 - np.tanh(kh / 2) / kh)


PADDLES = {"piston": piston_transfer, "flap": flap_transfer}


def breaking_height(period: float, depth: float) -> float:
    """The highest regular wave in m that does not break, by Miche's limit."""
    k = float(wavenumber(2 * np.pi / period, depth))
    return float(0.142 * 2 * np.pi / k * np.tanh(k * depth))
