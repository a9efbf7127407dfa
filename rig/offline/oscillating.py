"""Morison's coefficients from any file."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...analysis import (
    ForceRecord,
    Kinematics,
    Quantity,
    Result,
    axis_of,
    deamplified,
    fit_morison,
    fit_together,
    horizontal_in_waves,
    measured_flow,
    moving_cylinder,
    orbital_flow,
    oscillating_lift,
    pile_in_waves,
    widened,
)
from ...analysis.checks import require_positive
from ...analysis.corrections import recorded
from ...analysis.morison_problem import doubts_of, flow_numbers, problem_of
from ...analysis.steady_part import steady_oscillation
from ..errors import InputError
from ..importers import Record
from ..importers.table import Array
from ..pictures import Picture, fit_picture
from ..reduce import Reduction
from .source import Spread, sourced, tolerances_of, with_sleeves


@dataclass(frozen=True)
class OscillatingCase:
    """Text names a column, and numbers are in SI. Each field is the option of `cylrig morison`.

    One of `position`, `velocity` and `elevation` gives the flow. Or the cylinder's position is
    `amplitude`·sin(2πt/`period` + `phase`), on the file's clock. `given` holds δ, Cd or Cm.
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
    top: float | None = None
    gauge: float = 0.0
    theory: str = "airy"
    current: float = 0.0
    inclination: float = 0.0
    azimuth: float = 0.0
    vertical_force: str | None = None
    vertical_velocity: str | None = None
    submergence: float | None = None
    lift: str | None = None
    sleeves: tuple[tuple[str, float], ...] = ()
    viscosity: float | None = None
    method: str = "least-squares"
    given: Mapping[str, Quantity] = field(default_factory=dict)
    delta_source: str | None = None
    also: tuple[str, ...] = ()
    resonance: tuple[float, float] | None = None  # the natural frequency and damping to correct for
    spreads: Mapping[str, Spread] = field(default_factory=dict)

    @property
    def columns(self) -> list[str]:
        flows = (self.position, self.velocity, self.elevation, self.vertical_velocity)
        named = (self.force, *flows, self.vertical_force, self.lift, *(c for c, _ in self.sleeves))
        return [name for name in named if name is not None]


def reduce_oscillating(record: Record, case: OscillatingCase) -> Picture:
    if case.vertical_force is not None:
        return reduce_together([(record, case)])
    part, (own,) = _records(record, case)
    fit = fit_morison(
        own.force,
        own.flow,
        diameter=case.diameter,
        density=case.density,
        mass=case.mass,
        viscosity=case.viscosity,
        method=case.method,
        delta=case.given.get("delta"),
        assumed={name: value for name, value in case.given.items() if name != "delta"},
        also=case.also,
        trim_transients=not record.chosen,
    )
    used, result = slice(part.start + fit.window.start, part.start + fit.window.stop), fit.result
    if case.lift is not None:
        lift, flow = _force(record, case.lift, case)[used], own.flow.part(fit.window)
        sizes = {"diameter": case.diameter, "density": case.density}
        regular = result.details["regular"]
        result = result.joined(
            oscillating_lift(lift, own.force[fit.window], flow, regular=regular, **sizes)
        )
    result = _finished(with_sleeves(result, record, used, case.sleeves), record, case, used)
    found = Reduction(
        result, None, record.time[used], own.force[fit.window], fit.fitted, fit.cycles, fit.by_phase
    )
    return fit_picture(found, "N")


def reduce_together(sources: Sequence[tuple[Record, OscillatingCase]]) -> Picture:
    """One Marquardt fit of several records, or of both forces on a horizontal cylinder."""
    (record, case), records, parts = sources[0], [], []
    if case.method not in ("least-squares", "marquardt"):
        raise InputError(f"the method {case.method} takes one force from one file")
    for source, own in sources:
        if own.diameter != case.diameter:
            raise InputError("records that are fitted together must share their diameter")
        part, found = _records(source, own)
        inner, scale = (
            slice(found[0].flow.margin, part.stop - part.start - found[0].flow.margin),
            case.density / own.density,
        )
        records += [
            ForceRecord(scale * r.force[inner], r.flow.part(inner), scale * r.mass) for r in found
        ]
        parts.append(slice(part.start + inner.start, part.start + inner.stop))
    one_kind = len({r.flow.body_acceleration is None for r in records}) == 1
    bare = one_kind and not case.given and case.method != "marquardt"
    sizes: dict[str, Any] = {"diameter": case.diameter, "density": case.density}
    result, residuals = fit_together(
        records, given={"delta": Quantity(1.0)} if bare else case.given, also=case.also, **sizes
    )
    result = result.without("delta", "delta_source") if bare else result
    first = problem_of(records[0].force, records[0].flow, mass=records[0].mass, **sizes)
    unexplained = max(
        misfit.var() / r.force.var() for misfit, r in zip(residuals, records, strict=True)
    )
    numbers = flow_numbers(first, case.viscosity) | {"r2": Quantity(float(1 - unexplained))}
    doubts = [
        w for w in doubts_of(first, numbers) if w.code != "unsteady" or first.flow.lift is None
    ]
    theories = {r.flow.theory for r in records if r.flow.theory}
    details = {"files": [str(source.table.path) for source, _ in sources]}
    details |= {"theory": ", ".join(sorted(theories))} if theories else {}
    result = _finished(
        result.joined(Result(numbers, tuple(doubts), details)), record, case, parts[0]
    )
    force = records[0].force
    return fit_picture(
        Reduction(result, None, record.time[parts[0]], force, force - residuals[0]), "N"
    )


