"""Reduce a run in steady wind, or a steady tow."""

import numpy as np
from numpy.typing import ArrayLike

from ...analysis import (
    AnalysisError,
    Caution,
    Quantity,
    find_shedding,
    steady_coefficients,
    unblocked,
    widened,
)
from ...analysis.corrections import dynamic_stiffness, recorded
from ...analysis.steady_flow import SMOOTH_STROUHAL, mean_speed
from ..references import strouhal_at
from ..runfile import Run, Setup
from ..runfile.run import Array
from .parts import Choices, Reduction, corrected, force_of, physical, tolerances_of

_AMPLIFIED = 1.1


def pitot_pressure(run: Run, window: tuple[float, float]) -> Array:
    """Each tared pitot reading or sample, in Pa, within the window."""
    if "pitot" in run.readings:
        time, pressure = run.reading("pitot")
        return pressure[(time >= window[0]) & (time <= window[1])]
    return physical(run, "pitot", "Pa", run.between(*window))


def speed_from(pressure: ArrayLike, setup: Setup) -> Array:
    """Bernoulli's speed in m/s for a tared pitot pressure in Pa. The sign is kept."""
    return np.sign(pressure) * np.sqrt(2 * setup.tunnel_factor * np.abs(pressure) / setup.density)


def reduce_steady(run: Run, part: slice, choices: Choices) -> Reduction:
    setup, specimen = run.setup, run.setup.point.specimen
    speed, downstream, doubts = _steady_speed(run, part)
    if "lift" not in run.units:
        raise AnalysisError("the run has no channel named lift")
    shedding = find_shedding(
        run.signal("lift", part),
        run.rate,
        speed=speed.value,
        diameter=specimen.diameter,
        natural_frequency=specimen.natural_frequency,
    )
    forces = {
        n: force_of(run, n, choices, part) for n in ("drag", "lift") if run.units.get(n) == "N"
    }
    if not forces:
        message = "The balance has no calibration, so there is no Cd or CL."
        doubts += (Caution("uncalibrated", message),)
    if (
        "lift" in forces
        and shedding.frequency
        and specimen.natural_frequency
        and not choices.resonance
    ):
        ratio = shedding.frequency.value / specimen.natural_frequency
        gain = 1 / abs(complex(dynamic_stiffness(ratio, 0)))
        if not 1 / _AMPLIFIED < gain < _AMPLIFIED:
            message = f"The balance's resonance multiplies the lift, and CL, by about {gain:.2f}."
            doubts += (Caution("amplified", message),)
    reference, spread = SMOOTH_STROUHAL, 0.0
    if choices.reference:
        smooth = strouhal_at(choices.reference, speed.value * specimen.diameter / setup.viscosity)
        reference, spread = smooth.value, smooth.u95 or 0.0
    result = steady_coefficients(
        shedding,
        speed=speed,
        strouhal=reference,
        diameter=specimen.diameter,
        viscosity=setup.viscosity,
        drag=downstream * forces["drag"] if "drag" in forces else None,
        lift=None if "lock_in" in {w.code for w in shedding.warnings} else forces.get("lift"),
        length=specimen.length,
        density=setup.density,
    )
    result = corrected(result, run, choices)
    if choices.reference:
        result = recorded(result, f"S = {reference:.4f}, from the lab's smooth cylinder")
    if choices.blockage:
        result = unblocked(result, specimen.diameter, choices.blockage)
    result = widened(
        result, tolerances_of(run, spread / reference), pitot=setup.point.kind == "wind"
    )
    return Reduction(result.extended(*doubts), shedding, signal="lift")


def _steady_speed(run: Run, part: slice) -> tuple[Quantity, float, tuple[Caution, ...]]:
    """The speed, the direction along x of the flow past the cylinder, and any doubts."""
    if run.setup.point.kind == "tow":
        position = physical(run, "position", "m", part)
        stride = max(1, position.size // 200)  # over one sample an encoder's steps are too coarse
        series = np.diff(position[::stride]) * run.rate / stride
        speed, doubts = mean_speed(series)
        return speed, -float(np.sign(series.mean())), doubts
    series = speed_from(pitot_pressure(run, run.span(part)), run.setup)
    if series.size == 0 or series.mean() <= 0:
        raise AnalysisError("the pitot shows no wind in this part of the run")
    if series.size < 16:  # typed by the operator
        return Quantity(float(series.mean()), None, "m/s"), 1.0, ()
    speed, doubts = mean_speed(series)
    return speed, 1.0, doubts
