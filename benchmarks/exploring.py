"""Exploring against a grid and against random runs: on the simulated rig, and on a measured map."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.interpolate import RectBivariateSpline

from cylrig.analysis.fluids import water
from cylrig.analysis.maps.exploring import Tried, advise
from cylrig.analysis.maps.surface import fit_surface
from cylrig.rig import create_lab, open_lab
from cylrig.sim.cross_wake import CrossWake
from cylrig.sim.cylinders import Cylinder

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from labs import edit, run_here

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
RUNS, SEEDS = 60, 20
RANGES = {"amplitude_ratio": (0.3, 1.0), "reduced_velocity": (4.5, 8.0)}
SPEED, DIAMETER, RATE = 0.3, 0.06, 200.0


def grid(*spans: tuple[float, float]) -> np.ndarray:
    return np.array(
        [(a, v) for a in np.linspace(*spans[0], 20) for v in np.linspace(*spans[1], 20)]
    )


def simulated(places: dict[str, list[float]], seed: int, **plan: object) -> Tried:
    """Whole runs, through the engine and the reduction."""
    with tempfile.TemporaryDirectory() as name:
        folder = create_lab(Path(name), "carriage", across=True).folder
        quick_return = {"limits.speed": 4, "simulation.seed": seed}
        edit(folder / "rig.toml", quick_return)
        edit(folder / "plan.toml", {"points": [{"speed": SPEED, **places}], "seed": seed, **plan})
        account = run_here(open_lab(folder))
    assert account.status == "complete", account.message
    results = [run.result for run in account.runs]
    table = np.array([[*(r[n].value for n in (*RANGES, "clv")), r["clv"].u95] for r in results])
    return Tried(table[:, :2], table[:, 2], table[:, 3])


def true_clv(ratio: float, reduced: float) -> float:
    """The simulated wake's, with no scatter, sensors or reduction."""
    wake = CrossWake(water(293.15), RATE, 0, np.random.default_rng(0))
    omega, time = 2 * np.pi * SPEED / (reduced * DIAMETER), np.arange(40 * RATE) / RATE
    swing = ratio * DIAMETER * omega * np.exp(1j * omega * time)
    wake.forces(Cylinder(DIAMETER, 1), np.full(time.size, SPEED), swing.real, -omega * swing.imag)
    return wake.truth()["clv"]


def on_measured(points: np.ndarray, truth: np.ndarray, seed: int) -> Tried:
    rng, rows, values = np.random.default_rng(seed), [0, 19, 380, 399], np.empty(0)
    while True:
        values = np.append(values, rng.normal(truth[rows[values.size :]], SCATTER))
        tried = Tried(points[rows], values, np.zeros(values.size))
        if len(rows) == RUNS:
            return tried
        aim = {"costs": np.ones(len(points)), "allowed": lambda _: True, "tolerance": 1e-9}
        rows.append(advise(tried, points, **aim, seed=seed).next)


def report(name: str, each: list[Tried], points: np.ndarray, **maps: np.ndarray) -> None:
    errors, held = {key: [] for key in maps}, []
    for tried in each:
        value, u95, _ = fit_surface(tried.places, tried.values, tried.u95).at(points)
        unvisited = np.abs(points[:, None] - tried.places).sum(axis=2).min(axis=1) > 0.005
        held.append(np.mean((np.abs(value - maps["truth"]) < u95)[unvisited]))
        for key, other in maps.items():
            errors[key].append(np.sqrt(np.mean((value - other) ** 2)))
    rms = [f"from the {k} {np.mean(own):.4f}, at worst {max(own):.4f}" for k, own in errors.items()]
    print(f"{name}: rms {'; '.join(rms)}. The band holds {np.mean(held):.1%}.", flush=True)


def at_random(every: Tried, seed: int) -> Tried:
    rows = np.random.default_rng(seed).choice(every.values.size, RUNS, replace=False)
    return Tried(every.places[rows], every.values[rows], every.u95[rows])


def main() -> None:
    points = grid((0.25, 1.5), (4.5, 8))
    truth = RectBivariateSpline(AMPLITUDES, VELOCITIES, CLV).ev(*points.T)
    chosen = [on_measured(points, truth, seed) for seed in range(SEEDS)]
    report("Measured map, chosen", chosen, points, truth=truth)
    noisy = truth + np.random.default_rng(0).normal(0, SCATTER, (SEEDS, truth.size))
    chance = [at_random(Tried(points, own, 0 * own), seed) for seed, own in enumerate(noisy)]
    report("Measured map, random", chance, points, truth=truth)

    points = grid(*RANGES.values())
    sides = {name: np.linspace(*span, 20).tolist() for name, span in RANGES.items()}
    every = simulated(sides, 100, explore=None)
    maps = {"truth": np.array([true_clv(*point) for point in points])}
    maps["grid"] = fit_surface(every.places, every.values, every.u95).at(points)[0]
    middle = {"amplitude_ratio": 0.6, "reduced_velocity": 6, "repeats": 40}
    print(f"Scatter of 40 repeats: {simulated(middle, 101, explore=None).values.std(ddof=1):.4f}")
    report(
        "Simulated rig, random", [at_random(every, seed) for seed in range(SEEDS)], points, **maps
    )
    ends = {name: list(span) for name, span in RANGES.items()}
    aim = {"quantity": "clv", "tolerance": 0.03, "runs": RUNS}
    chosen = [simulated(ends, seed, explore=aim) for seed in range(SEEDS)]
    print(f"Runs: {sorted(tried.values.size for tried in chosen)}")
    report("Simulated rig, chosen", chosen, points, **maps)


if __name__ == "__main__":
    main()
