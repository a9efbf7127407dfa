"""A run file as a table of its calibrated signals."""

from pathlib import Path

import numpy as np

from ..reduce import speed_from
from ..runfile import open_run
from .table import Column, Table


def read_run_table(path: Path) -> Table:
    """A tunnel run also gets a column `speed`, from its pitot."""
    run = open_run(path)
    columns = {name: Column(name, name, unit, run.signal(name)) for name, unit in run.units.items()}
    if "pitot" in run.readings:
        columns["pitot"] = Column(
            "pitot", "pitot", "Pa", np.interp(run.time, *run.reading("pitot"))
        )
    if "pitot" in columns and columns["pitot"].unit == "Pa":
        speed = speed_from(columns["pitot"].values, run.setup)
        columns.setdefault("speed", Column("speed", "speed", "m/s", speed))
    return Table(
        path,
        list(columns.values()),
        rate=run.rate,
        steady=run.phase("record"),
        simulated=run.setup.simulated,
    )
