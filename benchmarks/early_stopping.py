"""How often a run that stops on a target uncertainty holds the truth inside its interval."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from labs import run_here, small_lab

SEEDS = 200
CASES = (
    *(("tunnel", "delta", 0.002), ("tunnel", "cd", 0.002)),
    *(("carriage", "cd", 0.007), ("carriage", "cd", 0.004)),
)


def trial(facility: str, quantity: str, target: float, seed: int) -> tuple[bool, float]:
    """Whether the truth is inside, and the seconds recorded."""
    plan = {
        "timing": {"tare": 2, "settle": 8, "duration": 120, "rest": 2},
        "target": {"quantity": quantity, "u95": target, "least": 10},
    }
    with tempfile.TemporaryDirectory() as folder:
        result = run_here(small_lab(Path(folder), facility, plan=plan), seed=seed).result
    error = result[quantity].value - result.details["truth"][quantity]
    return abs(error) <= result[quantity].u95, np.ptp(result.details["window"])


if __name__ == "__main__":
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for case in CASES:
            inside, seconds = np.array(list(pool.map(partial(trial, *case), range(SEEDS)))).T
            print(
                "{}, {} to {:.1%}:".format(*case),
                f"{inside.mean():.1%} inside; {seconds.min():.0f} to {seconds.max():.0f} s,",
                f"median {np.median(seconds):.0f} s",
            )
