"""A pile's force spectrum and extreme in a storm, over those of a long simulation in time."""

import numpy as np
import scipy.optimize
import scipy.signal

from cylrig.analysis.loads import Coefficients, seas_of, storm_load

DEPTH, RATE, CD, CM, DENSITY = 50.0, 4.0, 1.0, 2.0, 1025
SEAS = seas_of("jonswap", 8, 11)


def simulated(diameter: float, level: float | None, storms: int, duration: float) -> np.ndarray:
    """Morison's force in a Gaussian sea, a row a storm."""
    frequency = np.fft.rfftfreq(size := round(duration * RATE), 1 / RATE)[1:]
    omega, frequency = 2 * np.pi * frequency[frequency < 0.6], frequency[frequency < 0.6]
    k = scipy.optimize.newton(
        lambda k: 9.80665 * k * np.tanh(k * DEPTH) - omega**2, omega**2 / 9 + omega / 20
    )
    draws = np.random.default_rng(0).normal(size=(storms, omega.size, 2)) @ [1, 1j]
    waves = draws * np.sqrt(SEAS[0].density(frequency) / duration) * size / 2
    edges = -DEPTH * np.linspace(0, 1, 25) ** 2
    strips = zip((edges[1:] + edges[:-1]) / 2, -np.diff(edges), strict=True)
    force = np.zeros((storms, size))
    for z, length in strips if level is None else [(level, 1)]:
        speed = waves * omega * np.cosh(k * (z + DEPTH)) / np.sinh(k * DEPTH)
        u, du = (
            np.fft.irfft(np.pad(own, ((0, 0), (1, 0))), size) for own in (speed, 1j * omega * speed)
        )
        force += (
            length * DENSITY * diameter * (CD / 2 * u * abs(u) + CM * np.pi / 4 * diameter * du)
        )
    return force


def compared(
    diameter: float, level: float | None, storms: int, duration: float
) -> dict[str, float]:
    """The spectrum is compared by its area about the peak."""
    result = storm_load(
        SEAS, diameter, DEPTH, Coefficients(CD, CM), level=level, duration=duration
    ).result
    force, spectrum = simulated(diameter, level, storms, duration), result.details["spectrum"]
    frequency, density = scipy.signal.welch(force, RATE, nperseg=2048)
    band = (frequency > 0.06) & (frequency < 0.16)
    predicted = np.interp(frequency[band], spectrum["frequency"], spectrum["force"])
    # The most probable extreme is passed in all but 1/e of the storms.
    extreme = np.quantile(np.r_[force.max(axis=1), -force.min(axis=1)], 1 / np.e)
    return {
        "spectrum": predicted.sum() / density.mean(axis=0)[band].sum(),
        "force_rms": result["force_rms"].value / force.std(),
        **{name: result[name].value / extreme for name in ("max_force", "max_force_linear")},
    }


if __name__ == "__main__":
    for case in ((6, None), (1.5, None), (0.5, None), (0.5, -3)):
        ratios = compared(*case, storms=200, duration=10800)
        print("D {} m, level {}:".format(*case), *(f"{k} {v:.2f}" for k, v in ratios.items()))
