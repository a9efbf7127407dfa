"""Labs, the run engine, run files, importers and reduction.

Names load on first use, so that `cylrig --help` does not wait for numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .create import create_lab
    from .errors import InputError, RunError
    from .lab import open_lab
    from .reduce import reduce_run
    from .runfile import open_run
    from .unattended import run_plan

_HOMES = {
    "InputError": "errors",
    "RunError": "errors",
    "create_lab": "create",
    "open_lab": "lab",
    "open_run": "runfile",
    "reduce_run": "reduce",
    "run_plan": "unattended",
}
__all__ = [
    "InputError",
    "RunError",
    "create_lab",
    "open_lab",
    "open_run",
    "reduce_run",
    "run_plan",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
