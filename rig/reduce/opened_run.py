"""One finished run, opened for a closer look."""

from pathlib import Path

import numpy as np

from ..config.request import Request
from ..runfile import open_run
from .evidence import Picture, Trace, picture_of, trace
from .long_records import PIECE
from .runs import reduce_as_asked

_BLOCK = 256  # samples to a pair of extremes
_DIRECT = 1024 * _BLOCK  # a longer stretch is drawn from those pairs


class OpenedRun:
    """Holds the run, so that another window or method needs no second read."""

    def __init__(self, path: Path) -> None:
        self.path, self.run = path, open_run(path)
        run = self.run
        wanted = "drag" if run.setup.point.period else "lift"
        self.signal = wanted if wanted in run.units else next(iter(run.units))
        self.oscillating = bool(run.setup.point.period)
        self.duration = run.samples / run.rate
        self.record = run.phase("record") or (0.0, self.duration)
        pairs = [np.empty((0, 2))]
        for start in range(0, run.samples, PIECE):
            values = run.signal(self.signal, slice(start, start + PIECE))
            edges = np.arange(0, values.size, _BLOCK)
            pairs.append(
                np.column_stack([f.reduceat(values, edges) for f in (np.minimum, np.maximum)])
            )
        self._extremes = np.concatenate(pairs)

    def overview(self, start: float, end: float) -> Trace:
        """The main signal between two times, thinned for drawing."""
        run, part = self.run, self.run.between(start, end)
        if part.stop - part.start <= _DIRECT:
            return trace(run.times(part), run.signal(self.signal, part), run.units[self.signal])
        values = self._extremes[part.start // _BLOCK : part.stop // _BLOCK + 1].ravel()
        time = (part.start // _BLOCK + np.arange(values.size) / 2) * _BLOCK / run.rate
        return trace(time, values, run.units[self.signal])

    def picture(self, request: Request) -> Picture:
        return picture_of(reduce_as_asked(self.run, request))
