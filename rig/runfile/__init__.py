"""One run as one HDF5 file. docs/run-file.md gives the format."""

from .reader import Header, is_run_file, open_run, read_header
from .recovery import interrupted, recover, recover_all
from .run import Event, Run, Setup
from .writer import Recorder

__all__ = [
    "Event",
    "Header",
    "Recorder",
    "Run",
    "Setup",
    "interrupted",
    "is_run_file",
    "open_run",
    "read_header",
    "recover",
    "recover_all",
]
