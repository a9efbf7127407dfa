"""One run as one HDF5 file. docs/run-file.md gives the format."""

from .reader import Header, is_run_file, open_run, read_header
from .run import Event, Run, Setup
from .writer import Recorder, mark_failed

__all__ = [
    "Event",
    "Header",
    "Recorder",
    "Run",
    "Setup",
    "is_run_file",
    "mark_failed",
    "open_run",
    "read_header",
]
