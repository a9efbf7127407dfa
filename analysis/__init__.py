"""Arrays in SI in, typed results out. No files, Qt or hardware.

Names load on first use, so that a result can be read without waiting for numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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
    from .pooling import pooled
    from .reflection import separate_reflection
    from .result import Caution, Quantity, Result
    from .shedding import Shedding, find_shedding
    from .spectrum import Spectrum, bartlett, welch
    from .steady_flow import steady_coefficients
    from .wave_kinematics import horizontal_in_waves, pile_in_waves
    from .waves import wave_statistics

_HOMES = {
    "budget": "Tolerances widened",
    "calibration": "fit_sensor",
    "checks": "AnalysisError",
    "corrections": "deamplified unblocked",
    "decay": "fit_decay",
    "fluids": "Fluid air water",
    "joint": "fit_together",
    "kinematics": "Kinematics axis_of measured_flow moving_cylinder orbital_flow",
    "lift": "oscillating_lift spanwise_correlation",
    "marquardt": "ForceRecord",
    "morison": "MorisonFit fit_morison",
    "pooling": "pooled",
    "reflection": "separate_reflection",
    "result": "Caution Quantity Result",
    "shedding": "Shedding find_shedding",
    "spectrum": "Spectrum bartlett welch",
    "steady_flow": "steady_coefficients",
    "wave_kinematics": "horizontal_in_waves pile_in_waves",
    "waves": "wave_statistics",
}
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
    "pooled",
    "separate_reflection",
    "spanwise_correlation",
    "steady_coefficients",
    "unblocked",
    "water",
    "wave_statistics",
    "welch",
    "widened",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
