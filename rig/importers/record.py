"""A table as a time series: evenly sampled, in SI, over the part that was asked for."""

import re

import numpy as np

from ...analysis.checks import MIN_SAMPLES
from ...analysis.result import Caution
from ..errors import InputError
from .table import Array, Column, Table

_TIME_NAME = re.compile(
    r"t|(elapsed|relative|rel|flow|sample)?[\s_-]*time[\s_]*(stamp|step)?|zeit|temps|tiempo|tid|seconds",
    re.IGNORECASE,
)
_EVEN = 0.1  # of a step
_GAP = 1.8  # times the steps about it


class Record:
    """`start` is the time of the first sample on the file's own clock, and `rate` is in Hz."""

    def __init__(
        self,
        table: Table,
        *,
        time: str | None = None,
        rate: float | None = None,
        start: float | None = None,
        end: float | None = None,
    ) -> None:
        if rate is not None and not rate > 0:
            raise InputError(f"the rate must be positive, not {rate:g}")
        self.table = table
        self.chosen = start is not None or end is not None or table.steady is not None
        if start is None and end is None and table.steady is not None:
            start, end = table.steady
        stamps = _stamps(table, time, rate)
        self._rows = _rows_between(table, stamps, start, end)
        self._stamps = stamps[self._rows]
        self.start, self.size = float(self._stamps[0]), self._stamps.size
        self._even, self.rate = self._time_base()

    @property
    def time(self) -> Array:
        return self.start + np.arange(self.size) / self.rate

    def series(self, wanted: str, unit: str | None = None) -> Array:
        """A column in the SI `unit`, or with None as the file has it."""
        column = self.table.column(wanted)
        values = column.values[self._rows]
        self.table.require_numbers(column, self._rows)
        if not self._even:
            from scipy.interpolate import CubicSpline

            values = CubicSpline(self._stamps, values)(self.time)
        return values if unit is None else values * self.table.scale(column, unit)

    def _time_base(self) -> tuple[bool, float]:
        stamps, table, index = self._stamps, self.table, np.arange(self.size)
        steps = np.diff(stamps)
        if (steps < 0).any():
            row = self._rows.start + int(np.argmax(steps < 0)) + 1
            raise InputError(f"{table.path}: {table.place(row)}: time runs backwards")
        if stamps[-1] == stamps[0]:
            raise InputError(f"{table.path}: time does not advance; give --rate")
        centred = index - index.mean()
        step = float(centred @ (stamps - stamps[0]) / (centred @ centred))
        error = np.abs(stamps - stamps.mean() - step * centred).max()
        if error <= _EVEN * step or _merely_rounded(stamps, step, float(error)):
            return True, 1 / step
        self._require_no_gap(steps)
        message = "The time steps are uneven, so the record was resampled."
        table.warnings.append(Caution("resampled", message))
        return False, (self.size - 1) / float(stamps[-1] - stamps[0])

    def _require_no_gap(self, steps: Array) -> None:
        from scipy.ndimage import median_filter

        wrong = (steps == 0) | (steps > _GAP * median_filter(steps, 15, mode="reflect"))
        if wrong.any():
            at = int(np.argmax(wrong))
            cause = f"a gap of {steps[at]:.3g} s in time" if steps[at] else "a time is repeated"
            raise InputError(
                f"{self.table.path}: {self.table.place(self._rows.start + at + 1)}: {cause}, at "
                f"{self._stamps[at]:g} s; choose one side of it with --from and --to"
            )


def time_column(table: Table) -> Column | None:
    """The column that holds the time, going by its name."""
    for column in table.columns:
        counts = column.name.lower().endswith("step") and np.all(column.values % 1 == 0)
        if _TIME_NAME.fullmatch(column.name) and not counts and np.isfinite(column.values).any():
            return column
    return None


def _stamps(table: Table, time: str | None, rate: float | None) -> Array:
    rate = rate or table.rate
    if time is None and rate is not None:
        return np.arange(table.rows) / rate
    column = time_column(table) if time is None else table.column(time)
    if column is None:
        raise InputError(f"{table.path}: it does not say the time; give --time COL or --rate HZ")
    table.require_numbers(column, slice(0, table.rows))
    return column.values * table.scale(column, "s")


def _rows_between(table: Table, stamps: Array, start: float | None, end: float | None) -> slice:
    slack = 1e-9 * np.abs(stamps).max(initial=0)
    low, high = -np.inf if start is None else start, np.inf if end is None else end
    inside = np.flatnonzero((stamps >= low - slack) & (stamps <= high + slack))
    if inside.size < MIN_SAMPLES <= stamps.size:
        raise InputError(
            f"{table.path}: the part chosen holds {inside.size} samples; the record runs from "
            f"{stamps[0]:g} to {stamps[-1]:g} s"
        )
    if inside.size < MIN_SAMPLES:
        raise InputError(f"{table.path}: the record is too short: it has {stamps.size} samples")
    return slice(int(inside[0]), int(inside[-1]) + 1)


def _merely_rounded(stamps: Array, step: float, error: float) -> bool:
    """Whether an even clock, printed with few digits, would give these times."""
    for places in range(10):
        quantum = 10.0**-places
        if np.abs(stamps / quantum - np.round(stamps / quantum)).max() < 1e-3:
            # With steps of one quantum, a rare step of two is a lost sample and not rounding.
            odd = np.mean(np.abs(np.diff(stamps) - step) > 0.5 * step)
            return error <= 0.55 * quantum and not (0 < odd < 0.01 and quantum > step / 2)
    # A fixed number of significant digits rounds the late times most.
    return error < 0.5 * step and error < 1e-5 * np.abs(stamps).max() < 100 * step
