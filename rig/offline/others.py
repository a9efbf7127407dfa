"""A pluck test, or waves, from any file."""

from collections.abc import Sequence

from ...analysis import Result, fit_decay, separate_reflection, wave_statistics
from ...analysis.steady_part import steady_oscillation
from ..errors import InputError
from ..importers import Record
from ..pictures import Picture, fit_picture, trace
from ..reduce import Reduction
from .source import sourced


def reduce_decay(record: Record, column: str) -> Picture:
    """Natural frequency and damping."""
    signal, source = record.series(column), record.table.column(column)
    decay = fit_decay(signal, record.rate)
    result, used = (
        sourced(decay.result, record, decay.window, {"signal": column}, column),
        decay.window,
    )
    found = Reduction(
        result, None, record.time[used], signal[used], decay.fitted, signal=source.name
    )
    return fit_picture(found, source.unit)


def reduce_waves(
    record: Record,
    columns: Sequence[str],
    positions: Sequence[float] = (),
    depth: float | None = None,
) -> Picture:
    """The first gauge's statistics; with three or more at `positions` in m, the reflection too."""
    gauges = [record.series(column, "m") for column in columns]
    parts = [
        slice(0, record.size) if record.chosen else steady_oscillation(g, record.rate)
        for g in gauges
    ]
    part = slice(max(p.start for p in parts), min(p.stop for p in parts))
    result: Result = wave_statistics(gauges[0][part], record.rate)
    if len(gauges) > 1 or positions:
        if depth is None or len(positions) != len(gauges):
            raise InputError("several gauges need --depth, and --positions with one for each")
        result = result.joined(
            separate_reflection([g[part] for g in gauges], positions, record.rate, depth=depth)
        )
    settings = {"elevation": columns, "positions": positions, "depth": depth}
    shown = trace(record.time[part], gauges[0][part], "m")
    return Picture(
        sourced(result, record, part, settings, *columns), force=shown, title="Elevation"
    )
