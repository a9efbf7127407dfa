"""Reduce any lab's record, given which column is which."""

from dataclasses import dataclass

import numpy as np

from ..analysis import (
    Kinematics,
    Quantity,
    Result,
    find_shedding,
    fit_morison,
    measured_flow,
    moving_cylinder,
    pile_in_waves,
    steady_coefficients,
)
from ..analysis.checks import require_positive
from ..analysis.decay import fit_decay
from ..analysis.steady_flow import SMOOTH_STROUHAL, mean_speed
from ..analysis.steady_part import steady_oscillation, steady_speed
from .errors import InputError
from .importers import Record
from .importers.table import Array
from .pictures import Picture, fit_picture, spectrum_view
from .reduce import Reduction
from .units import factor


@dataclass(frozen=True)
class SteadyCase:
    """Columns by name and the rest in SI. `speed` is a value or a column."""

    signal: str
    speed: float | str
    diameter: float
    natural_frequency: float | None = None
    strouhal: float = SMOOTH_STROUHAL
    drag: str | None = None
    length: float | None = None
    density: float | None = None
    viscosity: float | None = None


@dataclass(frozen=True)
class OscillatingCase:
    """One of `position`, `velocity` and `elevation` names a column; the rest is in SI.

    Or the cylinder's position is `amplitude`·sin(2πt/`period` + `phase`), on the file's clock.
    """

    force: str
    diameter: float
    density: float
    position: str | None = None
    velocity: str | None = None
    elevation: str | None = None
    amplitude: float | None = None
    period: float | None = None
    phase: float = 0.0
    length: float | None = None
    mass: float = 0.0
    depth: float | None = None
    draft: float | None = None
    current: float = 0.0
    viscosity: float | None = None
    method: str = "least-squares"
    delta: Quantity | None = None


def reduce_steady(record: Record, case: SteadyCase) -> Picture:
    """The shedding frequency, St and δ, and with the drag the force coefficients."""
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
    unit = record.table.column(case.signal).unit
    is_lift = case.length and case.density and _is_force(unit) and case.signal != case.drag
    is_lift = is_lift and all(warning.code != "lock_in" for warning in shedding.warnings)
    result = steady_coefficients(
        shedding,
        speed=speed,
        diameter=case.diameter,
        strouhal=case.strouhal,
        viscosity=case.viscosity,
        drag=record.series(case.drag, "N")[part] if case.drag else None,
        lift=record.series(case.signal, "N")[part] if is_lift else None,
        length=case.length,
        density=case.density,
    )
    view = spectrum_view(
        shedding.spectrum, unit, case.diameter / speed.value, case.natural_frequency
    )
    return Picture(_sourced(result.extended(*doubts), record, part), view)


def reduce_oscillating(record: Record, case: OscillatingCase) -> Picture:
    """Morison's coefficients."""
    require_positive(diameter=case.diameter, density=case.density)
    force, motion = record.series(case.force, "N"), _motion(record, case)
    part = slice(0, record.size) if record.chosen else steady_oscillation(motion, record.rate)
    fit = fit_morison(
        force[part],
        _flow(motion[part], record.rate, case),
        diameter=case.diameter,
        density=case.density,
        mass=case.mass,
        viscosity=case.viscosity,
        method=case.method,
        delta=case.delta,
        trim_transients=not record.chosen,
    )
    used = slice(part.start + fit.window.start, part.start + fit.window.stop)
    result = _sourced(fit.result, record, used)
    return fit_picture(
        Reduction(result, None, record.time[used], force[used], fit.fitted, fit.cycles), "N"
    )


def reduce_decay(record: Record, column: str) -> Picture:
    """Natural frequency and damping."""
    signal, source = record.series(column), record.table.column(column)
    decay = fit_decay(signal, record.rate)
    result, used = _sourced(decay.result, record, decay.window), decay.window
    found = Reduction(
        result, None, record.time[used], signal[used], decay.fitted, signal=source.name
    )
    return fit_picture(found, source.unit)


def _motion(record: Record, case: OscillatingCase) -> Array:
    for column, unit in ((case.position, "m"), (case.velocity, "m/s"), (case.elevation, "m")):
        if column is not None:
            return record.series(column, unit)
    if case.amplitude is None or case.period is None:
        raise InputError("give --position, --velocity or --elevation, or --amplitude and --period")
    require_positive(period=case.period)
    return case.amplitude * np.sin(2 * np.pi * record.time / case.period + case.phase)


def _flow(motion: Array, rate: float, case: OscillatingCase) -> Kinematics:
    if case.mass and (case.elevation or case.velocity):
        raise InputError("--mass is for a moving cylinder, and this one is fixed")
    if case.elevation is not None:
        if case.depth is None:
            raise InputError("--elevation needs --depth, the still-water depth")
        if case.length is not None:
            raise InputError("with --elevation, give the wetted length as --draft and not --length")
        return pile_in_waves(motion, rate, depth=case.depth, draft=case.draft, current=case.current)
    if case.length is None:
        raise InputError("give --length, the span on which the force was measured")
    kinematics = moving_cylinder if case.velocity is None else measured_flow
    return kinematics(motion, rate, length=case.length, current=case.current)


def _is_force(unit: str) -> bool:
    try:
        return factor(unit, "N") > 0
    except ValueError:
        return False


def _sourced(result: Result, record: Record, part: slice) -> Result:
    table, time = record.table, record.time[part]
    return result.extended(
        *dict.fromkeys(table.warnings),
        file=str(table.path),
        window=[float(time[0]), float(time[-1])],
        simulated=table.simulated,
    )
