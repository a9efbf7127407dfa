"""The journal: all that a run produces, appended as it comes, in frames that each have a checksum.

It lies beside the run's file until that is whole. docs/run-file.md gives its layout.
"""

import json
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock

HEADER, SAMPLES, NOTE, END = b"H", b"S", b"N", b"E"
MAGIC = b"CYJ"
_LEAD = struct.Struct("<3scQQ")  # magic, kind, the frame's own offset, its payload's length
_SUM = struct.Struct("<I")
OVERHEAD = _LEAD.size + _SUM.size


def journal_of(run: Path) -> Path:
    return run.with_name(f"{run.name}.journal")


def lock_of(run: Path) -> FileLock:
    """Held by whoever writes the run. The system lets go if that process dies."""
    return FileLock(run.with_name(f".{run.name}.lock"), timeout=0, thread_local=False)


def let_go(lock: FileLock) -> None:
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink()


def sync_folder(folder: Path) -> None:
    """Make a new name last through a power cut. Windows has no such call, and needs none."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def encoded(value: Any) -> bytes:
    return json.dumps(value).encode()


class Journal:
    """Its calls let other threads run while the disk is slow, which HDF5's do not all do."""

    def __init__(self, run: Path) -> None:
        self._file = journal_of(run).open("xb", buffering=0)
        self.size = 0  # of the frames that were written whole

    def add(self, kind: bytes, payload: bytes | memoryview) -> None:
        lead = _LEAD.pack(MAGIC, kind, self.size, len(payload))
        self._file.seek(self.size)
        for part in (lead + _SUM.pack(zlib.crc32(payload, zlib.crc32(lead))), payload):
            left = memoryview(part)
            while left:
                left = left[self._file.write(left) :]
        self.size += OVERHEAD + len(payload)

    def sync(self) -> None:
        os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()


def frames(
    file: BinaryIO, offset: int = 0, skim: bool = False
) -> Iterator[tuple[bytes, int, bytes]]:
    """(kind, length, payload) up to the first that is not whole. `skim` passes over samples."""
    size = os.fstat(file.fileno()).st_size
    while offset + OVERHEAD <= size:
        file.seek(offset)
        if len(head := file.read(OVERHEAD)) < OVERHEAD:
            return
        magic, kind, place, length = _LEAD.unpack_from(head)
        if (magic, place) != (MAGIC, offset) or offset + OVERHEAD + length > size:
            return
        passed = skim and kind == SAMPLES
        payload = b"" if passed else file.read(length)
        if (
            not passed
            and _SUM.pack(zlib.crc32(payload, zlib.crc32(head[: _LEAD.size]))) != head[_LEAD.size :]
        ):
            return
        yield kind, length, payload
        offset += OVERHEAD + length
