"""Design loads, from measured or given coefficients. docs/loads.md has the methods."""

from ..waves.diffraction import maccamy_fuchs
from ..waves.regular_wave import RegularWave
from .coefficients import Coefficients
from .group import group_load
from .guidance import guidance
from .lifetime import NORTH_ATLANTIC, lifetime_load
from .load import SEA_WATER, Load
from .member import member_load
from .pile import Zone, pile_load
from .pipeline import pipeline_load
from .potential import near_wall
from .seas import Sea, seas_of
from .storm import storm_load
from .tested import Tested

__all__ = [
    "NORTH_ATLANTIC",
    "SEA_WATER",
    "Coefficients",
    "Load",
    "RegularWave",
    "Sea",
    "Tested",
    "Zone",
    "group_load",
    "guidance",
    "lifetime_load",
    "maccamy_fuchs",
    "member_load",
    "near_wall",
    "pile_load",
    "pipeline_load",
    "seas_of",
    "storm_load",
]
