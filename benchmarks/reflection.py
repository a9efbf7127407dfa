"""Cd and Cm on the simulated flume, whose beach reflects a fifth at every phase in turn."""

import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from labs import run_here, small_lab

TRUTH = {"cd": 1.2, "cm": 1.8}
PILE = {"name": "pile", "diameter": 0.04, "length": 1}
WAVES = {
    "Regular": (200, {"height": 0.14, "period": 1.8, "duration": 40}),
    "Irregular": (200, {"spectrum": "jonswap", "height": 0.12, "period": 1.8, "duration": 120}),
}


def errors(seed: int, runs: int, point: dict) -> list[tuple[float, bool]]:
    """Of Cd and of Cm: the error as a share, and whether the interval holds it."""
    rig = {"simulation.reflection": 0.2, "simulation.coefficients": list(TRUTH.values())}
    rig |= {"flume.to_beach": 3 + 2.25 * seed / runs, "simulation.seed": seed}  # half a wavelength
    # A balance's resonance is a known error, which would widen the intervals.
    rig |= {"simulation.natural_frequency": 500, "simulation.second_mode": None, "daq.rate": 50}
    points = [point | ({"seed": seed} if "spectrum" in point else {})]
    plan = {"specimens": [PILE], "points": points, "timing.settle": 30}
    with tempfile.TemporaryDirectory() as name:
        result = run_here(small_lab(Path(name), "flume", rig, plan)).result
    off = {name: result[name].value - true for name, true in TRUTH.items()}
    return [(off[name] / TRUTH[name], abs(off[name]) < result[name].u95) for name in TRUTH]


if __name__ == "__main__":
    for kind, (runs, point) in WAVES.items():
        each = np.array([errors(seed, runs, point) for seed in range(runs)])
        for name, (error, held) in zip(TRUTH, each.transpose(1, 2, 0), strict=True):
            worst, mean = np.abs(error).max(), error.mean()
            print(f"{kind}, {name}: worst {worst:.2%}, mean {mean:+.3%}; held {held.mean():.1%}")
