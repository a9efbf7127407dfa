"""Runs chosen by `cylrig map` against random ones, on the measured map of Clv."""

import numpy as np
from scipy.interpolate import RectBivariateSpline

from cylrig.analysis.maps.choosing import most_worth_running
from cylrig.analysis.maps.surface import fit_surface

# Clv at Re 6900 to 8800, means of eight repeats, from the data set zhnfs/VIV_2D_DB.
AMPLITUDES, VELOCITIES, SCATTER = np.arange(0.25, 1.6, 0.25), np.arange(4.5, 8.1, 0.5), 0.10
CLV = [
    [-0.49, -0.39, 0.04, 0.39, 0.25, 0.28, 0.03, 0.01],
    [-0.20, 0.09, 0.11, 0.04, 0.12, 0.09, 0.01, -0.01],
    [-0.39, -0.51, -0.45, -0.35, -0.29, -0.28, -0.21, -0.22],
    [-2.09, -1.95, -1.62, -1.10, -0.92, -0.80, -0.67, -0.64],
    [-4.44, -3.76, -3.13, -1.86, -1.71, -1.56, -1.24, -1.08],
    [-6.97, -5.78, -4.56, -3.16, -2.60, -2.24, -1.89, -1.52],
]
GRID = np.array([(a, v) for a in np.linspace(0.25, 1.5, 20) for v in np.linspace(4.5, 8, 20)])
TRUTH = RectBivariateSpline(AMPLITUDES, VELOCITIES, CLV).ev(*GRID.T)
RUNS, SEEDS = 60, 20


def score(rows: list[int], measured: np.ndarray) -> tuple[float, float]:
    """The rms error over the grid, and the share of unvisited points that the band holds."""
    value, u95, _ = fit_surface(GRID[rows], measured[rows]).at(GRID)
    held = np.delete(np.abs(value - TRUTH) < u95, rows)
    return np.sqrt(np.mean((value - TRUTH) ** 2)), held.mean() if held.size else np.nan


def trial(seed: int) -> list[tuple[float, float]]:
    rng = np.random.default_rng(seed)
    measured = TRUTH + rng.normal(0, SCATTER, TRUTH.size)
    rows = [0, 19, 380, 399, *rng.choice(np.arange(20, 380), 4, replace=False)]
    while len(rows) < RUNS:
        left = np.delete(np.arange(len(GRID)), rows)
        surface = fit_surface(GRID[rows], measured[rows])
        rows += left[most_worth_running(surface, GRID[left], 4)].tolist()
    chance = rng.choice(len(GRID), RUNS, replace=False).tolist()
    return [score(rows, measured), score(chance, measured)]


if __name__ == "__main__":
    scores = np.mean([trial(seed) for seed in range(SEEDS)], axis=0)
    for name, (error, held) in zip(("chosen", "random"), scores, strict=True):
        print(f"{RUNS} {name} runs: rms error {error:.3f}; the band holds {held:.1%}")
