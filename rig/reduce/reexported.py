"""Names of other packages that `cylrig.rig.reduce` also exports."""

from ..config.options import METHODS as METHODS
from ..config.options import THEORIES as THEORIES
from ..runfile.pitot import pitot_pressure as pitot_pressure
from ..runfile.pitot import speed_from as speed_from
