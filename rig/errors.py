"""What `rig` raises, besides the drivers' `DeviceError` and the analysis's `AnalysisError`."""


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the place and the cause."""


class RunError(Exception):
    """A run could not start or go on."""


class LimitError(RunError):
    """A measured force, position or speed passed its limit."""
