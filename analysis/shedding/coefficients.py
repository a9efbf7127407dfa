"""St, δ, Re and the force coefficients of a cylinder in steady flow."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import AnalysisError, as_series, require_positive
from ..result import Caution, Quantity, Result
from ..uncertainty.intervals import mean_of, product, rms_of
from .wake_frequency import USUAL, Shedding

SMOOTH_STROUHAL = 0.20
_SUBCRITICAL = (1e3, 2e5)  # the Reynolds numbers at which a smooth cylinder has that value
_UNSTEADY_SPEED = 0.05


def mean_speed(speed: ArrayLike) -> tuple[Quantity, tuple[Caution, ...]]:
    """The magnitude of the mean of a speed record in m/s, and a warning if it wanders."""
    series = as_series(speed, "the speed")
    mean = mean_of(series * np.sign(series.mean()), "m/s")
    require_positive(speed=mean.value)
    swing = np.ptp([part.mean() for part in np.array_split(series, 8)]) / mean.value
    message = f"The speed varies by {swing:.0%} over the record. Analyse a steadier part."
    return mean, (Caution("unsteady", message),) if swing > _UNSTEADY_SPEED else ()


def steady_coefficients(
    shedding: Shedding,
    *,
    speed: Quantity,
    diameter: float,
    strouhal: float = SMOOTH_STROUHAL,
    viscosity: float | None = None,
    drag: ArrayLike | None = None,
    lift: ArrayLike | None = None,
    length: float | None = None,
    density: float | None = None,
) -> Result:
    """St = f·D/U, δ = S·U/(f·D) for the reference `strouhal` S, and what else the inputs allow.

    All in SI. `viscosity` is kinematic. `drag` and `lift` are tared forces on a span `length`.
    `cd` and `cl_rms` are on the bare diameter, and `cd_effective` is on δ·D.
    """
    require_positive(speed=speed.value, diameter=diameter, strouhal=strouhal)
    require_positive(viscosity=viscosity, length=length, density=density)
    found = {"speed": Quantity(speed.value, speed.u95, "m/s")}
    if viscosity is not None:
        found["reynolds"] = product(diameter / viscosity, (speed, 1))
    if (frequency := shedding.frequency) is not None:
        found["shedding_frequency"] = frequency
        found["strouhal"] = product(diameter, (frequency, 1), (speed, -1))
        found["delta"] = product(strouhal / diameter, (frequency, -1), (speed, 1))
    if drag is not None or lift is not None:
        if length is None or density is None:
            raise AnalysisError("force coefficients need the length and the density")
        per_force = 2 / (density * diameter * length)
        if drag is not None:
            mean_drag = mean_of(as_series(drag, "the drag"))
            found["cd"] = product(per_force, (mean_drag, 1), (speed, -2))
            if frequency is not None:
                powers = (mean_drag, 1), (speed, -3), (frequency, 1)
                found["cd_effective"] = product(per_force * diameter / strouhal, *powers)
        if lift is not None:
            rms_lift = rms_of(as_series(lift, "the lift"))
            found["cl_rms"] = product(per_force, (rms_lift, 1), (speed, -2))
    warnings = shedding.warnings + _doubts(found, strouhal)
    return Result(found, warnings, {"reference_strouhal": strouhal})


def _doubts(found: dict[str, Quantity], reference: float) -> tuple[Caution, ...]:
    doubts = []
    if "cd" in found and found["cd"].value < 0:
        message = "The mean drag is negative. Check the sign of the force and its tare."
        doubts.append(Caution("wrong_sign", message))
    if "delta" in found and reference == SMOOTH_STROUHAL:
        remedy = "Give the Strouhal number of a smooth cylinder in the same flow."
        reynolds, strouhal = found.get("reynolds"), found["strouhal"].value
        if reynolds and not _SUBCRITICAL[0] <= reynolds.value <= _SUBCRITICAL[1]:
            message = f"δ assumes S = 0.20, which does not hold at Re {reynolds.value:.3g}."
            doubts.append(Caution("reynolds_range", f"{message} {remedy}"))
        elif not USUAL[0] <= strouhal <= USUAL[1]:
            message = f"St {strouhal:.3f} is unusual for a cylinder, so δ on S = 0.20 is doubtful."
            doubts.append(Caution("unusual_strouhal", f"{message} {remedy}"))
    return tuple(doubts)
