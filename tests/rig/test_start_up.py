"""Commands start quickly only while they leave the slow libraries alone."""

import subprocess
import sys

import numpy as np


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "cylrig.rig", *map(str, arguments)]
    log = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stderr
    return {line.rpartition("|")[2].strip() for line in log.splitlines()}


def test_help_needs_no_numpy():
    modules = imported_by("--help")
    assert "argparse" in modules
    assert not {"numpy", "pydantic"} & modules


def test_shedding_needs_no_slow_library(tmp_path):
    path, time = tmp_path / "lift.csv", np.arange(4096) / 500
    lift = np.sin(2 * np.pi * 24.7 * time) + np.random.default_rng(0).normal(size=time.size)
    np.savetxt(path, np.c_[time, lift], "%.6g", ",", header="time,lift", comments="")
    modules = imported_by("shedding", path, "--signal", "lift", "--diameter", 0.0762, "--speed", 9)
    assert "numpy" in modules
    assert not {"scipy.signal", "matplotlib", "PySide6"} & modules
