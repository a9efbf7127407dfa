"""A source whose every sample tells its own place, and a recorder of it that can be killed."""

import sys
import time
from pathlib import Path

import numpy as np

from cylrig.drivers import Channel
from cylrig.rig.runfile import Event, Recorder, Setup

RATE, BLOCK = 5000.0, 250
CHANNELS = [Channel(f"c{index}", "V", None) for index in range(4)]
SETUP = Setup.model_validate(
    {
        "facility": "tunnel",
        "mode": "simulated",
        "purpose": "record",
        "point": {
            "kind": "manual",
            "duration": 1,
            "specimen": {"name": "x", "diameter": 1, "length": 1},
        },
        "fluid": {},
        "density": 1.2,
        "viscosity": 1.5e-5,
        "devices": {},
    }
)


def counted(start, stop):
    return np.arange(start, stop) + np.arange(1, len(CHANNELS) + 1)[:, None] / 7


def recorder(path):
    made = Recorder(path, SETUP, RATE, CHANNELS, {})
    made.event(Event(0.0, "phase", "record"))
    return made


def feed(recording, seconds, pace=1.0, tell=lambda count: None):
    """Returns how many samples it gave."""
    began, count = time.monotonic(), 0
    while count < seconds * RATE:
        time.sleep(max(began + (count + BLOCK) / RATE / pace - time.monotonic(), 0))
        recording.append(counted(count, count + BLOCK))
        tell(count := count + BLOCK)
        recording.check()
    return count


def intact(run):
    """How many samples the run has, each of which must be right to the bit."""
    found = np.array([run.raw[channel.name][:] for channel in CHANNELS])
    assert np.array_equal(found, counted(0, found.shape[1]))
    return found.shape[1]


if __name__ == "__main__":
    made = recorder(Path(sys.argv[1]))
    feed(made, float(sys.argv[2]), tell=lambda count: print(count, flush=True))
    made.close("complete")
