"""The recorder flat out, against the same bytes written raw and against PyMeasure."""

import os
import queue
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import BinaryIO

import h5py
import numpy as np
from pymeasure.experiment import Procedure, Results
from pymeasure.experiment.listeners import Recorder as TheirRecorder

import measuring  # noqa: F401  # isort: skip
import counter  # isort: skip
from cylrig.drivers import Channel
from cylrig.rig import open_run
from cylrig.rig.runfile import Recorder
from cylrig.rig.runfile.writer import SYNC_INTERVAL

NAMES = [f"c{index}" for index in range(64)]
BLOCK, BLOCKS = np.random.default_rng(0).normal(size=(len(NAMES), 5000)), 800


def ours(path: Path) -> Iterator[str]:
    recorder = Recorder(path, counter.SETUP, 5e4, [Channel(name, "V") for name in NAMES], {})
    for _ in range(BLOCKS):
        recorder.append(BLOCK)
        recorder.keep_up()
    with ThreadPoolExecutor(1) as pool:
        closed = pool.submit(recorder.close, "complete")
        recorder.journalled.wait()
        yield "cylrig, until every sample is synced"
        closed.result()
    yield "cylrig, until the HDF5 file is whole"
    assert open_run(path).samples == BLOCKS * BLOCK.shape[1]


def synced(file: BinaryIO, write: Callable[[], object]) -> None:
    last = time.monotonic()
    for _ in range(BLOCKS):
        write()
        if time.monotonic() - last > SYNC_INTERVAL:
            os.fsync(file.fileno())
            last = time.monotonic()
    os.fsync(file.fileno())


def raw(path: Path) -> Iterator[str]:
    with path.open("wb", buffering=0) as file:
        synced(file, lambda: file.write(BLOCK.data))
    yield "raw"


def plain_h5py(path: Path) -> Iterator[str]:
    with h5py.File(path, "w") as file, path.open("r+b") as handle:
        shape, rows = BLOCK.shape, len(BLOCK)
        data = file.create_dataset(
            "raw", (rows, 0), "f8", maxshape=(rows, None), chunks=shape, fletcher32=True
        )

        def write() -> None:
            data.resize(data.shape[1] + shape[1], axis=1)
            data[:, -shape[1] :] = BLOCK
            file.flush()

        synced(handle, write)
    yield "h5py alone, flushed and checksummed"


def pymeasure(path: Path) -> Iterator[str]:
    procedure = type("Wide", (Procedure,), {"DATA_COLUMNS": NAMES})()
    recorder = TheirRecorder(Results(procedure, str(path)), queue.Queue())
    for row in BLOCK.T.tolist():
        recorder.handle(dict(zip(NAMES, row, strict=True)))
    for handler in recorder.handlers:
        handler.close()
    yield "PyMeasure"


if __name__ == "__main__":
    rates = defaultdict(list)
    for write, blocks in 5 * [(ours, BLOCKS), (raw, BLOCKS), (plain_h5py, BLOCKS), (pymeasure, 1)]:
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            for name in write(Path(folder) / "run.h5"):
                rates[name].append(blocks * BLOCK.size / 1e6 / (time.perf_counter() - began))
    typical = {name: np.median(each) for name, each in rates.items()}
    for name, rate in typical.items():
        print(
            f"{name}: {rate:.3g} MS/s; {rate / typical['raw']:.2f} of raw;",
            f"{rate / typical['PyMeasure']:.0f} times PyMeasure",
        )
