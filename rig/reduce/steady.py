"""The shedding frequency, St, δ and the force coefficients, in steady wind or a steady tow."""

from dataclasses import replace

import numpy as np

from ...analysis import (
    AnalysisError,
    Caution,
    Quantity,
    Shedding,
    find_shedding,
    steady_coefficients,
    unblocked,
    widened,
)
from ...analysis.checks import MIN_SAMPLES
from ...analysis.sensors.faults import creeping
from ...analysis.sensors.resonance import amplification
from ...analysis.shedding.coefficients import mean_speed
from ...analysis.signals.steady_part import steady_oscillation, steady_speed
from ..config.request import Settings
from ..config.units import is_of_kind
from ..importers.recording import Recording, times_of
from ..runfile.lazy_samples import Array
from .reduction import (
    Reduction,
    force_of,
    tolerances_of,
    with_resonance_noted,
    with_sleeves,
    with_source,
)
from .references import strouhal_at

_TOW_STEPS = 200  # over one sample an encoder's steps are too coarse to give a speed


def reduce_steady(recording: Recording, settings: Settings) -> Reduction:
    samples, columns, facts = recording.samples, recording.columns, recording.facts
    assert columns.signal is not None
    signal, (name, unit) = samples.series(columns.signal), samples.named(columns.signal)
    part = _steady_part(recording, signal)
    speed, doubts = speed_of(recording, part)
    shedding = find_shedding(
        signal[part],
        samples.rate,
        speed=speed.value,
        diameter=recording.diameter,
        natural_frequency=facts.natural_frequency,
    )
    drag, lift = _drag(recording, settings, part), _lift(recording, settings, part, shedding)
    smooth = _smooth_strouhal(recording, settings, speed)
    result = steady_coefficients(
        shedding,
        speed=speed,
        diameter=recording.diameter,
        strouhal=smooth.value,
        viscosity=facts.viscosity,
        drag=drag,
        lift=lift,
        length=facts.length,
        density=facts.density,
    )
    if drag is not None or lift is not None:
        result = with_resonance_noted(result, facts, settings).extended(coefficients_on="D")
    if lift is not None and shedding.frequency and not settings.resonance:
        doubts += amplification(shedding.frequency.value, facts.natural_frequency)
    if settings.reference:
        result = result.corrected(f"S = {smooth.value:.4f}, from the lab's smooth cylinder")
    if settings.blockage is not None:
        result = unblocked(result, recording.diameter, settings.blockage)
    tolerances = tolerances_of(facts, {"speed": speed.value, "strouhal": smooth.value})
    if smooth.u95:
        tolerances = replace(tolerances, strouhal=smooth.u95 / smooth.value)
    result = widened(result, tolerances, pitot=facts.pitot)
    period = 1 / shedding.frequency.value if shedding.frequency else 0.1
    doubts += creeping(signal[part], period * samples.rate, name, unit)
    result = with_sleeves(result.extended(*doubts), recording, part)
    result = with_source(result, samples, part, columns.signal, columns.drag)
    time = times_of(samples)[part]
    return Reduction(result, shedding, time, signal[part], signal=name, unit=unit, facts=facts)


def speed_of(recording: Recording, part: slice) -> tuple[Quantity, tuple[Caution, ...]]:
    """The size of the speed, and any doubt that it was steady."""
    given = recording.columns.speed
    if isinstance(given, int | float):
        return Quantity(given), ()
    series = recording.samples.readings(given, "m/s", part) if given else _towed(recording, part)
    if series.size < MIN_SAMPLES:  # typed by the operator
        return Quantity(abs(float(series.mean())), None, "m/s"), ()
    return mean_speed(series)


def speed_series(recording: Recording) -> Array | None:
    """At every sample, where it was measured."""
    columns, samples = recording.columns, recording.samples
    if isinstance(columns.speed, str):
        return samples.series(columns.speed, "m/s")
    if columns.speed is None and columns.position:
        return np.gradient(samples.series(columns.position, "m"), 1 / samples.rate)
    return None


def _steady_part(recording: Recording, signal: Array) -> slice:
    if recording.samples.chosen:
        return slice(0, signal.size)
    if (speeds := speed_series(recording)) is not None:
        return steady_speed(speeds)
    return steady_oscillation(signal, recording.samples.rate, cycles=4)


def _towed(recording: Recording, part: slice) -> Array:
    """The velocity of the fluid past the cylinder, along +x, from its position."""
    if recording.columns.position is None:
        raise AnalysisError("give --speed, or the --position of a tow")
    position = recording.samples.series(recording.columns.position, "m")[part]
    stride = max(1, position.size // _TOW_STEPS)
    return -np.diff(position[::stride]) * recording.samples.rate / stride


def _drag(recording: Recording, settings: Settings, part: slice) -> Array | None:
    """Positive downstream."""
    columns = recording.columns
    if columns.drag is None:
        return None
    drag = force_of(recording, columns.drag, settings)[part]
    if columns.position:
        return drag * np.sign(_towed(recording, part).mean())
    # A speed column may be the carriage's or the fluid's, so its sign only excuses the drag's.
    if drag.mean() < 0 and (speeds := speed_series(recording)) is not None:
        return drag * np.sign(speeds[part].mean())
    return drag


def _lift(
    recording: Recording, settings: Settings, part: slice, shedding: Shedding
) -> Array | None:
    """The signal, if it is a force that gives the wake's CL."""
    signal, facts = recording.columns.signal, recording.facts
    assert signal is not None
    is_lift = signal != recording.columns.drag and is_of_kind(
        recording.samples.named(signal)[1], "N"
    )
    locked = any(warning.code == "lock_in" for warning in shedding.warnings)
    if locked or not (is_lift and facts.length and facts.density):
        return None
    return force_of(recording, signal, settings)[part]


def _smooth_strouhal(recording: Recording, settings: Settings, speed: Quantity) -> Quantity:
    if not settings.reference:
        return Quantity(settings.strouhal)
    if (viscosity := recording.facts.viscosity) is None:
        raise AnalysisError("a smooth cylinder's S goes by Re, so give the viscosity or the fluid")
    return strouhal_at(settings.reference, speed.value * recording.diameter / viscosity)
