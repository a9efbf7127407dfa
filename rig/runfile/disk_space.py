"""Whether the disk has room for what is still to be recorded."""

import shutil
from pathlib import Path

from ..errors import RunError

RESERVE = 50e6  # bytes that are never used, so that a file can always be closed


def bytes_for(seconds: float, rate: float, channels: int) -> float:
    return 8 * seconds * rate * channels


def require_space(folder: Path, needed: float) -> None:
    if (free := shutil.disk_usage(folder).free) < needed + RESERVE:
        raise RunError(
            f"disk: the next run needs {(needed + RESERVE) / 1e6:.0f} MB, and {folder} has "
            f"{free / 1e6:.0f} MB free"
        )


def filling(folder: Path, needed: float) -> str:
    """An alarm if the rest of the job may not fit; otherwise empty."""
    try:
        free = shutil.disk_usage(folder).free
    except OSError:
        return ""
    enough = free > 1.5 * needed + 10 * RESERVE
    return "" if enough else f"The disk is filling: {free / 1e6:.0f} MB are free."
