"""The settings files of a lab folder."""

from .base import SettingsError, parse
from .calibration import Calibration
from .plan import Plan, Specimen, Timing
from .points import Point, expand
from .rig import Rig

__all__ = [
    "Calibration",
    "Plan",
    "Point",
    "Rig",
    "SettingsError",
    "Specimen",
    "Timing",
    "expand",
    "parse",
]
