"""MATLAB's `.mat` up to version 7, with structs and cells. Version 7.3 is HDF5."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.io import loadmat, whosmat

from ..errors import InputError
from . import limits
from .arrays import Named, held, table_of
from .table import Table


def read(path: Path) -> Table:
    limits.require_within(path, "bytes", path.stat().st_size, limits.WHOLE)
    with path.open("rb") as file:
        listed = whosmat(file)
        unpacked = 8 * sum(math.prod(shape) for _, shape, _ in listed)
        limits.require_within(path, "bytes when unpacked", unpacked, limits.WHOLE)
        variables = {k: v for k, v in loadmat(file).items() if not k.startswith("__")}
    table = table_of(path, [a for k, v in variables.items() for a in _arrays(path, k, v)])
    if not table.columns and "None" in variables:
        raise InputError(f"{path}: it holds a table or another object; save its columns as arrays")
    return table


def _arrays(path: Path, name: str, value: object) -> Iterator[Named]:
    limits.require_within(path, "levels of nesting", name.count("/"), limits.NESTING)
    if type(value) is not np.ndarray:
        return
    if not value.dtype.hasobject:
        yield held(name, value)
        return
    limits.require_within(path, f"elements in {name}", value.size, limits.COLUMNS)
    for number, element in enumerate(value.flat, 1):
        own = name if value.size == 1 else f"{name}_{number}"
        for member in value.dtype.names or [None]:
            inner = element[member] if member else element
            yield from _arrays(path, f"{own}/{member}" if member else own, inner)
