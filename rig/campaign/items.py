"""What there is to reduce, and how."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...analysis.result import Quantity
from ..errors import InputError
from ..text import describe_os_error
from .table import NAMES, read_campaign_table


@dataclass(frozen=True)
class Settings:
    """As `Choices`, with a calibration's file and either end of the window in s.

    `smooth` names the specimen whose steady runs give S. Unless `bare`, a specimen's δ from its
    steady runs goes into its oscillating runs.
    """

    start: float | None = None
    end: float | None = None
    method: str = "least-squares"
    calibration: Path | None = None
    theory: str = "airy"
    also: tuple[str, ...] = ()
    assumed: tuple[tuple[str, Quantity], ...] = ()
    tape: bool = False
    delta: Quantity | None = None
    delta_source: str = "given"
    resonance: bool = False
    blockage: float | None = None
    reference: tuple[tuple[float, float, float], ...] = ()
    smooth: str | None = None
    bare: bool = False


@dataclass(frozen=True)
class Item:
    """A run file; or with a `row` of (heading, cell), any record, and its `place` in the table."""

    path: Path
    row: tuple[tuple[str, str], ...] = ()
    place: str = ""
    settings: Settings = field(default_factory=Settings)


def find_items(paths: Sequence[Path]) -> list[Item]:
    """The run files in these folders, the rows of their campaign tables, and the files named."""
    found = []
    for path in paths:
        if not path.is_dir():
            found += [Item(path)] if _is_hdf5(path) else _rows(path)
            continue
        tables = sorted(file for file in path.iterdir() if file.name.lower() in NAMES)
        rows = [item for table in tables[:1] for item in _rows(table)]
        listed = {item.path.resolve() for item in rows}
        runs = [
            Item(file)
            for file in sorted(path.rglob("*.h5"))
            if (file.parent.name != "calibrations" or file.parent == path)
            and not file.name.startswith(".")
            and not (listed and file.resolve() in listed)
        ]
        if not rows + runs:
            raise InputError(f"{path}: there are no run files (*.h5) here, and no {NAMES[0]}")
        found += rows + runs
    return list(dict.fromkeys(found))


def _rows(table: Path) -> list[Item]:
    return [Item(path, row, place) for path, row, place in read_campaign_table(table)]


def _is_hdf5(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) == b"\x89HDF" or path.suffix == ".h5"
    except OSError as error:
        if path.suffix == ".h5":
            return True  # so that it is reported in its turn, and the others go on
        raise InputError(f"{path}: {describe_os_error(path, error)}") from None
