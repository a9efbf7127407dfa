"""One finished run, opened for a closer look."""

from collections.abc import Sequence
from pathlib import Path

from .pictures import Picture, Trace, picture_of, trace
from .reduce import Choices, reduce_together, reduction_of
from .runfile import open_run


class Review:
    """Holds the run, so that another window or method needs no second read."""

    def __init__(self, path: Path) -> None:
        self.path, self.run = path, open_run(path)
        run = self.run
        wanted = "drag" if run.setup.point.period else "lift"
        self.signal = wanted if wanted in run.units else next(iter(run.units))
        self.specimen, self.simulated = run.setup.point.specimen.name, run.setup.simulated
        self.oscillating = bool(run.setup.point.period)
        self.duration = run.samples / run.rate
        self.record = run.phase("record") or (0.0, self.duration)
        self._values = run.signal(self.signal)

    def overview(self, start: float, end: float) -> Trace:
        """The main signal between two times, thinned for drawing."""
        run, part = self.run, self.run.between(start, end)
        return trace(run.time[part], self._values[part], run.units[self.signal])

    def picture(self, choices: Choices) -> Picture:
        return picture_of(self.run, reduction_of(self.run, choices))


def together(reviews: Sequence[Review], choices: Choices) -> Picture:
    """One fit of all these runs."""
    return Picture(reduce_together([review.run for review in reviews], choices))
