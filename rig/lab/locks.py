"""What keeps a lab to one program, and at rest after a fault."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import RunError

_FAULT_FILE = "FAULT.txt"


@contextmanager
def claim(folder: Path, role: str = "program") -> Iterator[None]:
    """Hold the lab against other processes. The system lets go if this one dies.

    The engine holds a lock of its own, as it outlives a killed window while the motors stop.
    """
    lock = FileLock(folder / f".{role}.lock", timeout=0, thread_local=False, is_singleton=True)
    try:
        lock.acquire(timeout=5 if role == "engine" else 0)
    except Timeout:
        raise RunError(f"{folder}: another cylrig is using this lab; close it first") from None
    except OSError as error:
        raise RunError(f"{folder}: cannot write here: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


def fault(folder: Path) -> str | None:
    """The fault that has not yet been reset, if there is one."""
    path = folder / _FAULT_FILE
    return path.read_text("utf-8", "replace").strip() if path.exists() else None


def latch_fault(folder: Path, message: str) -> None:
    """Forbid motion until `clear_fault`. It is a file, so a restart does not forget it."""
    (folder / _FAULT_FILE).write_text(f"{datetime.now():%Y-%m-%d %H:%M} {message}\n", "utf-8")


def clear_fault(folder: Path) -> None:
    (folder / _FAULT_FILE).unlink(missing_ok=True)


def require_no_fault(folder: Path) -> None:
    if (cause := fault(folder)) is not None:
        raise RunError(
            f"nothing moves until this fault is reset: {cause}\n"
            f'Put it right, then press Reset in the window or run: cylrig reset "{folder}"'
        )
