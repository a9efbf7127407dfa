"""Delimited text: with or without a header, in columns or in one row."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..text import read_text
from .cells import Dialect, is_clock, sniff, usual_width
from .header import column_labels
from .table import Array, Column, Table

_COMMENT = ("#", "%", "//", "!")
_SAMPLED_LINES = 60
_ONE_ROW = 16  # a lone row of at least this many numbers is a record


def read_delimited(path: Path) -> Table:
    lines = read_text(path).split("\n")
    filled = [i for i, line in enumerate(lines) if line.strip(' \t,;|"\x1a')]
    content = [i for i in filled if not _is_comment(lines[i])]
    # Titles come first and totals last, so the later middle of a file shows how its rows look.
    later = content[len(content) // 2 :]
    sample = [lines[i] for i in later[:: max(1, len(later) // _SAMPLED_LINES)]]
    dialect = sniff(sample) if sample else None
    if dialect is None:
        raise InputError(f"{path}: it holds no rows of numbers")
    layout = _Layout(dialect, sample)
    start = next((n for n, i in enumerate(content) if layout.fits(lines[i])), None)
    if start is None:
        raise InputError(f"{path}: no line has a number in each of its {layout.width} columns")
    while start > 1 and layout.is_spoilt_row(lines[content[start - 1]], lines[content[start - 2]]):
        start -= 1
    rows = content[start:]
    while not any(map(dialect.holds_number, dialect.split(lines[rows[-1]]))):
        rows.pop()  # a closing remark
    above = [lines[i] for i in filled if i < rows[0]]
    dialect, layout = _settle_commas(path, dialect, layout, above, sample)
    values, strays = _parse(path, dialect, layout.width, [lines[i] for i in rows], rows)
    if len(values) == 1 and layout.width >= _ONE_ROW:
        return _one_row(path, dialect.split(lines[rows[0]]), values[0])
    labels, units = column_labels(above, dialect, layout.width, _COMMENT, _spare_column(values))
    columns = []
    for number, (label, unit, series) in enumerate(zip(labels, units, values.T, strict=True), 1):
        if layout.clocks[number - 1]:
            label, unit, series = label or "time", "s", _elapsed(series)
        spoilt = any(index == number - 1 for index, _ in strays)
        if label or spoilt or not np.isnan(series).all() or number < layout.width:
            columns.append(
                Column.labelled(label or str(number), np.ascontiguousarray(series), unit)
            )
    texts = {(columns[index].label, row): text for (index, row), text in strays.items()}
    return Table(path, columns, np.array(rows) + 1, strays=texts)


def _is_comment(line: str) -> bool:
    return line.lstrip(' \t"').startswith(_COMMENT) and not line.startswith("#N/A")


class _Layout:
    """How many cells a row of data has, and which of them are numbers."""

    def __init__(self, dialect: Dialect, sample: Sequence[str]) -> None:
        self._dialect = dialect
        rows = [
            row for line in sample if any(map(dialect.holds_number, row := dialect.split(line)))
        ]
        self.width = usual_width(rows)
        columns = list(zip(*(row for row in rows if len(row) == self.width), strict=True))
        self._numeric = [any(map(dialect.holds_number, cells)) for cells in columns]
        self.clocks = [is_clock(cells[0]) for cells in columns]

    def fits(self, line: str) -> bool:
        cells = self._dialect.split(line)
        numeric = [cell for cell, wanted in zip(cells, self._numeric, strict=False) if wanted]
        # A spreadsheet pads a line such as `Rate,500` with empty cells.
        filled = sum(1 for cell in numeric if cell)
        return (
            len(cells) == self.width
            and 2 * filled > len(numeric)
            and any(map(self._dialect.holds_number, numeric))
            and all(self._dialect.number(cell) is not None for cell in numeric)
        )

    def is_spoilt_row(self, line: str, above: str) -> bool:
        """Whether this is data with a bad cell, such as #VALUE!, and not the header."""
        cells = self._dialect.split(line)
        numbers = list(map(self._dialect.holds_number, cells))
        return (
            len(cells) == self.width == len(self._dialect.split(above))
            and all(self._dialect.split(above)[1:-1])
            and (numbers[0] or 2 * sum(numbers) > self.width)
            and 2 * sum(map(bool, cells)) > self.width
        )


def _settle_commas(
    path: Path, dialect: Dialect, layout: _Layout, above: Sequence[str], sample: Sequence[str]
) -> tuple[Dialect, _Layout]:
    """`12,5` is two whole numbers or one decimal; the header or a leading zero must say which."""
    pairs = [re.fullmatch(r"\s*([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)\s*", line) for line in sample]
    whole = [line for line in sample if re.fullmatch(r"\s*[-+]?\d+\s*", line)]
    if (
        dialect.delimiter != ","
        or not any(pairs)
        or sum(map(bool, pairs)) + len(whole) < len(sample)
    ):
        return dialect, layout
    if above and "," in above[-1]:
        return dialect, layout
    if above or any(p and (p[1] == "-0" or re.match(r"0\d", p[2])) for p in pairs):
        single = Dialect(None, decimal_comma=True)
        return single, _Layout(single, sample)
    raise InputError(
        f"{path}: {sample[0].strip()!r} may be one number or two; add a line that names the columns"
    )


def _parse(
    path: Path, dialect: Dialect, width: int, lines: list[str], numbers: Sequence[int]
) -> tuple[Array, dict[tuple[int, int], str]]:
    """The values, and by (column, row) the first text in each column that is no number."""
    try:
        plain = [line.replace(",", ".") for line in lines] if dialect.decimal_comma else lines
        if not (dialect.decimal_comma and any("." in line for line in lines)):
            values = np.loadtxt(plain, delimiter=dialect.delimiter, comments=None, ndmin=2)
            if values.shape[1] == width:
                return values, {}
    except ValueError:
        pass  # the slow way below can name the line
    values, strays = np.full((len(lines), width), np.nan), {}
    for row, line in enumerate(lines):
        cells = dialect.split(line)
        if len(cells) < width or any(cells[width:]):
            cut = (
                "; the file seems cut short" if row == len(lines) - 1 and len(cells) < width else ""
            )
            raise InputError(
                f"{path}: line {numbers[row] + 1} has {len(cells)} cells where the others "
                f"have {width}{cut}"
            )
        found = [dialect.number(cell) for cell in cells[:width]]
        values[row] = [np.nan if value is None else value for value in found]
        for index in (i for i, value in enumerate(found) if value is None and i not in strays):
            strays[index] = row, cells[index]
    return values, {(index, row): text for index, (row, text) in strays.items()}


def _spare_column(values: Array) -> int | None:
    if np.isnan(values[:, -1]).all():
        return values.shape[1] - 1
    return 0 if values.shape[1] > 2 and np.all(np.diff(values[:, 0]) == 1) else None


def _one_row(path: Path, cells: list[str], values: Array) -> Table:
    """The row may begin with a label and end with a delimiter."""
    labelled = bool(np.isnan(values[0]))
    series = values[labelled : len(values) - (not cells[-1])]
    return Table(path, [Column.labelled(cells[0] if labelled and cells[0] else "1", series)])


def _elapsed(clock: Array) -> Array:
    """Seconds since the first row, through midnight too."""
    return clock - clock[0] + 86400 * np.append(0, np.cumsum(np.diff(clock) < -80000))
