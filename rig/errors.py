"""What `rig` raises, besides the drivers' `DeviceError` and the analysis's `AnalysisError`."""


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the place and the cause."""


class RunError(Exception):
    """A run could not start or go on."""


class LimitError(RunError):
    """A measured force, position or speed passed its limit."""


def bad_input() -> tuple[type[Exception], ...]:
    """The errors that blame what the user gave. A function, so that numpy loads only if needed."""
    from ..analysis import AnalysisError

    return InputError, AnalysisError


def expected() -> tuple[type[Exception], ...]:
    """The errors that are told to a user as they are, with no traceback."""
    from ..drivers import DeviceError

    return *bad_input(), RunError, DeviceError
