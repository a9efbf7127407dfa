"""Arrays in SI in, typed results out. No files, Qt or hardware."""

from .checks import AnalysisError
from .fluids import Fluid, air, water
from .kinematics import Kinematics, measured_flow, moving_cylinder, pile_in_waves
from .morison import MorisonFit, fit_morison
from .result import Caution, Quantity, Result
from .shedding import Shedding, find_shedding
from .spectrum import Spectrum, bartlett, welch
from .steady_flow import steady_coefficients

__all__ = [
    "AnalysisError",
    "Caution",
    "Fluid",
    "Kinematics",
    "MorisonFit",
    "Quantity",
    "Result",
    "Shedding",
    "Spectrum",
    "air",
    "bartlett",
    "find_shedding",
    "fit_morison",
    "measured_flow",
    "moving_cylinder",
    "pile_in_waves",
    "steady_coefficients",
    "water",
    "welch",
]
