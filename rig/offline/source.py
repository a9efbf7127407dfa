"""What every reduction of a file shares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...analysis import Result, Tolerances, spanwise_correlation
from ...analysis.clipping import clipping
from ..importers import Record
from ..provenance import provenance


@dataclass(frozen=True)
class Spread:
    """A 95 % uncertainty: in SI, or if `relative` as a fraction of its quantity."""

    value: float
    relative: bool = False

    def of(self, quantity: float) -> float:
        """In SI."""
        return self.value * abs(quantity) if self.relative else self.value


def tolerances_of(spreads: Mapping[str, Spread], values: Mapping[str, float | None]) -> Tolerances:
    """Each spread against the value of the same name; one with no value is a fraction already."""
    sizes = {name: values.get(name) or 1.0 for name in spreads}
    return Tolerances(
        **{name: spread.of(sizes[name]) / sizes[name] for name, spread in spreads.items()}
    )


def with_sleeves(
    result: Result, record: Record, part: slice, sleeves: Sequence[tuple[str, float]]
) -> Result:
    """Add the correlation length from (column, position along the span in m) of each sleeve."""
    if not sleeves:
        return result
    lifts = [record.series(column)[part] for column, _ in sleeves]
    return result.joined(spanwise_correlation(lifts, [position for _, position in sleeves]))


def sourced(result: Result, record: Record, part: slice, case: Any, *columns: str | None) -> Result:
    """Say where the result came from, and whether any of these columns seems clipped."""
    table = record.table
    clipped = [
        w for column in columns if column for w in clipping(record.series(column)[part], column)
    ]
    return result.extended(
        *dict.fromkeys([*table.warnings, *clipped]),
        file=str(table.path),
        window=[record.start + index / record.rate for index in (part.start, part.stop - 1)],
        simulated=table.simulated,
        provenance=provenance(table.path, case, record.given),
    )
