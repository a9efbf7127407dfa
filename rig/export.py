"""Results as a table for other programs."""

import csv
from collections.abc import Sequence
from pathlib import Path

from ..analysis import Result
from .errors import InputError

Cell = str | float | None
_DETAILS = ("file", "specimen", "condition", "status", "simulated", "method", "theory")


def results_table(results: Sequence[Result]) -> tuple[list[str], list[list[Cell]]]:
    """One row a run, in SI, with each value's 95 % half-width beside it."""
    units = {name: q.unit for result in results for name, q in result.quantities.items()}
    details = [key for key in _DETAILS if any(key in result.details for result in results)]
    heading = [*details]
    for name, unit in units.items():
        heading += [f"{name}{suffix}{f' [{unit}]' * bool(unit)}" for suffix in ("", "_u95")]
    rows = []
    for result in results:
        row: list[Cell] = [str(result.details.get(key, "")) for key in details]
        for name in units:
            row += [result[name].value, result[name].u95] if name in result else [None, None]
        rows.append(
            [*row, " ".join(sorted(result.codes)), "; ".join(result.details.get("notes", ()))]
        )
    return [*heading, "warnings", "notes"], rows


def save_results(results: Sequence[Result], path: Path) -> None:
    heading, rows = results_table(results)
    try:
        with path.open("w", newline="", encoding="utf-8-sig") as file:
            csv.writer(file).writerows([[_inert(cell) for cell in row] for row in [heading, *rows]])
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would take text that begins like a formula for one."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
