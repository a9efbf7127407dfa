"""The one reduction of a run, for the live view, the end of a run and reanalysis alike."""

from ...analysis.morison import METHODS
from ...analysis.regular_wave import THEORIES
from .oscillating import reduce_together
from .parts import Choices, Reduction
from .runs import reduce_file, reduce_run, reduction_of
from .steady import pitot_pressure, speed_from

__all__ = [
    "METHODS",
    "THEORIES",
    "Choices",
    "Reduction",
    "pitot_pressure",
    "reduce_file",
    "reduce_run",
    "reduce_together",
    "reduction_of",
    "speed_from",
]
