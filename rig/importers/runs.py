"""A run file as a table of its calibrated signals."""

from functools import partial
from pathlib import Path

import numpy as np

from ..runfile import Run
from ..stored import Stored
from .table import Array, Column, Table


def run_table(run: Run) -> Table:
    """A tunnel run also gets a column `speed`, from its pitot."""
    units = run.units | ({"pitot": "Pa"} if len(run.readings.get("pitot", ())) else {})
    units |= {"speed": "m/s"} if units.get("pitot") == "Pa" and "speed" not in units else {}
    columns = [
        Column(name, name, unit, Stored(run.samples, partial(_signal, run, name)), rate=run.rate)
        for name, unit in units.items()
    ]
    return Table(
        run.path or Path(), columns, steady=run.phase("record"), simulated=run.setup.simulated
    )


def _signal(run: Run, name: str, start: int, stop: int) -> Array:
    if name in run.units:
        return run.signal(name, slice(start, stop))
    if name == "pitot":
        return np.interp(np.arange(start, stop) / run.rate, *run.reading("pitot"))
    from ..reduce import speed_from

    return speed_from(_signal(run, "pitot", start, stop), run.setup)
