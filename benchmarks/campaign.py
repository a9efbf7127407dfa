"""200 runs, one of them corrupt: on one core, on two, on Dask, and a second time."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

from distributed import LocalCluster
from measuring import CYLRIG

from labs import run_here, small_lab  # isort: skip

RUNS = 200


def analysed(folder: str, *options: str) -> tuple[float, list[dict]]:
    began = time.perf_counter()
    out = subprocess.run([*CYLRIG, "analyse", folder, "--json", *options], capture_output=True)
    return time.perf_counter() - began, [run["results"] for run in json.loads(out.stdout)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        points = [{"speed": [5 + 9 * n / RUNS for n in range(RUNS)]}]
        timing = {"tare": 0.5, "settle": 1, "duration": 40.96, "rest": 0}
        lab = small_lab(
            Path(name), rig={"daq.rate": 2000}, plan={"points": points, "timing": timing}
        )
        assert run_here(lab).status == "complete"
        lab.runs[77].write_bytes(lab.runs[77].read_bytes()[:5000])
        rounds = [[analysed(name, "--no-cache", "--jobs", n) for n in "12"] for _ in range(3)]
        (one, serial), (two, parallel) = (
            min(own, key=lambda r: r[0]) for own in zip(*rounds, strict=True)
        )
        with LocalCluster(
            n_workers=2, host="127.0.0.1", dashboard_address=None, silence_logs=50
        ) as cluster:
            _, spread = analysed(name, "--no-cache", "--scheduler", cluster.scheduler_address)
        (first, _), (second, cached) = analysed(name), analysed(name)
    assert serial == parallel == spread == cached
    print(f"{sum(map(bool, serial))} results of {RUNS} runs, the same by every route")
    print(f"Two cores: {two:.1f} s, {one / two:.2f} times one")
    print(f"Second pass: {first / second:.0f} times")
