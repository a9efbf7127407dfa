"""The errors that are told to a user as they are, with no traceback."""

from ..analysis import AnalysisError
from ..drivers import DeviceError
from .errors import InputError, RunError

BAD_INPUT = (InputError, AnalysisError)
EXPECTED = (*BAD_INPUT, RunError, DeviceError)
