"""What goes into a reduction besides the run, and what comes out."""

import math
from dataclasses import dataclass, replace

from ...analysis import AnalysisError, Quantity, Result, Shedding, Tolerances, deamplified
from ...analysis.corrections import recorded
from ...analysis.cycles import Cycles
from ..config import Calibration
from ..errors import InputError
from ..runfile import Run
from ..runfile.run import Array


@dataclass(frozen=True)
class Choices:
    """How to reduce a run.

    `window` is in seconds from the first sample; by default it is the part recorded at the set
    point. `calibration` replaces the stored one for the components that it gives.

    For oscillating runs: the `method`, the wave `theory`, and what to fit `also`, "current" or
    "lag". δ comes from an `assumed` ("cd" or "cm", value), the `tape`, `delta`, or the plan: the
    first that there is. `resonance` corrects the forces by the specimen's pluck test. For steady
    runs: `blockage` is the section's width in m, and `reference` has rows of (Re, St, u95) of a
    smooth cylinder, in place of S = 0.20.
    """

    window: tuple[float, float] | None = None
    method: str = "least-squares"
    calibration: Calibration | None = None
    theory: str = "airy"
    also: tuple[str, ...] = ()
    assumed: tuple[tuple[str, Quantity], ...] = ()
    tape: bool = False
    delta: Quantity | None = None
    delta_source: str = "given"
    resonance: bool = False
    blockage: float | None = None
    reference: tuple[tuple[float, float, float], ...] = ()


@dataclass(frozen=True)
class Reduction:
    """A result with what lies behind it: the spectrum searched, or a signal and its fit."""

    result: Result
    shedding: Shedding | None = None
    time: Array | None = None
    measured: Array | None = None
    fitted: Array | None = None
    cycles: Cycles | None = None
    by_phase: Array | None = None
    signal: str = "drag"
    part: slice | None = None


def physical(run: Run, name: str, unit: str, part: slice) -> Array:
    if run.units.get(name) != unit:
        raise AnalysisError(f"the run has no calibration that gives {name} in {unit}")
    return run.signal(name, part)


def force_of(run: Run, name: str, choices: Choices, part: slice) -> Array:
    """In N, and if so chosen without the gain of the balance's resonance."""
    force, specimen = physical(run, name, "N", part), run.setup.point.specimen
    if not choices.resonance:
        return force
    if specimen.natural_frequency is None:
        raise AnalysisError("the specimen had no pluck test, so its resonance cannot be corrected")
    return deamplified(force, run.rate, specimen.natural_frequency, specimen.damping_ratio or 0)


def corrected(result: Result, run: Run, choices: Choices) -> Result:
    """The result with a record of what `force_of` did."""
    natural = run.setup.point.specimen.natural_frequency
    applied = choices.resonance and natural and "N" in run.units.values()
    return recorded(result, f"the balance's resonance at {natural:g} Hz") if applied else result


def tolerances_of(run: Run, strouhal: float = 0.0) -> Tolerances:
    """From the calibration's own fit, the specimen, and the rig file's [uncertainty]."""
    stated, specimen = run.setup.uncertainty, run.setup.point.specimen
    balance = next((c for c in run.setup.calibrations if "drag" in c.components), None)
    fitted = balance.u95[balance.components.index("drag")] if balance and balance.u95 else 0.0
    return Tolerances(
        calibration=math.hypot(fitted, stated.calibration),
        diameter=(specimen.diameter_u95 or 0) / specimen.diameter,
        density=stated.density,
        speed=stated.speed,
        strouhal=strouhal,
    )


def recalibrated(run: Run, calibration: Calibration | None) -> Run:
    """The run with another calibration in force. Its file is not changed."""
    if calibration is None:
        return run
    if missing := set(calibration.channels) - set(run.channels):
        raise InputError(f"{run.path}: it has no channel {min(missing)!r} for that calibration")
    if calibration.simulated and not run.setup.simulated:
        raise InputError(f"{run.path}: a real run cannot take a simulated calibration")
    # The first that gives a component is the one used.
    calibrations = (calibration, *run.setup.calibrations)
    return replace(run, setup=run.setup.model_copy(update={"calibrations": calibrations}))
