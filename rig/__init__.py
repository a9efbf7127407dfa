"""Labs, the run engine, run files, importers and reduction.

Names load on first use, so that `cylrig --help` does not wait for numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .campaign import Settings, reduce_campaign
    from .create import create_lab
    from .design import coefficients_from
    from .errors import InputError, RunError
    from .importers import Record, open_table
    from .lab import open_lab
    from .reduce import reduce_run
    from .runfile import open_run
    from .unattended import run_plan

_HOMES = {
    "campaign": "Settings reduce_campaign",
    "create": "create_lab",
    "design": "coefficients_from",
    "errors": "InputError RunError",
    "importers": "Record open_table",
    "lab": "open_lab",
    "reduce": "reduce_run",
    "runfile": "open_run",
    "unattended": "run_plan",
}
__all__ = [
    "InputError",
    "Record",
    "RunError",
    "Settings",
    "coefficients_from",
    "create_lab",
    "open_lab",
    "open_run",
    "open_table",
    "reduce_campaign",
    "reduce_run",
    "run_plan",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
