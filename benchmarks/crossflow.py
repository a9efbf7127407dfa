"""The solver's moving cylinder against published values, and its map against free vibration."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np

from cylrig.analysis.crossflow.forced import fit_crossflow
from cylrig.rig.campaign.maps import response_of, runs_of
from cylrig.sim.flow.across import Forced, Sprung, solve_across

UNIT = {"speed": 1, "diameter": 1, "length": 1, "density": 1}
MASS_RATIO = 10 / np.pi
COARSE = 0.5
NAMES = ("amplitude_ratio", "reduced_velocity", "clv", "cmy")


def guilmineau(share: float, cd: float, cl: float) -> str:
    found = solve_across(Forced(0.2, 1 / (0.195 * share)), 185, 100)
    return (
        f"Re 185 at {share} of the shedding frequency: Cd {2 * found.force.mean():.3f} ({cd}), "
        f"CL rms {2 * found.lift.std():.3f} ({cl})"
    )


def amplitude(body: Sprung, resolution: float) -> float:
    return float(np.ptp(solve_across(body, 100, 60, resolution).position[-800:]) / 2)


def shiels(stiffness: float, published: float) -> str:
    body = Sprung(MASS_RATIO, 0, 2 * np.pi * np.sqrt(5 / stiffness))
    return f"Re 100, stiffness {stiffness}: A/D {amplitude(body, 1):.3f} ({published})"


def forced(point: tuple[float, float]) -> list[float]:
    found = solve_across(Forced(*point), 100, 60, COARSE)
    result = fit_crossflow(found.lift, found.position, 1 / found.time[1], **UNIT).result
    return [result[name].value for name in NAMES]


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool, tempfile.TemporaryDirectory() as folder:
        published = [
            pool.submit(guilmineau, 1.1, 1.420, 0.897),
            pool.submit(guilmineau, 0.8, 1.195, 0.080),
            pool.submit(shiels, 9.88, 0.57),
            pool.submit(shiels, 4.74, 0.46),
        ]
        for work in published:
            print(work.result(), flush=True)
        rows = list(pool.map(forced, product((0.25, 0.45, 0.55, 0.7), (4.8, 5.2, 5.6, 6.2, 7))))
        np.savetxt(path := Path(folder) / "map.csv", rows, "%.5g", ",", header=",".join(NAMES))
        predicted = response_of(runs_of(path, NAMES), NAMES, MASS_RATIO, 0.0)
        bodies = [Sprung(MASS_RATIO, 0, speed) for speed in (4.2, 4.5, 4.8, 5.2, 5.8)]
        free = max(pool.map(amplitude, bodies, [COARSE] * len(bodies)))
        print(f"Peak A/D from the map: {predicted['peak_amplitude_ratio']}; free: {free:.3f}")
