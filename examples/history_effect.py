"""Koterayama, Nakamura and Hu's history effect: the same wave has another Cd after larger ones.

The flow solver makes the force in two irregular flows, one too weak to shed vortices. Each is
fitted wave by wave and as a whole. The boundary layer has a memory too, with no vortices, so each
wave's Cd is also taken against that of Stokes's linear force in the same flow.
By default the record is short; `--full` takes about five minutes.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.special import kve

from cylrig.analysis import MorisonFit, fit_morison, measured_flow

WAVES = 80 if "--full" in sys.argv else 24
BETA = 10


def solved(kc: float) -> np.ndarray:
    """One whole repeat of the flow."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flow.csv"
        options = f"--kc {kc} --beta {BETA} --cycles {WAVES} --resolution 0.5".split()
        command = [sys.executable, "-m", "cylrig.rig", "flow", "irregular", *options, "--out", path]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return np.genfromtxt(path, delimiter=",", names=True)[:-1]


def stokes_force(velocity: np.ndarray, rate: float) -> np.ndarray:
    omega = 2 * np.pi * np.fft.rfftfreq(velocity.size, 1 / rate)[1:]
    viscosity = WAVES * rate / velocity.size / BETA
    s = np.sqrt(1j * omega / viscosity) / 2
    gain = 1j * omega * np.pi / 4 * (2 + 4 * kve(1, s) / (s * kve(0, s)))
    return np.fft.irfft(np.fft.rfft(velocity) * np.append(0, gain), velocity.size)


def scatter(values: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Each value's departure from a smooth curve against the wave's own KC, as a fraction."""
    trend = np.polynomial.Polynomial.fit(np.log(size), np.log(np.maximum(values, 0.1)), 2)
    return values / np.exp(trend(np.log(size))) - 1


def report(kc: float) -> None:
    record = solved(kc)
    rate, velocity = 1 / record["time"][1], record["velocity"]

    def fit(force: np.ndarray, velocity: np.ndarray) -> MorisonFit:
        return fit_morison(force, measured_flow(velocity, rate, length=1), diameter=1, density=1)

    whole = fit(record["force"], velocity)
    halves = [fit(half["force"], half["velocity"]).result for half in np.array_split(record, 2)]
    cd = whole.cycles.products[:, 0]
    linear = fit(stokes_force(velocity, rate), velocity).cycles.products[:, 0]
    size = whole.cycles.amplitude * whole.cycles.period
    after_larger = size[:-1] > 1.5 * size[1:]
    print(f"KC⅓ {kc}: {cd.size} waves, {after_larger.sum()} of them after one 1.5 times as large")
    print(f"  Whole record: Cd {whole.result['cd']}, Cm {whole.result['cm']}")
    print("  Its halves: Cd {:.2f} and {:.2f}".format(*(half["cd"].value for half in halves)))
    for name, values in (("Cd", cd), ("Cd over Stokes's", cd / linear)):
        departure = scatter(values, size)[1:]
        after, other = (
            np.sqrt(np.mean(departure[own] ** 2)) for own in (after_larger, ~after_larger)
        )
        print(f"  Scatter of {name}: {after:.0%} after a larger wave, {other:.0%} in the others")


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    report(2)
    report(13)
