"""The one reduction of a run, for the live view, the end of a run and reanalysis alike."""

from ...analysis.morison import METHODS
from .parts import Choices, Reduction
from .runs import reduce_file, reduce_run, reduction_of
from .steady import pitot_pressure, speed_from

__all__ = [
    "METHODS",
    "Choices",
    "Reduction",
    "pitot_pressure",
    "reduce_file",
    "reduce_run",
    "reduction_of",
    "speed_from",
]