def _finished(result: Result, record: Record, case: OscillatingCase, part: slice) -> Result:
    values = {name: getattr(case, name) for name in ("diameter", "density", "length")}
    tolerances = tolerances_of(case.spreads, values | {"speed": result["velocity_amplitude"].value})
    displaced = case.density * math.pi / 4 * case.diameter**2 * (case.length or 1)
    result = widened(result, tolerances, mass_ratio=case.mass / displaced)
    if case.delta_source:
        result = result.extended(delta_source=case.delta_source)
    if case.resonance:
        result = recorded(result, f"the balance's resonance at {case.resonance[0]:g} Hz")
    return sourced(result, record, part, case, case.force, case.elevation, case.velocity, case.lift)


def _records(record: Record, case: OscillatingCase) -> tuple[slice, list[ForceRecord]]:
    require_positive(diameter=case.diameter, density=case.density)
    _require_consistent(case)
    motion = _motion(record, case)
    part = slice(0, record.size) if record.chosen else steady_oscillation(motion, record.rate)
    columns = [case.force, *([case.vertical_force] if case.vertical_force else [])]
    flows = _flows(record, motion, part, case)
    return part, [
        ForceRecord(_force(record, c, case)[part], f, case.mass)
        for c, f in zip(columns, flows, strict=True)
    ]


def _force(record: Record, column: str, case: OscillatingCase) -> Array:
    force = record.series(column, "N")
    return deamplified(force, record.rate, *case.resonance) if case.resonance else force


def _motion(record: Record, case: OscillatingCase) -> Array:
    for column, unit in ((case.position, "m"), (case.velocity, "m/s"), (case.elevation, "m")):
        if column is not None:
            return record.series(column, unit)
    if case.amplitude is None or case.period is None:
        raise InputError("give --position, --velocity or --elevation, or --amplitude and --period")
    require_positive(period=case.period)
    return case.amplitude * np.sin(2 * np.pi * record.time / case.period + case.phase)


def _require_consistent(case: OscillatingCase) -> None:
    waves, level = case.elevation is not None, case.vertical_force is not None
    of_waves = case.top is not None or case.draft is not None or case.gauge or case.theory != "airy"
    rules = (
        (
            case.mass and (waves or case.velocity),
            "--mass is for a moving cylinder, and this one is fixed",
        ),
        (waves and case.depth is None, "--elevation needs --depth, the still-water depth"),
        (
            waves and not level and case.length is not None,
            "with --elevation, give the wetted length as --draft and not --length",
        ),
        (
            (level or not waves) and case.length is None,
            "give --length, the span on which the force was measured",
        ),
        (of_waves and not waves, "--theory, --draft, --top and --gauge go with --elevation"),
        (
            level
            != (
                case.submergence is not None
                if waves
                else bool(case.velocity and case.vertical_velocity)
            ),
            "--vertical-force goes with --elevation and --submergence, "
            "or with --velocity and --vertical-velocity",
        ),
        (
            level and (case.theory != "airy" or case.inclination),
            "a horizontal cylinder lies across the flow, in Airy waves",
        ),
    )
    for broken, message in rules:
        if broken:
            raise InputError(message)


def _flows(
    record: Record, motion: Array, part: slice, case: OscillatingCase
) -> Sequence[Kinematics]:
    rate, length, depth, current = record.rate, case.length or 0.0, case.depth or 0.0, case.current
    axis, motion = axis_of(case.inclination, case.azimuth), motion[part]
    if case.submergence is not None:
        return horizontal_in_waves(
            motion,
            rate,
            depth=depth,
            submergence=case.submergence,
            length=length,
            current=current,
            gauge=case.gauge,
        )
    if case.elevation is not None:
        return [
            pile_in_waves(
                motion,
                rate,
                depth=depth,
                draft=case.draft,
                current=current,
                theory=case.theory,
                top=case.top,
                gauge=case.gauge,
                axis=axis,
            )
        ]
    if case.vertical_velocity is not None:
        upward = record.series(case.vertical_velocity, "m/s")[part]
        return orbital_flow(motion, upward, rate, length=length, current=current)
    kinematics = moving_cylinder if case.velocity is None else measured_flow
    return [kinematics(motion, rate, length=length, current=current, axis=axis)]
