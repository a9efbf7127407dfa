"""The flow solver, through the command line, against exact and published values."""

import json
import tempfile
from pathlib import Path

import numpy as np
from measuring import CYLRIG, output_of, seconds

from flows import stokes  # isort: skip

UNIT = ("--diameter", 1, "--length", 1, "--density", 1, "--json")


def solve(path: Path, case: str) -> float:
    return seconds(lambda: output_of(*CYLRIG, "flow", *case.split(), "--out", path))


def reduced(command: str, path: Path, options: str) -> dict[str, float]:
    found = json.loads(output_of(*CYLRIG, command, path, *options.split(), *UNIT))["results"]
    return {name: own["value"] for name, own in found.items()}


def errors(path: Path, kc: float, resolution: float) -> tuple[float, float, float]:
    took = solve(path, f"oscillating --kc {kc} --beta 35 --cycles 4 --resolution {resolution}")
    found = reduced("morison", path, "--force force --velocity velocity --method fourier")
    cd, cm = stokes(kc, 35)
    return found["cd"] / cd - 1, found["cm"] / cm - 1, took


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flow.csv"
        print("Stokes, KC 0.5: Cd {:+.2%}, Cm {:+.2%}, in {:.1f} s".format(*errors(path, 0.5, 1)))
        refined = np.array([errors(path, 0.02, resolution)[:2] for resolution in (0.5, 1, 2)])
        print(
            "Order at KC 0.02, of Cd and Cm:",
            np.log2(refined[:-1] / refined[1:]).T.round(2).tolist(),
        )
        took = solve(path, "steady --reynolds 100")
        found = reduced("shedding", path, "--signal lift --drag force --speed 1")
        print(f"Re 100: St {found['strouhal']:.4f}, Cd {found['cd']:.3f}, in {took:.0f} s")
