"""Named columns of numbers, as any importer gives them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...analysis.result import Caution
from ..errors import InputError
from ..units import UnknownUnit, factor

Array = NDArray[np.floating]

_BRACKETED = re.compile(r"(.*?)[\s_]*(?:\[([^\]]*)\]|\(([^()]*)\))")
_SUFFIXED = re.compile(
    r"(.+?)(?:\s+in\s+|\s*[/,]\s*|[\s_]+)"
    r"(s|sec|ms|us|µs|min|m|cm|mm|in|inch|ft|m/s|cm/s|mm/s|ft/s|N|kN|mN|lbf|kgf|mV/V|V/V)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    """`label` is as the file has it; `name` and `unit` are its parts.

    A unit is `guessed` when it is only the end of the label, as in `time_ms`.
    """

    label: str
    name: str
    unit: str
    values: Array
    guessed: bool = False

    @classmethod
    def labelled(cls, label: str, values: Array, unit: str = "") -> "Column":
        """Take the unit out of a label such as `Lift [N]`, unless it is given."""
        if unit:
            return cls(label, label, unit, values)
        if (match := _BRACKETED.fullmatch(label)) and match[1]:
            return cls(label, match[1], (match[2] or match[3] or "").strip(), values)
        if match := _SUFFIXED.fullmatch(label):
            return cls(label, match[1], match[2], values, guessed=True)
        return cls(label, label, "", values)


@dataclass(frozen=True)
class Table:
    """Columns of one length. A cell that holds no number is NaN.

    `lines` gives each row's line in a text file. `rate` (Hz) and the `steady` part (s) are there
    where the format says. `strays` has, by label and row, text found where a number should be.
    `warnings` grows as columns are converted.
    """

    path: Path
    columns: Sequence[Column]
    lines: NDArray[np.int64] | None = None
    rate: float | None = None
    steady: tuple[float, float] | None = None
    simulated: bool = False
    strays: dict[tuple[str, int], str] = field(default_factory=dict)
    warnings: list[Caution] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return self.columns[0].values.size

    def column(self, wanted: str) -> Column:
        """By its number from 1, or its name, with or without its unit and in any case."""
        wanted = wanted.strip()
        if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(self.columns):
            return self.columns[int(wanted) - 1]
        for fold in (str, _folded):
            for spellings in (_as_written, _rewritten):
                found = [c for c in self.columns if fold(wanted) in map(fold, spellings(c))]
                if len(found) == 1:
                    return found[0]
                if found:
                    raise InputError(
                        f"{self.path}: {len(found)} columns are named {wanted!r}; give a number"
                    )
        listed = ", ".join(column.label for column in self.columns[:30])
        raise InputError(f"{self.path}: no column {wanted!r}; the columns are {listed}")

    def scale(self, column: Column, unit: str) -> float:
        """What turns the column's values into the SI `unit`. With no unit they are SI."""
        for written in (column.unit, column.unit.lower()):
            try:
                return factor(written, unit)
            except UnknownUnit:
                continue
            except ValueError as error:
                if written == column.unit and written.isupper() and len(written) > 1:
                    continue  # MM and MS are a header in capitals, not megametres
                if column.guessed:
                    return 1.0
                raise InputError(f"{self.path}: column {column.label!r}: {error}") from None
        message = (
            f"{column.unit!r} is no known unit of this kind, so {column.name} is read as {unit}."
        )
        self.warnings.append(Caution("unknown_unit", message))
        return 1.0

    def require_numbers(self, column: Column, rows: slice) -> None:
        missing = ~np.isfinite(column.values[rows])
        if missing.any():
            row = rows.start + int(np.argmax(missing))
            text = self.strays.get((column.label, row))
            raise InputError(
                f"{self.path}: {self.place(row)}: column {column.label!r} has a gap: "
                f"{missing.sum()} of its cells hold no number"
                + (f", such as {text[:40]!r}" if text else "")
            )

    def place(self, row: int) -> str:
        """Where a row is, for a message."""
        return f"sample {row + 1}" if self.lines is None else f"line {self.lines[row]}"


def _folded(text: str) -> str:
    return re.sub(r"[\s_]+", "", text).casefold()


def _as_written(column: Column) -> list[str]:
    return [column.label]


def _rewritten(column: Column) -> list[str]:
    return [column.name, f"{column.name} [{column.unit}]", f"{column.name} ({column.unit})"]
