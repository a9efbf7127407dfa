"""The shedding frequency, St and δ from any file, and with the drag the force coefficients."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...analysis import (
    Quantity,
    deamplified,
    find_shedding,
    steady_coefficients,
    unblocked,
    widened,
)
from ...analysis.checks import require_positive
from ...analysis.corrections import recorded
from ...analysis.steady_flow import SMOOTH_STROUHAL, mean_speed
from ...analysis.steady_part import steady_oscillation, steady_speed
from ..importers import Record
from ..pictures import Picture, spectrum_view
from ..units import factor
from .source import Spread, sourced, tolerances_of, with_sleeves


@dataclass(frozen=True)
class SteadyCase:
    """Text names a column, and numbers are in SI. Each field is the option of `cylrig shedding`."""

    signal: str
    speed: float | str
    diameter: float
    natural_frequency: float | None = None
    strouhal: float = SMOOTH_STROUHAL
    drag: str | None = None
    length: float | None = None
    density: float | None = None
    viscosity: float | None = None
    blockage: float | None = None
    resonance: tuple[float, float] | None = None
    sleeves: tuple[tuple[str, float], ...] = ()
    spreads: Mapping[str, Spread] = field(default_factory=dict)


def reduce_steady(record: Record, case: SteadyCase) -> Picture:
    require_positive(diameter=case.diameter)
    signal, part, doubts = record.series(case.signal), slice(0, record.size), ()
    if isinstance(case.speed, str):
        speeds = record.series(case.speed, "m/s")
        part = part if record.chosen else steady_speed(speeds)
        speed, doubts = mean_speed(speeds[part])
    else:
        part = part if record.chosen else steady_oscillation(signal, record.rate, cycles=4)
        speed = Quantity(case.speed)
    shedding = find_shedding(
        signal[part],
        record.rate,
        speed=speed.value,
        diameter=case.diameter,
        natural_frequency=case.natural_frequency,
    )
    unit, lift = record.table.column(case.signal).unit, None
    locked = any(warning.code == "lock_in" for warning in shedding.warnings)
    if case.length and case.density and _is_force(unit) and case.signal != case.drag and not locked:
        lift = record.series(case.signal, "N")[part]
        lift = deamplified(lift, record.rate, *case.resonance) if case.resonance else lift
    result = steady_coefficients(
        shedding,
        speed=speed,
        diameter=case.diameter,
        strouhal=case.strouhal,
        viscosity=case.viscosity,
        drag=record.series(case.drag, "N")[part] if case.drag else None,
        lift=lift,
        length=case.length,
        density=case.density,
    )
    if case.resonance and lift is not None:
        result = recorded(result, f"the balance's resonance at {case.resonance[0]:g} Hz")
    if case.blockage is not None:
        result = unblocked(result, case.diameter, case.blockage)
    values = {name: getattr(case, name) for name in ("diameter", "density", "length", "strouhal")}
    result = widened(result, tolerances_of(case.spreads, values | {"speed": speed.value}))
    result = with_sleeves(result.extended(*doubts), record, part, case.sleeves)
    view = spectrum_view(
        shedding.spectrum, unit, case.diameter / speed.value, case.natural_frequency
    )
    return Picture(sourced(result, record, part, case.signal, case.drag), view)


def _is_force(unit: str) -> bool:
    try:
        return factor(unit, "N") > 0
    except ValueError:
        return False
