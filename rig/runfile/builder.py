"""Make a run's HDF5 file from its journal. Every run goes this way, so recovery is no rare path."""

import json
import os
import time
import zlib
from array import array
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np

from .journal import END, HEADER, OVERHEAD, SAMPLES, frames, journal_of, sync_folder

_BATCH = 2**22  # bytes of samples at a time, or one chunk of each channel if that is more
_UNSYNCED = 2**26  # bytes


class Builder:
    """`offset` is how much of the journal it has taken, and `ending` that journal's last word."""

    def __init__(self, target: BinaryIO) -> None:
        self._target, self._file, self._raw = _Unfailing(target), None, list[Any]()
        self.offset, self.samples, self.ending = 0, 0, None
        self._batch, self._filled = np.empty((0, 0)), 0
        self._events: list[tuple[float, bytes, bytes]] = []
        self._pairs: dict[tuple[str, str], array[float]] = {}
        self._truth: dict[str, float] = {}

    def advance(self, journal: BinaryIO) -> None:
        """Take the frames that have been written since the last call."""
        for kind, length, payload in frames(journal, self.offset):
            if kind == HEADER:
                self.begin(json.loads(payload))
            elif kind == SAMPLES:
                self._add(np.frombuffer(payload, "<f8").reshape(len(self._raw), -1))
            elif kind == END:
                self.ending = json.loads(payload)
            else:
                self._note(*json.loads(payload))
            self.offset += OVERHEAD + length
            self._target.check()

    def begin(self, header: dict[str, Any]) -> None:
        # From this version of the format on, HDF5's own structures carry checksums.
        self._file = file = h5py.File(self._target, "w", libver=("v108", "v108"), rdcc_nbytes=0)
        file.attrs.update(header["attributes"])
        for name, text in header["setup"].items():
            dataset = file.create_dataset(f"setup/{name}", data=_storable(text))
            dataset.attrs["crc32"] = zlib.crc32(_storable(text).encode())
        raw, chunk = file.create_group("raw"), int(np.clip(header["rate"], 512, 32768))
        raw.attrs["order"] = " ".join(header["channels"])
        for name, attributes in header["channels"].items():
            dataset = raw.create_dataset(
                name, (0,), "f8", maxshape=(None,), chunks=(chunk,), fletcher32=True
            )
            dataset.attrs.update(attributes, rate=header["rate"])
            self._raw.append(dataset)
        count = len(self._raw)
        self._batch = np.empty((count, chunk * max(1, _BATCH // (8 * count * chunk))))

    def finish(self, status: str, message: str) -> None:
        """Close the file, and see it onto the disk."""
        if (file := self._file) is None:
            raise OSError("the journal ends before its header does")
        self._write()
        width = max((len(text) for event in self._events for text in event[1:]), default=0) + 1
        text = h5py.string_dtype("utf-8", width)
        events = np.array(self._events, [("time", "f8"), ("kind", text), ("text", text)])
        file.create_dataset(
            "events",
            data=events,
            maxshape=(None,),
            chunks=(64,),
            compression="gzip",
            fletcher32=True,
        )
        for name in ("readings", "tares"):
            file.create_group(name)
        for (name, unit), values in self._pairs.items():
            pairs = file.create_dataset(name, data=np.reshape(values, (-1, 2)), fletcher32=True)
            pairs.attrs.update(columns="time value", unit=unit)
        if self._truth:
            file.create_group("truth").attrs.update(self._truth)
        file.attrs.update(status=status, message=_storable(message))
        self.close()
        self._target.check(sync=True)

    def close(self) -> None:
        if self._file is not None:
            file, self._file = self._file, None
            with suppress(OSError, RuntimeError):  # only after a failure that `check` tells of
                file.close()

    def _note(self, kind: str, *facts: Any) -> None:
        if kind == "event":
            self._events.append((facts[0], *(_storable(text).encode() for text in facts[1:3])))  # pyright: ignore[reportArgumentType]
        elif kind == "truth":
            self._truth |= facts[0]
        else:
            self._pairs.setdefault((f"{kind}/{facts[0]}", facts[1]), array("d")).extend(facts[2:])

    def _add(self, block: np.ndarray) -> None:
        self.samples += block.shape[1]
        while count := min(block.shape[1], self._batch.shape[1] - self._filled):
            self._batch[:, self._filled : self._filled + count] = block[:, :count]
            block, self._filled = block[:, count:], self._filled + count
            if self._filled == self._batch.shape[1]:
                self._write()

    def _write(self) -> None:
        size, count = len(self._raw[0]), self._filled
        space = h5py.h5s.create_simple((size + count,))
        space.select_hyperslab((size,), (count,))
        for dataset, row in zip(self._raw, self._batch[:, :count], strict=True):
            dataset.id.set_extent((size + count,))
            dataset.id.write(h5py.h5s.create_simple((count,)), space, row)
        self._filled = 0


class _Unfailing:
    """A file that keeps its errors from HDF5, which may crash the process after one."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._failure, self._unsynced = file, None, 0
        self.read, self.seek, self.tell = file.read, file.seek, file.tell

    def write(self, data: Any) -> int:
        left = memoryview(data).cast("B")
        self._unsynced += (size := len(left))
        while left and self._failure is None:
            left = left[self._attempt(self._file.write, left) or 0 :]
        return size

    def truncate(self, size: int) -> None:
        self._attempt(self._file.truncate, size)

    def flush(self) -> None:
        """The file has no buffer."""

    def check(self, sync: bool = False) -> None:
        if self._failure is not None:
            raise self._failure
        if sync or self._unsynced > _UNSYNCED:
            os.fsync(self._file.fileno())
            self._unsynced = 0

    def _attempt(self, action: Callable[[Any], int], argument: Any) -> int | None:
        try:
            return action(argument)
        except OSError as error:
            self._failure = self._failure or error
            return None


def draft_of(run: Path) -> Path:
    return run.with_name(f".{run.name}.new")


def put_in_place(run: Path, keep_journal: bool = False) -> None:
    """Give the finished draft the run's name, and only then part with the journal."""
    for tries_left in reversed(range(30)):
        try:
            draft_of(run).replace(run)
            break
        except PermissionError:  # on Windows, while another program reads it
            if not tries_left:
                raise
            time.sleep(0.1)
    sync_folder(run.parent)
    journal = journal_of(run)
    with suppress(PermissionError):  # the next recovery finds it, and makes the same file
        journal.replace(f"{journal}-damaged") if keep_journal else journal.unlink()


def _storable(text: str) -> str:
    """HDF5 strings hold no zero byte, and a garbled reply may bring one."""
    return text.replace("\0", "?").encode("utf-8", "replace").decode()
