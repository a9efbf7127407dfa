"""What goes into a reduction besides the run, and what comes out."""

from dataclasses import dataclass

from ...analysis import AnalysisError, Result, Shedding
from ...analysis.cycles import Cycles
from ..config import Calibration
from ..runfile import Run
from ..runfile.run import Array


@dataclass(frozen=True)
class Choices:
    """How to reduce a run.

    `window` is in seconds from the first sample; by default it is the part recorded at the set
    point. `calibration` replaces the stored one for the components that it gives.
    """

    window: tuple[float, float] | None = None
    method: str = "least-squares"
    calibration: Calibration | None = None


@dataclass(frozen=True)
class Reduction:
    """A result with what lies behind it: the spectrum searched, or a signal and its fit."""

    result: Result
    shedding: Shedding | None = None
    time: Array | None = None
    measured: Array | None = None
    fitted: Array | None = None
    cycles: Cycles | None = None
    signal: str = "drag"


def physical(run: Run, name: str, unit: str) -> Array:
    if run.units.get(name) != unit:
        raise AnalysisError(f"the run has no calibration that gives {name} in {unit}")
    return run.signal(name)
