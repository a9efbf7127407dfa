"""Stream a run to disk."""

import platform
import queue
import shutil
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ...drivers.protocols import Channel
from ..errors import RunError
from ..version import version
from .builder import Builder, draft_of, put_in_place
from .disk_space import RESERVE
from .journal import (
    END,
    HEADER,
    NOTE,
    SAMPLES,
    Journal,
    encoded,
    journal_of,
    let_go,
    lock_of,
    sync_folder,
)
from .run import FORMAT, FORMAT_VERSION, Array, Event, Setup

SYNC_INTERVAL = 0.4  # s
_BACKLOG = 15.0  # s of samples, or of waiting for the disk, after which the run is stopped
_LEAST_ROOM = 2**24  # bytes that may wait in any case
_DEADLINE = 60.0  # s in which a disk must make some progress


class Recorder:
    """One thread appends to the journal and syncs it; another builds the HDF5 file from that.

    So a slow disk delays no read of the DAQ and no check of a limit. Until `close`, the file at
    `path` holds the set-up and no samples. It is created only if there is none. `journalled` is set
    once the journal has ended.
    """

    def __init__(
        self,
        path: Path,
        setup: Setup,
        rate: float,
        channels: Sequence[Channel],
        documents: Mapping[str, str],
    ) -> None:
        self.path, self._lock = path, lock_of(path)
        try:
            self._journal = self._create(_header(setup, rate, channels, documents))
        except OSError as error:
            raise RunError(f"disk: cannot create {path}: {error}") from None
        self._queue: queue.SimpleQueue[tuple[bytes, bytes | memoryview]] = queue.SimpleQueue()
        self._room = max(_LEAST_ROOM, _BACKLOG * 8 * rate * len(channels))
        self._given = self._written = 0  # bytes
        self._builder: Builder | None = None
        self._synced_at, self._overflowed = time.monotonic(), False
        self._failure = self._shortage = ""
        self._ending, self.journalled = ("", ""), threading.Event()
        self._threads = [
            threading.Thread(target=work, name="recorder", daemon=True)
            for work in (self._keep_journal, self._build)
        ]
        for thread in self._threads:
            thread.start()

    @property
    def _built(self) -> int:
        return self._builder.offset if self._builder else 0

    def append(self, block: Array) -> None:
        """Add samples, one row a channel. The caller must not change them afterwards."""
        if block.size:
            self._submit(SAMPLES, np.ascontiguousarray(block, "<f8").data.cast("B"))

    def event(self, event: Event) -> None:
        self._submit(NOTE, encoded(["event", *event]))

    def reading(self, name: str, unit: str, time: float, value: float) -> None:
        self._submit(NOTE, encoded(["readings", name, unit, float(time), float(value)]))

    def tare(self, name: str, unit: str, time: float, value: float) -> None:
        self._submit(NOTE, encoded(["tares", name, unit, float(time), float(value)]))

    def truth(self, values: Mapping[str, float]) -> None:
        self._submit(NOTE, encoded(["truth", {name: float(v) for name, v in values.items()}]))

    def check(self) -> None:
        """Raise if the disk has failed, is filling or is behind, while there is room to stop."""
        if cause := self._failure or self._shortage:
            raise RunError(f"disk: cannot write {self.path}: {cause}")
        if (
            self._given - self._written > self._room
            or time.monotonic() - self._synced_at > _BACKLOG
        ):
            raise RunError(f"disk: writing {self.path} has fallen too far behind")

    def keep_up(self) -> None:
        """Wait for the disk. For a simulator, which can make samples faster than any disk."""
        while self._given - self._written > _LEAST_ROOM / 2:
            self.check()
            time.sleep(0.002)

    def close(self, status: str, message: str = "") -> None:
        """Write all that is queued, then how the run ended."""
        if self._overflowed:
            status, message = (
                "failed",
                f"{message}; disk: the last samples could not be kept".lstrip("; "),
            )
        self._ending = status, message
        self._queue.put((END, b""))
        for thread in self._threads:
            self._await(thread)
        let_go(self._lock)
        if self._failure:
            raise RunError(f"disk: cannot write {self.path}: {self._failure}")

    def _create(self, header: dict[str, Any]) -> Journal:
        with ExitStack() as undo:
            self._lock.acquire()
            undo.callback(let_go, self._lock)
            if self.path.exists():
                raise FileExistsError("there is a file of that name")
            journal = Journal(self.path)
            undo.callback(journal_of(self.path).unlink)
            undo.callback(journal.close)
            journal.add(HEADER, encoded(header))
            journal.sync()
            file = self.path.open("x+b", buffering=0)
            undo.callback(self.path.unlink)
            with file, closing(Builder(file)) as builder:
                builder.begin(header)
                builder.finish("recording", f"its samples are in {journal_of(self.path).name}")
            sync_folder(self.path.parent)
            undo.pop_all()
        return journal

    def _submit(self, kind: bytes, payload: bytes | memoryview) -> None:
        # Once something is refused so is all that follows, and the record has no gap.
        self._overflowed = self._overflowed or self._given - self._written > 2 * self._room
        if self._overflowed:
            raise RunError(f"disk: writing {self.path} has stalled")
        self._given += len(payload)
        self._queue.put((kind, payload))

    def _keep_journal(self) -> None:
        kind = b""
        with closing(self._journal):
            while kind != END:
                with suppress(queue.Empty):
                    kind, payload = self._queue.get(timeout=SYNC_INTERVAL / 4)
                    if kind != END:
                        self._unless_failed(self._journal.add, kind, payload)
                    self._written += len(payload)
                if kind == END or time.monotonic() - self._synced_at > SYNC_INTERVAL:
                    self._unless_failed(self._sync)
                    self._synced_at = time.monotonic()
            if self._failure and self._failure not in self._ending[1]:
                self._ending = "failed", f"{self._ending[1]}; disk: {self._failure}".lstrip("; ")
            with suppress(OSError):  # without it, a recovery still finds every sample
                self._journal.add(END, encoded(self._ending))
                self._journal.sync()
        self.journalled.set()

    def _unless_failed(self, action: Callable[..., None], *arguments: Any) -> None:
        try:
            if not self._failure:
                action(*arguments)
        except OSError as error:
            self._failure = error.strerror or str(error)

    def _sync(self) -> None:
        self._journal.sync()
        if (
            shutil.disk_usage(self.path.parent).free
            < RESERVE / 2 + self._journal.size - self._built
        ):
            self._shortage = "the disk is almost full"

    def _build(self) -> None:
        """If this fails the journal stays, from which the run can be read and recovered."""
        with suppress(OSError, RuntimeError):
            try:
                with (
                    journal_of(self.path).open("rb", buffering=0) as journal,
                    draft_of(self.path).open("w+b", buffering=0) as draft,
                    closing(Builder(draft)) as builder,
                ):
                    self._builder, last = builder, False
                    while not last:
                        last = self.journalled.wait(0.05)
                        builder.advance(journal)
                    if builder.offset < self._journal.size:
                        raise OSError("the journal does not read back as it was written")
                    builder.finish(*self._ending)
                put_in_place(self.path)
            finally:
                draft_of(self.path).unlink(missing_ok=True)

    def _await(self, thread: threading.Thread) -> None:
        before = None
        while thread.is_alive():
            if before == (before := self._written + self._built):
                raise RunError(f"disk: nothing could be written to {self.path} for {_DEADLINE:g} s")
            thread.join(_DEADLINE)


def _header(
    setup: Setup, rate: float, channels: Sequence[Channel], documents: Mapping[str, str]
) -> dict[str, Any]:
    return {
        "attributes": {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "simulated": int(setup.simulated),
            "started": datetime.now().astimezone().isoformat(timespec="seconds"),
            "cylrig_version": version(),
            "python_version": platform.python_version(),
            "numpy_version": np.__version__,
            "h5py_version": h5py.__version__,
        },
        "setup": {"json": setup.model_dump_json(indent=1), **documents},
        "rate": float(rate),
        "channels": {
            c.name: {"unit": c.unit, "delay": float(c.delay)}
            | ({} if c.limit is None else {"limit": float(c.limit)})
            for c in channels
        },
    }
