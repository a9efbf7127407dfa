"""From an oscillating recording to forces, each with the flow that made it."""

from collections.abc import Sequence

import numpy as np

from ...analysis import (
    AnalysisError,
    ForceRecord,
    Kinematics,
    axis_of,
    horizontal_in_waves,
    measured_flow,
    moving_cylinder,
    orbital_flow,
    pile_in_waves,
)
from ...analysis.checks import require_positive
from ...analysis.signals.steady_part import steady_oscillation
from ...analysis.waves.seiche import parted
from ..config.request import Settings
from ..importers.recording import Recording, times_of
from ..runfile.lazy_samples import Array
from .reduction import force_of


def force_records(recording: Recording, settings: Settings) -> tuple[slice, list[ForceRecord]]:
    """The steady part; and over it the in-line force, and a horizontal cylinder's upward one."""
    columns, samples = recording.columns, recording.samples
    _require_enough(recording, settings)
    forces = [
        force_of(recording, c, settings) for c in (columns.force, columns.vertical_force) if c
    ]
    motion = motion_of(recording)
    part = slice(0, samples.size)
    if not samples.chosen:
        swing = parted(motion, samples.rate).waves if columns.elevation else motion
        part = steady_oscillation(swing, samples.rate)
    flows = _flows(recording, settings, motion[part], part)
    mass = (recording.facts.mass or 0.0) if is_moving(recording) else 0.0
    return part, [ForceRecord(f[part], flow, mass) for f, flow in zip(forces, flows, strict=True)]


def is_moving(recording: Recording) -> bool:
    """Whether it is the cylinder that oscillates, and not the fluid."""
    return recording.columns.elevation is None and recording.columns.velocity is None


def motion_of(recording: Recording) -> Array:
    """The position, the velocity or the elevation, in SI."""
    columns, samples = recording.columns, recording.samples
    measured = ((columns.position, "m"), (columns.velocity, "m/s"), (columns.elevation, "m"))
    for column, unit in measured:
        if column is not None:
            return samples.series(column, unit)
    if columns.amplitude is None or columns.period is None:
        raise AnalysisError(
            "give --position, --velocity or --elevation, or --amplitude and --period"
        )
    require_positive(period=columns.period)
    turn = 2 * np.pi * times_of(samples) / columns.period
    return columns.amplitude * np.sin(turn + columns.phase)


def _require_enough(recording: Recording, settings: Settings) -> None:
    columns, facts = recording.columns, recording.facts
    waves, horizontal = columns.elevation is not None, columns.vertical_force is not None
    if facts.density is None:
        raise AnalysisError("give --density, or --fluid")
    require_positive(diameter=facts.diameter, density=facts.density)
    if waves and facts.depth is None:
        raise AnalysisError("--elevation needs --depth, the still-water depth")
    if facts.length is None and (horizontal or not waves):
        raise AnalysisError("give --length, the span on which the force was measured")
    if waves:
        orbit_known = facts.submergence is not None
    else:
        orbit_known = bool(columns.velocity and columns.vertical_velocity)
    if horizontal != orbit_known:
        raise AnalysisError(
            "--vertical-force goes with --elevation and --submergence, "
            "or with --velocity and --vertical-velocity"
        )
    if horizontal and (facts.inclination or (waves and settings.theory != "airy")):
        raise AnalysisError("a horizontal cylinder lies across the flow, in Airy waves")


def _flows(
    recording: Recording, settings: Settings, motion: Array, part: slice
) -> Sequence[Kinematics]:
    columns, facts, rate = recording.columns, recording.facts, recording.samples.rate
    length, depth, current = facts.length or 0.0, facts.depth or 0.0, facts.current
    axis = axis_of(facts.inclination, facts.azimuth)
    if columns.elevation is None:
        if columns.vertical_velocity is not None:
            upward = recording.samples.series(columns.vertical_velocity, "m/s")[part]
            return orbital_flow(motion, upward, rate, length=length, current=current)
        kinematics = moving_cylinder if is_moving(recording) else measured_flow
        return [kinematics(motion, rate, length=length, current=current, axis=axis)]
    sea = {"depth": depth, "current": current, "gauge": facts.gauge}
    if facts.submergence is not None:
        return horizontal_in_waves(
            motion, rate, submergence=facts.submergence, length=length, **sea
        )
    draft = facts.draft or min(length or depth, depth)
    theory = settings.theory
    return [
        pile_in_waves(motion, rate, draft=draft, theory=theory, top=facts.top, axis=axis, **sea)
    ]
