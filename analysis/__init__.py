"""Arrays in SI in, typed results out. No files, Qt or hardware."""

from .budget import Tolerances, widened
from .calibration import fit_sensor
from .checks import AnalysisError
from .corrections import deamplified, unblocked
from .decay import fit_decay
from .fluids import Fluid, air, water
from .joint import fit_together
from .kinematics import Kinematics, axis_of, measured_flow, moving_cylinder, orbital_flow
from .lift import oscillating_lift, spanwise_correlation
from .marquardt import ForceRecord
from .morison import MorisonFit, fit_morison
from .reflection import separate_reflection
from .result import Caution, Quantity, Result
from .shedding import Shedding, find_shedding
from .spectrum import Spectrum, bartlett, welch
from .steady_flow import steady_coefficients
from .wave_kinematics import horizontal_in_waves, pile_in_waves
from .waves import wave_statistics

__all__ = [
    "AnalysisError",
    "Caution",
    "Fluid",
    "ForceRecord",
    "Kinematics",
    "MorisonFit",
    "Quantity",
    "Result",
    "Shedding",
    "Spectrum",
    "Tolerances",
    "air",
    "axis_of",
    "bartlett",
    "deamplified",
    "find_shedding",
    "fit_decay",
    "fit_morison",
    "fit_sensor",
    "fit_together",
    "horizontal_in_waves",
    "measured_flow",
    "moving_cylinder",
    "orbital_flow",
    "oscillating_lift",
    "pile_in_waves",
    "separate_reflection",
    "spanwise_correlation",
    "steady_coefficients",
    "unblocked",
    "water",
    "wave_statistics",
    "welch",
    "widened",
]
