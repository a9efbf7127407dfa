"""Other people's files, and our own, as tables of named columns."""

from pathlib import Path

from ..errors import InputError
from .record import Record
from .table import Column, Table

__all__ = ["Column", "Record", "Table", "open_table"]

_HDF5 = b"\x89HDF\r\n\x1a\n"


def open_table(path: Path) -> Table:
    """Read a file by its content, whatever its name."""
    from ..text import describe_os_error

    try:
        with path.open("rb") as file:
            start = file.read(len(_HDF5))
    except OSError as error:
        raise InputError(f"{path}: {describe_os_error(path, error)}") from None
    if start == _HDF5:
        from .runs import read_run_table

        return read_run_table(path)
    from .delimited import read_delimited

    return read_delimited(path)
