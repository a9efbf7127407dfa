"""The one reduction of a run, for the live view, the end of a run and reanalysis alike."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..analysis import (
    AnalysisError,
    Caution,
    MorisonFit,
    Quantity,
    Result,
    Shedding,
    find_shedding,
    fit_morison,
    moving_cylinder,
    pile_in_waves,
    steady_coefficients,
)
from ..analysis.steady_flow import mean_speed
from .errors import InputError
from .health import cautions
from .runfile import Run, Setup, open_run
from .runfile.run import Array

_AMPLIFIED = 1.1


@dataclass(frozen=True)
class Reduction:
    """A result with what lies behind it: the spectrum searched, or the force and its fit in N."""

    result: Result
    shedding: Shedding | None = None
    fit: MorisonFit | None = None
    time: Array | None = None
    force: Array | None = None


def reduce_run(
    run: Run, *, window: tuple[float, float] | None = None, method: str = "least-squares"
) -> Result:
    """St, δ and Cd from a steady run, or Cd and Cm from an oscillating one.

    `window` is in seconds from the first sample; by default it is the part recorded at the set
    point. A run that cannot be reduced gives no numbers and the warning `not_reduced`.
    """
    return reduction_of(run, window=window, method=method).result


def reduce_file(path: Path) -> Result:
    """As `reduce_run`, but a file that cannot be read also gives a warning and not an error."""
    try:
        return reduce_run(open_run(path))
    except InputError as error:
        return Result({}, (Caution("not_reduced", str(error)),), {"file": str(path)})


def reduction_of(
    run: Run, *, window: tuple[float, float] | None = None, method: str = "least-squares"
) -> Reduction:
    """As `reduce_run`, with what a plot needs."""
    point, window = run.setup.point, window or run.phase("record")
    details = {
        **({"file": str(run.path)} if run.path else {}),
        "status": run.status,
        "simulated": run.setup.simulated,
        "kind": point.kind,
        "specimen": point.specimen.name,
        "condition": point.condition,
        **({"truth": dict(run.truth)} if run.truth else {}),
    }
    try:
        if window is None:
            raise AnalysisError("the run ended before it reached its set point")
        part = run.between(*window)
        details["window"] = [(run.first + end) / run.rate for end in (part.start, part.stop)]
        found = _oscillating(run, part, method) if point.period else _steady(run, part, window)
        doubts = cautions(run, part)
    except AnalysisError as error:
        found, doubts = Reduction(Result()), [Caution("not_reduced", f"No result: {error}.")]
    if run.status != "complete" and run.path:
        ending = "was never closed" if run.status == "recording" else f"is marked {run.status}"
        doubts.append(Caution("incomplete", f"The run {ending}. {run.message}".strip()))
    result = found.result.extended(*doubts, **details)
    return Reduction(result, found.shedding, found.fit, found.time, found.force)


def pitot_pressure(run: Run, window: tuple[float, float]) -> Array:
    """Each tared pitot reading or sample, in Pa, within the window."""
    if "pitot" in run.readings:
        time, pressure = run.reading("pitot")
        return pressure[(time >= window[0]) & (time <= window[1])]
    return _physical(run, "pitot", "Pa")[run.between(*window)]


def speed_from(pressure: ArrayLike, setup: Setup) -> Array:
    """Bernoulli's speed in m/s for a tared pitot pressure in Pa. The sign is kept."""
    return np.sign(pressure) * np.sqrt(2 * setup.tunnel_factor * np.abs(pressure) / setup.density)


def _steady(run: Run, part: slice, window: tuple[float, float]) -> Reduction:
    setup, specimen = run.setup, run.setup.point.specimen
    speed, downstream, doubts = _steady_speed(run, part, window)
    if "lift" not in run.units:
        raise AnalysisError("the run has no channel named lift")
    shedding = find_shedding(
        run.signal("lift")[part],
        run.rate,
        speed=speed.value,
        diameter=specimen.diameter,
        natural_frequency=specimen.natural_frequency,
    )
    forces = {n: run.signal(n)[part] for n in ("drag", "lift") if run.units.get(n) == "N"}
    if not forces:
        message = "The balance has no calibration, so there is no Cd or CL."
        doubts += (Caution("uncalibrated", message),)
    if "lift" in forces and shedding.frequency and specimen.natural_frequency:
        gain = 1 / abs(1 - (shedding.frequency.value / specimen.natural_frequency) ** 2)
        if not 1 / _AMPLIFIED < gain < _AMPLIFIED:
            message = f"The balance's resonance multiplies the lift, and CL, by about {gain:.2f}."
            doubts += (Caution("amplified", message),)
    result = steady_coefficients(
        shedding,
        speed=speed,
        diameter=specimen.diameter,
        viscosity=setup.viscosity,
        drag=downstream * forces["drag"] if "drag" in forces else None,
        lift=None if "lock_in" in {w.code for w in shedding.warnings} else forces.get("lift"),
        length=specimen.length,
        density=setup.density,
    )
    return Reduction(result.extended(*doubts), shedding)


def _steady_speed(
    run: Run, part: slice, window: tuple[float, float]
) -> tuple[Quantity, float, tuple[Caution, ...]]:
    """The speed, the direction along x of the flow past the cylinder, and any doubts."""
    if run.setup.point.kind == "tow":
        position = _physical(run, "position", "m")[part]
        stride = max(1, position.size // 200)  # over one sample an encoder's steps are too coarse
        series = np.diff(position[::stride]) * run.rate / stride
        speed, doubts = mean_speed(series)
        return speed, -float(np.sign(series.mean())), doubts
    series = speed_from(pitot_pressure(run, window), run.setup)
    if series.size == 0 or series.mean() <= 0:
        raise AnalysisError("the pitot shows no wind in this part of the run")
    if series.size < 16:  # typed by the operator
        return Quantity(float(series.mean()), None, "m/s"), 1.0, ()
    speed, doubts = mean_speed(series)
    return speed, 1.0, doubts


def _oscillating(run: Run, part: slice, method: str) -> Reduction:
    setup, specimen = run.setup, run.setup.point.specimen
    force = _physical(run, "drag", "N")[part]
    if setup.depth is None:
        position = _physical(run, "position", "m")[part]
        flow = moving_cylinder(position, run.rate, length=specimen.length)
    else:
        elevation = _physical(run, "elevation", "m")[part]
        draft = min(specimen.length, setup.depth)
        flow = pile_in_waves(elevation, run.rate, depth=setup.depth, draft=draft)
    fit = fit_morison(
        force,
        flow,
        diameter=specimen.diameter,
        density=setup.density,
        viscosity=setup.viscosity,
        mass=specimen.mass,
        method=method,
        delta=Quantity(specimen.delta, specimen.delta_u95) if specimen.delta else None,
    )
    return Reduction(fit.result, None, fit, run.time[part][fit.window], force[fit.window])


def _physical(run: Run, name: str, unit: str) -> Array:
    if run.units.get(name) != unit:
        raise AnalysisError(f"the run has no calibration that gives {name} in {unit}")
    return run.signal(name)
