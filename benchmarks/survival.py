"""What is left after kills, and after power cuts, at random instants."""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import counter

from cylrig.rig import open_run
from cylrig.rig.runfile import recover
from cylrig.rig.runfile.journal import Journal, journal_of

TRIALS = 200
SECONDS = 2


def killed(folder: Path, seed: int) -> float:
    """The seconds lost. Some kills fall while the file is being closed."""
    random, path = np.random.default_rng(seed), folder / f"{seed}.h5"
    command = [sys.executable, counter.__file__, str(path), str(SECONDS)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        given = [child.stdout.readline()]
        time.sleep(random.uniform(0, SECONDS) if seed % 4 else random.uniform(-0.06, 0) + SECONDS)
        child.kill()
        given += child.stdout.readlines()
    recover(path)
    run = open_run(path)
    assert run.status in ("recovered", "complete")
    return max(int(given[-1]) - counter.intact(run), 0) / counter.RATE


def power_cuts(folder: Path, count: int) -> list[float]:
    """At each instant, what was synced stays, and the rest is cut, zeroed or garbled at random."""
    path, moments, synced = folder / "whole.h5", [], [0]

    def sync(journal: Journal, real=Journal.sync) -> None:  # noqa: ANN001
        size = journal.size
        real(journal)
        synced.append(size)

    with mock.patch.object(Journal, "sync", sync):
        recording = counter.recorder(path)
        sizes = lambda given: moments.append((given, synced[-1], journal_of(path).stat().st_size))  # noqa: E731
        counter.feed(recording, SECONDS, tell=sizes)
        stub, journal = path.read_bytes(), journal_of(path).read_bytes()
        recording.close("complete")
    random, lost = np.random.default_rng(0), []
    for trial in range(count):
        given, safe, written = moments[random.integers(len(moments))]
        cut = int(random.integers(safe, written + 1))
        tail = (b"", bytes(written - cut), random.bytes(written - cut))[trial % 3]
        (copy := folder / f"cut-{trial}.h5").write_bytes(stub)
        journal_of(copy).write_bytes(journal[:cut] + tail)
        assert recover(copy)
        lost.append((given - counter.intact(open_run(copy))) / counter.RATE)
    return lost


def main() -> None:
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(4) as pool:
        cuts = power_cuts(Path(name), TRIALS)
        kills = list(pool.map(lambda seed: killed(Path(name), seed), range(TRIALS)))
    for what, lost in (("kills", kills), ("power cuts", cuts)):
        print(f"{len(lost)} {what}: every sample kept is right; at most {max(lost):.2f} s lost")


if __name__ == "__main__":
    main()
