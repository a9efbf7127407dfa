"""Welch's spectrum, wave-by-wave fits and the CSV reader, each against a peer."""

import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas
import scipy.optimize
import scipy.signal
from measuring import best_times

from cylrig.analysis import welch
from cylrig.analysis.estimators.cycles import fit_cycles
from cylrig.rig import open_table

RANDOM = np.random.default_rng(0)


def spectra() -> None:
    signals, segment = RANDOM.normal(size=(8, 4_000_000)), 4096

    def ours() -> np.ndarray:
        return np.array([welch(row, 1e3, segment).density for row in signals])

    def peer() -> np.ndarray:
        return scipy.signal.welch(signals, 1e3, nperseg=segment)[1]

    own, other = best_times(ours, peer, repeats=3)
    apart = np.abs(ours() / peer() - 1).max()
    print(f"Welch: {other / own:.1f} times scipy {scipy.__version__}; equal to {apart:.0e}")


def wave_by_wave() -> None:
    samples, waves = 50, 10_000
    phase = 2 * np.pi * (np.arange(samples * (waves + 2)) + 0.5) / samples
    velocity = np.sin(phase)
    basis = np.column_stack([velocity * np.abs(velocity), np.cos(phase)])
    force = basis @ [1.2, 1.8] + RANDOM.normal(0, 0.1, phase.size)

    def ours() -> np.ndarray:
        return fit_cycles(basis, force, velocity, samples).products

    def peer() -> np.ndarray:
        parts = [slice(*ends) for ends in pairwise(samples * np.arange(1, waves + 2))]
        fit = scipy.optimize.least_squares
        return np.array([fit(lambda c, p=p: basis[p] @ c - force[p], [1, 1]).x for p in parts])

    np.testing.assert_allclose(ours(), peer(), rtol=1e-5)
    own, other = best_times(ours, peer, repeats=2)
    print(f"Wave by wave: {other / own:.0f} times least_squares of scipy {scipy.__version__}")


def text() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, rows = Path(folder) / "record.csv", 1_250_000
        table = np.column_stack([np.arange(rows) / 1e3, RANDOM.normal(size=(rows, 7))])
        np.savetxt(path, table, "%.7g", ",", header="time,a,b,c,d,e,f,g", comments="")

        def ours() -> list[np.ndarray]:
            return [column.values[:] for column in open_table(path).columns]

        np.testing.assert_allclose(np.transpose(ours()), pandas.read_csv(path), rtol=1e-12)
        own, other = best_times(ours, lambda: pandas.read_csv(path))
        size = path.stat().st_size / 1e6
        print(f"CSV of {size:.0f} MB: {other / own:.2f} times pandas {pandas.__version__}")


if __name__ == "__main__":
    spectra()
    wave_by_wave()
    text()
