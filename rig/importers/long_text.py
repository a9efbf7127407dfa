"""Delimited text of any size. Its beginning shows the layout, and the rest is read in pieces."""

import io
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..config.text import decoded, read_text
from ..errors import InputError
from ..runfile.lazy_samples import Stored
from . import limits
from .delimited import Layout, data_rows, finished, layout_of, parse_rows, table_from_lines
from .table import Array, Lines, Table

_SMALL, _HEAD, _PIECE = 2**22, 2**16, 2**23  # bytes
_HELD = 2**27  # bytes of numbers kept in memory; more go to a temporary file


def read_any_text(path: Path) -> Table:
    if (size := path.stat().st_size) > _SMALL and (table := _in_pieces(path)) is not None:
        return table
    limits.require_within(path, "bytes of text that cannot be read in pieces", size, limits.TEXT)
    return table_from_lines(path, read_text(path).split("\n"))


class _Spool:
    """Blocks of numbers, a row a column."""

    def __init__(self) -> None:
        self._blocks: list[Array | int] = []
        self._edges, self._lock = [0], threading.Lock()
        self._file: BinaryIO | None = None

    @property
    def size(self) -> int:
        return self._edges[-1]

    def add(self, block: Array) -> None:
        self._edges.append(self.size + block.shape[1])
        if 8 * len(block) * self.size <= _HELD:
            self._blocks.append(block)
            return
        self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
        self._blocks.append(self._file.tell())
        self._file.write(np.ascontiguousarray(block).data)

    def read(self, column: int, start: int, stop: int) -> Array:
        parts: list[Array] = [np.empty(0)]
        for block, low, high in zip(self._blocks, self._edges, self._edges[1:], strict=False):
            first, last = max(start, low) - low, min(stop, high) - low
            if first < last and not isinstance(block, int):
                parts.append(block[column, first:last])
            elif first < last and self._file and isinstance(block, int):
                with self._lock:
                    self._file.seek(block + 8 * (column * (high - low) + first))
                    parts.append(np.frombuffer(self._file.read(8 * (last - first))))
        return np.concatenate(parts)


def _in_pieces(path: Path) -> Table | None:
    """None for a file whose beginning is not plain enough."""
    with path.open("rb") as file:
        head = file.read(_HEAD) + file.readline(_HEAD)
        if b"\0" in head or head.count(b"\n") < 20 or b"\r\r" in head or head[-1:] != b"\n":
            return None
        lines = decoded(path, head).split("\n")[:-1]
        try:
            layout, rows = layout_of(path, lines)
        except InputError:
            return None
        if any(layout.clocks) or 2 * len(rows) < len(lines):
            return None
        file.seek(sum(len(line) + 1 for line in head.split(b"\n")[: rows[0]]))
        spool, places, strays, line, sample = _Spool(), [], {}, rows[0], None
        for piece in _pieces(file):
            if (block := _quickly(piece, layout)) is not None:
                numbers, count = np.array([line]), block.shape[1]
            else:
                lines = decoded(path, piece).removesuffix("\n").split("\n")
                own, count = data_rows(lines, layout.dialect, not file.peek(1)), len(lines)
                numbers, kept = line + np.array(own, dtype=int), [lines[i] for i in own]
                values, found = parse_rows(path, layout.dialect, layout.width, kept, numbers)
                strays = {i: (spool.size + row, text) for i, (row, text) in found.items()} | strays
                block = values.T
            sample = block.T[:1000].copy() if sample is None else sample
            places.append(Lines.of(numbers + 1, spool.size))
            spool.add(block)
            line += count
    assert sample is not None
    table = finished(
        path, layout, sample, Lines(*map(np.concatenate, zip(*places, strict=True))), strays
    )
    columns = [
        replace(column, values=Stored(spool.size, partial(spool.read, index)))
        for index, column in enumerate(table.columns)
    ]
    return replace(table, columns=columns)


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    while piece := file.read(_PIECE):
        yield piece + file.readline(_PIECE)


def _quickly(piece: bytes, layout: Layout) -> Array | None:
    """The numbers, if each line is a row of nothing else."""
    import pyarrow
    from pyarrow import csv

    delimiter, comma = layout.dialect.delimiter, layout.dialect.decimal_comma
    names = [str(index) for index in range(layout.width)]
    try:
        if delimiter is None:
            block = np.loadtxt(io.BytesIO(piece), comments=None, ndmin=2).T
            lines = piece.count(b"\n") + (not piece.endswith(b"\n"))
            return block if block.shape == (layout.width, lines) else None
        wanted = [name for name, numeric in zip(names, layout.numeric, strict=True) if numeric]
        table = csv.read_csv(
            pyarrow.BufferReader(piece),
            csv.ReadOptions(column_names=names),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(wanted, pyarrow.float64()),
                include_columns=wanted,
                decimal_point="," if comma else ".",
            ),
        )
    except ValueError:
        return None
    if all(column.null_count for column in table.columns):
        return None  # there may be empty rows
    block = np.full((layout.width, table.num_rows), np.nan)
    for name in wanted:
        at = 0
        for chunk in table[name].chunks:
            # Arrow's own conversion imports pandas where it is installed, which takes longer.
            valid, data = chunk.buffers()
            values = np.frombuffer(data, count=len(chunk))
            if chunk.null_count:
                bits = np.unpackbits(np.frombuffer(valid, np.uint8), bitorder="little")
                values = np.where(bits[: len(chunk)], values, np.nan)
            block[int(name), at : at + len(chunk)] = values
            at += len(chunk)
    return block
