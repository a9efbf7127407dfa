"""An error that nobody foresaw shows in the window and goes to a log file."""

import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from ..rig.version import version
from .memory import Memory


def log_file() -> Path:
    return Memory().folder / "errors.log"


def logged(error: BaseException) -> str:
    """Append the traceback to the log, and return what to tell the user."""
    traceback.print_exception(error)
    told = f"A fault in cylrig itself: {error!r}."
    with suppress(OSError):
        (path := log_file()).parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S}, cylrig {version()}\n")
            traceback.print_exception(error, file=log)
        told += f" The details are in {path}."
    return told
