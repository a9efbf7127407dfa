"""What the benchmarks share. Importing it makes the tests' helpers importable too."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
os.environ.setdefault(
    "QT_QPA_PLATFORM", "" if "DISPLAY" in os.environ or os.name == "nt" else "offscreen"
)
CYLRIG = (sys.executable, "-m", "cylrig.rig")


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def best_times(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """They take turns, so that a busy spell of the machine costs each alike."""
    rounds = [[seconds(work) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def output_of(*command: object) -> str:
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def megabytes(process: psutil.Process) -> float:
    """Resident, with that of its children."""
    total = 0
    with suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            total += member.memory_info().rss
    return total / 1e6


def time_and_memory(*command: object) -> tuple[float, float]:
    """A command's seconds, and its peak in MB."""
    began, peak = time.perf_counter(), 0.0
    with psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process))
            time.sleep(0.02)
    assert process.returncode == 0
    return time.perf_counter() - began, peak
