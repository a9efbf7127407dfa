"""How often the 95 % intervals hold the truth, on synthetic records in coloured noise."""

import sys

import numpy as np
from scipy.signal import lfilter

from cylrig.analysis import (
    Quantity,
    find_shedding,
    fit_morison,
    measured_flow,
    moving_cylinder,
    steady_coefficients,
)
from cylrig.analysis.shedding.coefficients import mean_speed


def coloured(rng: np.random.Generator, size: int, memory: float) -> np.ndarray:
    """Noise of unit rms that forgets itself in `memory` samples."""
    keep = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.normal(size=size + 2000))[2000:]


def inside(found: Quantity, truth: float) -> bool:
    return abs(found.value - truth) <= found.u95


def shedding(rng: np.random.Generator, width: float) -> dict[str, bool]:
    """40.96 s at 500 Hz of a line `width` Hz wide, in red noise as strong as itself."""
    size, delta = 20_480, rng.uniform(1, 1.3)
    frequency = 0.2 * 9.42 / (delta * 0.0762)
    slip = np.sqrt(2 * np.pi * width / 500) * rng.normal(size=size)
    phase = np.cumsum(2 * np.pi * frequency / 500 + slip) + rng.uniform(0, 7)
    found = find_shedding(
        np.sqrt(2) * np.sin(phase) + coloured(rng, size, 10), 500, speed=9.42, diameter=0.0762
    )
    speed, _ = mean_speed(9.42 * (1 + 0.005 * coloured(rng, size, 100)))
    result = steady_coefficients(found, speed=speed, diameter=0.0762)
    return {
        "frequency": inside(result["shedding_frequency"], frequency),
        "δ": inside(result["delta"], delta),
    }


def morison(rng: np.random.Generator, cycles: int, moving: bool) -> dict[str, bool]:
    """KC 12, with noise a fifth as strong as the force that lasts a quarter of a cycle."""
    time = np.arange(100 * cycles) / 50
    phase = np.pi * time + rng.uniform(0, 7)
    u, rate = 0.3 * np.cos(phase), -0.3 * np.pi * np.sin(phase)
    force = 25 * 1.4 * u * np.abs(u) + 1000 * np.pi / 4 * 0.05**2 * (1.6 - moving) * rate
    force += 0.2 * force.std() * coloured(rng, time.size, 25)
    flow = (
        moving_cylinder(rate / np.pi**2, 50, length=1) if moving else measured_flow(u, 50, length=1)
    )
    result = fit_morison(force, flow, diameter=0.05, density=1000).result
    return {"Cd": inside(result["cd"], 1.4), "Cm": inside(result["cm"], 1.6)}


CASES = {
    "steady tone": lambda rng: shedding(rng, 0.0),
    "line 0.05 Hz wide": lambda rng: shedding(rng, 0.05),
    "fixed cylinder, 10 cycles": lambda rng: morison(rng, 10, False),
    "moving cylinder, 40 cycles": lambda rng: morison(rng, 40, True),
}


def coverage(case: str, seeds: int) -> dict[str, float]:
    trials = [CASES[case](np.random.default_rng(seed)) for seed in range(seeds)]
    return {name: float(np.mean([trial[name] for trial in trials])) for name in trials[0]}


if __name__ == "__main__":
    for name in CASES:
        shares = coverage(name, int(sys.argv[1]) if sys.argv[1:] else 400)
        print(f"{name}:", ", ".join(f"{key} {share:.1%}" for key, share in shares.items()))
