"""How long a command takes to start, against importing what any script would."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import CYLRIG, best_times, output_of


def compare(name: str, arguments: list[object], module: str) -> None:
    own, other = best_times(
        lambda: output_of(*CYLRIG, *arguments),
        lambda: output_of(sys.executable, "-c", f"import {module}"),
        repeats=9,
    )
    print(f"{name}: {own:.2f} s, {own / other:.2f} times `import {module}`")


if __name__ == "__main__":
    compare("--help", ["--help"], "numpy")
    with tempfile.TemporaryDirectory() as folder:
        path, time = Path(folder) / "small.csv", np.arange(20480) / 500
        lift = np.sin(2 * np.pi * 24.7 * time) + np.random.default_rng(0).normal(size=time.size)
        np.savetxt(path, np.c_[time, lift], "%.6g", ",", header="time,lift", comments="")
        flow = ["--diameter", "76.2mm", "--speed", "9.42"]
        compare("shedding", ["shedding", path, "--signal", "lift", *flow], "scipy.signal")
