"""The time to reduce a run, over that of release 0.1.0, which neither mends nor names lines.

The release is taken from the git history. It writes the runs, as it cannot read later ones.
"""

import contextlib
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measuring import best_times, seconds

RELEASE = "5578568"
LONG = 20.0  # s; a longer reduction is timed once
DIAMETER, WIND, SPEED, PERIOD, DEPTH = 0.06, 8.0, 0.5, 1.83, 0.8
# Samples a second, and samples. A prime number of them is the slowest to transform.
SIZES = [(500, 20_011), (500, 300_000), (2000, 120_011), (10_000, 1_000_000)]
SIZES += [(10_000, 2_000_003), (50_000, 6_500_000)]
Columns = dict[str, np.ndarray]


def wind(time: np.ndarray) -> tuple[dict, Columns]:
    """With the harmonics of a fan's blades, so that five tones lie where lines are sought."""
    lift = np.sin(2 * np.pi * 0.2 * WIND / DIAMETER * time)
    lift += sum(0.2 * np.sin(2 * np.pi * 43.1 * order * time) for order in (1, 2, 3))
    pitot = np.full(time.size, 0.5 * 1.2 * WIND**2)
    return {"speed": WIND}, {"drag": np.ones(time.size), "lift": lift, "pitot": pitot}


def tow(time: np.ndarray) -> tuple[dict, Columns]:
    lift = np.sin(2 * np.pi * 0.2 * SPEED / DIAMETER * time)
    return {"speed": SPEED}, {"drag": np.ones(time.size), "lift": lift, "position": -SPEED * time}


def oscillation(time: np.ndarray) -> tuple[dict, Columns]:
    phase = 2 * np.pi * time / PERIOD
    drag = 3 * np.sin(phase) - 2 * np.cos(phase) * np.abs(np.cos(phase))
    columns = {"drag": drag, "lift": np.sin(2 * phase), "position": 0.1 * np.sin(phase)}
    return {"amplitude": 0.1, "period": PERIOD}, columns


def waves(time: np.ndarray) -> tuple[dict, Columns]:
    """On a seiche."""
    phase = 2 * np.pi * time / PERIOD
    drag = np.cos(phase) * np.abs(np.cos(phase)) - 3 * np.sin(phase)
    elevation = 0.07 * np.cos(phase) + 0.01 * np.sin(phase / 7.3)
    columns = {"drag": drag, "lift": np.sin(2 * phase), "elevation": elevation}
    return {"height": 0.14, "period": PERIOD}, columns


def write(path: Path, kind: Callable, rate: float, size: int) -> None:
    """With noise on every channel, and the mains and a machine's tone on the forces."""
    import counter

    from cylrig.drivers import Channel
    from cylrig.rig.runfile import Event, Recorder, Setup

    time, random = np.arange(size) / rate, np.random.default_rng(0)
    point, columns = kind(time)
    for name, values in columns.items():
        if name in ("drag", "lift"):
            values += 0.1 * np.sin(2 * np.pi * 50 * time) + 0.3 * np.sin(2 * np.pi * 2.9 * time)
        values += random.normal(size=size) * (0.05 if name in ("drag", "lift") else 1e-5)
    specimen = {"name": "x", "diameter": DIAMETER, "length": 0.6, "mass": 0.5}
    setup = counter.SETUP.model_dump() | {
        "facility": {wind: "tunnel", waves: "flume"}.get(kind, "carriage"),
        "point": {"kind": kind.__name__, "duration": size / rate, "specimen": specimen, **point},
        "density": 1.2 if kind is wind else 1000,
        "viscosity": 1.5e-5 if kind is wind else 1e-6,
        "depth": DEPTH if kind is waves else None,
    }
    units = {"drag": "N", "lift": "N", "pitot": "Pa"}
    channels = [Channel(name, units.get(name, "m")) for name in columns]
    recorder = Recorder(path, Setup.model_validate(setup), rate, channels, {})
    recorder.event(Event(0.0, "phase", "record"))
    for block in np.array_split(np.array(list(columns.values())), size // 100_000 + 1, axis=1):
        recorder.append(block)
        recorder.keep_up()
    recorder.close("complete")


def reduction_seconds(path: str) -> float:
    """Without the time to import, unless that is small beside it."""
    from cylrig.rig.cli import main

    def analyse() -> None:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main(["analyse", path, "--no-cache", "--json"]) == 0
        assert '"cd"' in printed.getvalue(), printed.getvalue()

    first = seconds(analyse)
    return first if first > LONG else best_times(analyse, repeats=3)[0]


def unpack_release(folder: Path) -> None:
    command = ["git", "archive", "--prefix=cylrig/", RELEASE]
    archive = subprocess.check_output(command, cwd=Path(__file__).parents[1])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def evaluated(expression: str, release: Path | None = None) -> str:
    """By this module in a process of its own, on the release's code or on today's."""
    folders = [*([release] if release else []), Path(__file__).parent]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders))}
    code = f"from reduction_time import *; print({expression})"
    if release:  # the installed package must not win over it
        code += f"; import cylrig.rig; assert cylrig.rig.__file__.startswith({str(release)!r})"
    return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)


def both_times(path: str, release: Path) -> list[float]:
    """They take turns, so that a busy spell of the machine costs each alike."""
    rounds = []
    while len(rounds) < 4 and np.sum(rounds) < LONG:
        work = f"reduction_seconds({path!r})"
        rounds.append([float(evaluated(work, code)) for code in (release, None)])
    return np.min(rounds, axis=0).tolist()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        unpack_release(release := Path(name))
        for kind in sys.argv[1:] or ("wind", "tow", "oscillation", "waves"):
            for rate, size in SIZES:
                path = str(release / f"{kind}-{size}.h5")
                evaluated(f"write(Path({path!r}), {kind}, {rate}, {size})", release)
                then, now = both_times(path, release)
                print(f"{kind}, {size:,} samples: {now:.2f} s, {now / then:.2f} of 0.1.0's time")
