"""Stream a run to disk."""

import platform
import queue
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ...drivers.protocols import Channel
from ..errors import RunError
from .run import FORMAT, FORMAT_VERSION, Array, Event, Setup

_QUEUE_LENGTH = 2000  # about a minute of blocks and readings
_BATCH = 0.05  # s between writes, as each costs much the same whatever its size
_DEADLINE = 60.0  # s for the disk to take what is queued
_EVENT = np.dtype([("time", "f8"), ("kind", h5py.string_dtype()), ("text", h5py.string_dtype())])


class Recorder:
    """Creates the file, never over another, and writes it from a thread of its own.

    A slow disk therefore delays no read of the DAQ and no check of a limit.
    """

    def __init__(
        self,
        path: Path,
        setup: Setup,
        rate: float,
        channels: Sequence[Channel],
        documents: Mapping[str, str],
    ) -> None:
        self.path = path
        try:
            self._file = h5py.File(path, "x")
            self._raw = _lay_out(self._file, setup, rate, channels, documents)
            self._file.flush()
        except OSError as error:
            raise RunError(f"disk: cannot create {path}: {error}") from None
        self._tasks: queue.Queue[Callable[[], object] | None] = queue.Queue(_QUEUE_LENGTH)
        self._blocks: list[Array] = []
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._work, name="recorder", daemon=True)
        self._thread.start()

    def append(self, block: Array) -> None:
        """Add samples, one row a channel."""
        self._submit(lambda: self._blocks.append(block))

    def event(self, event: Event) -> None:
        row = np.array([(event.time, event.kind, _storable(event.text))], _EVENT)
        self._submit(lambda: _extend(self._file["events"], row))

    def reading(self, name: str, unit: str, time: float, value: float) -> None:
        self._submit(lambda: self._add_pair(f"readings/{name}", unit, time, value))

    def tare(self, name: str, unit: str, time: float, value: float) -> None:
        self._submit(lambda: self._add_pair(f"tares/{name}", unit, time, value))

    def truth(self, values: Mapping[str, float]) -> None:
        self._submit(lambda: self._file.require_group("truth").attrs.update(values))

    def check(self) -> None:
        """Raise if the disk has failed or is falling behind, while there is room to stop."""
        if self._failure is not None:
            raise RunError(f"disk: cannot write {self.path}: {self._failure}")
        if self._tasks.qsize() > 0.8 * _QUEUE_LENGTH:
            raise RunError(f"disk: writing {self.path} has fallen too far behind")

    def keep_up(self) -> None:
        """Wait for the disk. For a simulator, which can make samples faster than any disk."""
        if self._tasks.qsize() > 0.25 * _QUEUE_LENGTH:
            drained = threading.Event()
            self._submit(drained.set)
            drained.wait(_DEADLINE)

    def close(self, status: str, message: str = "") -> None:
        """Write all that is queued, then how the run ended."""
        self._submit(None)
        self._thread.join(_DEADLINE)
        if self._thread.is_alive():
            raise RunError(f"disk: {self.path} was not written within {_DEADLINE:g} s")
        if self._failure is not None:
            status, message = "failed", f"disk: {self._failure}"
        try:
            with self._file:
                self._file.attrs.update(status=status, message=_storable(message))
        except (OSError, RuntimeError) as error:
            self._failure = self._failure or error
        self.check()

    def _submit(self, task: Callable[[], object] | None) -> None:
        try:
            self._tasks.put(task, timeout=_DEADLINE)
        except queue.Full:
            raise RunError(f"disk: writing {self.path} has stalled") from None

    def _work(self) -> None:
        while True:
            tasks = [self._tasks.get()]
            tasks += [self._tasks.get() for _ in range(self._tasks.qsize())]
            try:
                # After a failure nothing more is written, so that the record has no gap.
                if self._failure is None:
                    self._write([task for task in tasks if task is not None])
            except Exception as error:
                self._failure = error
            if None in tasks:
                return
            time.sleep(_BATCH)

    def _write(self, tasks: list[Callable[[], object]]) -> None:
        for task in tasks:
            task()
        if self._blocks:
            for dataset, row in zip(self._raw, np.hstack(self._blocks), strict=True):
                _extend(dataset, row)
            self._blocks.clear()
        self._file.flush()

    def _add_pair(self, name: str, unit: str, time: float, value: float) -> None:
        if name not in self._file:
            pairs = self._file.create_dataset(
                name, (0, 2), "f8", maxshape=(None, 2), chunks=(64, 2)
            )
            pairs.attrs.update(columns="time value", unit=unit)
        _extend(self._file[name], np.array([[time, value]]))


def mark_failed(path: Path, message: str) -> None:
    """Say in a file why the engine that was recording it never closed it."""
    with h5py.File(path, "r+") as file:
        if file.attrs["status"] == "recording":
            file.attrs.update(status="failed", message=_storable(message))


def _lay_out(
    file: h5py.File,
    setup: Setup,
    rate: float,
    channels: Sequence[Channel],
    documents: Mapping[str, str],
) -> list[h5py.Dataset]:
    file.attrs.update(
        format=FORMAT,
        format_version=FORMAT_VERSION,
        status="recording",
        message="",
        simulated=int(setup.simulated),
        started=datetime.now().astimezone().isoformat(timespec="seconds"),
        cylrig_version=version("cylrig"),
        python_version=platform.python_version(),
        numpy_version=np.__version__,
        h5py_version=h5py.__version__,
    )
    file["setup/json"] = setup.model_dump_json(indent=1)
    for name, text in documents.items():
        file[f"setup/{name}"] = text
    file.create_dataset("events", (0,), _EVENT, maxshape=(None,), chunks=(32,))
    file.create_group("readings")
    file.create_group("tares")
    raw, datasets = file.create_group("raw"), []
    raw.attrs["order"] = " ".join(channel.name for channel in channels)
    chunk = (int(np.clip(rate, 512, 32768)),)
    for channel in channels:
        dataset = raw.create_dataset(
            channel.name, (0,), "f8", maxshape=(None,), chunks=chunk, fletcher32=True
        )
        dataset.attrs.update(unit=channel.unit, rate=rate, delay=channel.delay)
        if channel.limit is not None:
            dataset.attrs["limit"] = channel.limit
        datasets.append(dataset)
    return datasets


def _extend(dataset: Any, rows: np.ndarray) -> None:
    size = len(dataset)
    dataset.resize(size + len(rows), axis=0)
    dataset[size:] = rows


def _storable(text: str) -> str:
    """HDF5 strings hold no zero byte, and a garbled reply may bring one."""
    return text.replace("\0", "?").encode("utf-8", "replace").decode()
