"""The shedding frequency, St and δ from any file, and with the drag the force coefficients."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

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
from ..errors import InputError
from ..importers import Record
from ..pictures import Picture, spectrum_view
from ..pieces import pieces, whole
from ..references import strouhal_at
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
    reference: tuple[tuple[float, float, float], ...] = ()  # as in `Choices`

    @property
    def columns(self) -> list[str]:
        named = (self.signal, self.speed, self.drag, *(column for column, _ in self.sleeves))
        return [name for name in named if isinstance(name, str)]


def reduce_steady(record: Record, case: SteadyCase) -> Picture:
    """A long record's picture shows the spectrum of its middle piece."""
    require_positive(diameter=case.diameter)
    parts = pieces(slice(0, record.size))
    if len(parts) == 1:
        return _at_once(record, case)
    part = slice(0, record.size)
    if isinstance(case.speed, str):
        blocks = (np.array_split(record.piece(p).series(case.speed, "m/s"), 64) for p in parts)
        means = np.array([block.mean() for piece in blocks for block in piece])
        held = slice(0, means.size) if record.chosen else steady_speed(means)
        part = slice(*(record.size * end // means.size for end in (held.start, held.stop)))
        speed = abs(float(means[held].mean()))
    else:
        speed = case.speed
    require_positive(speed=speed)
    cycle = record.piece(parts[0]).rate * case.diameter / (SMOOTH_STROUHAL * speed)
    results, spectrum, parts = [], None, pieces(part, cycle)
    for index, own in enumerate(parts):
        # Each begins with the last sample of the one before, so that no gap in time is missed.
        picture = _at_once(record.piece(slice(max(own.start - 1, 0), own.stop)), case)
        results.append(picture.result)
        spectrum = picture.spectrum if index == len(parts) // 2 else spectrum
    return Picture(whole(results), spectrum)


def _at_once(record: Record, case: SteadyCase) -> Picture:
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
    smooth = Quantity(case.strouhal)
    if case.reference:
        if case.viscosity is None:
            raise InputError("a smooth cylinder's S goes by Re, so give the viscosity or the fluid")
        smooth = strouhal_at(case.reference, speed.value * case.diameter / case.viscosity)
    result = steady_coefficients(
        shedding,
        speed=speed,
        diameter=case.diameter,
        strouhal=smooth.value,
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
    values = {name: getattr(case, name) for name in ("diameter", "density", "length")}
    spreads = {**case.spreads, **({"strouhal": Spread(smooth.u95)} if smooth.u95 else {})}
    if case.reference:
        result = recorded(result, f"S = {smooth.value:.4f}, from the lab's smooth cylinder")
    result = widened(
        result, tolerances_of(spreads, values | {"speed": speed.value, "strouhal": smooth.value})
    )
    result = with_sleeves(result.extended(*doubts), record, part, case.sleeves)
    view = spectrum_view(
        shedding.spectrum, unit, case.diameter / speed.value, case.natural_frequency
    )
    return Picture(sourced(result, record, part, case, case.signal, case.drag), view)


def _is_force(unit: str) -> bool:
    try:
        return factor(unit, "N") > 0
    except ValueError:
        return False
