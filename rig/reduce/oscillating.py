"""Reduce runs on the oscillating carriage, or in waves."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

from ...analysis import (
    AnalysisError,
    ForceRecord,
    Quantity,
    Result,
    fit_morison,
    fit_together,
    moving_cylinder,
    oscillating_lift,
    pile_in_waves,
    separate_reflection,
    wave_statistics,
    widened,
)
from ...analysis.corrections import dynamic_stiffness
from ..provenance import provenance
from ..runfile import Run
from .parts import Choices, Reduction, corrected, force_of, physical, recalibrated, tolerances_of


def reduce_oscillating(run: Run, part: slice, choices: Choices) -> Reduction:
    setup, specimen = run.setup, run.setup.point.specimen
    record, (delta, source) = _record(run, part, choices), _delta(run, choices)
    sizes: dict[str, Any] = {"diameter": specimen.diameter, "density": setup.density}
    fit = fit_morison(
        record.force,
        record.flow,
        viscosity=setup.viscosity,
        mass=record.mass,
        method=choices.method,
        delta=delta,
        assumed=dict(choices.assumed),
        also=choices.also,
        **sizes,
    )
    result, force = (
        fit.result.extended(**({"delta_source": source} if delta else {})),
        record.force[fit.window],
    )
    if run.units.get("lift") == "N":
        lift, flow = force_of(run, "lift", choices, part)[fit.window], record.flow.part(fit.window)
        result = result.joined(
            oscillating_lift(lift, force, flow, regular=result.details["regular"], **sizes)
        )
    if setup.depth is not None:
        result = result.joined(_waves(run, part, setup.depth))
    displaced = setup.density * math.pi / 4 * specimen.diameter**2 * specimen.length
    result = widened(
        corrected(result, run, choices),
        tolerances_of(run),
        mass_ratio=record.mass / displaced,
        response=_response(run, result, choices),
    )
    return Reduction(
        result, None, run.times(part)[fit.window], force, fit.fitted, fit.cycles, fit.by_phase
    )


def reduce_together(runs: Sequence[Run], choices: Choices) -> Result:
    """One Marquardt fit of a specimen's runs. A carriage's and a flume's together give δ."""
    first, records = runs[0].setup, []
    for run in (recalibrated(run, choices.calibration) for run in runs):
        setup, window = run.setup, run.phase("record")
        if window is None or setup.point.kind not in ("oscillation", "waves", "sea"):
            raise AnalysisError(f"{run.path} holds no oscillation or waves to fit")
        if (setup.point.specimen.diameter, setup.simulated) != (
            first.point.specimen.diameter,
            first.simulated,
        ):
            raise AnalysisError(
                "runs that are fitted together must be of one cylinder, all real or all simulated"
            )
        own, scale = _record(run, run.between(*window), choices), first.density / setup.density
        inner = slice(own.flow.margin, own.force.size - own.flow.margin)
        records.append(
            ForceRecord(scale * own.force[inner], own.flow.part(inner), scale * own.mass)
        )
    both_kinds = len({run.setup.depth is None for run in runs}) == 2
    delta, source = (None, "") if both_kinds else _delta(runs[0], choices)
    result, _ = fit_together(
        records,
        diameter=first.point.specimen.diameter,
        density=first.density,
        given={"delta": delta} if delta else dict(choices.assumed),
        also=choices.also,
    )
    return result.extended(
        **({"delta_source": source} if delta else {}),
        **({"theory": choices.theory} if any(run.setup.depth for run in runs) else {}),
        file="together",
        files=[str(run.path) for run in runs],
        provenance=[provenance(run.path, choices) for run in runs if run.path],
        specimen=first.point.specimen.name,
        condition=f"{len(runs)} runs fitted together",
        simulated=first.simulated,
    )


def _record(run: Run, part: slice, choices: Choices) -> ForceRecord:
    setup, specimen = run.setup, run.setup.point.specimen
    force = force_of(run, "drag", choices, part)
    if setup.depth is None:
        flow = moving_cylinder(
            physical(run, "position", "m", part), run.rate, length=specimen.length
        )
        return ForceRecord(force, flow, specimen.mass)
    flow = pile_in_waves(
        physical(run, "elevation", "m", part),
        run.rate,
        depth=setup.depth,
        draft=min(specimen.length, setup.depth),
        theory=choices.theory,
        gauge=setup.offsets.get("elevation", 0.0),
    )
    return ForceRecord(force, flow)


def _response(run: Run, result: Result, choices: Choices) -> complex:
    """What is left of the balance's gain and lag, at the period of the flow."""
    specimen = run.setup.point.specimen
    if specimen.natural_frequency is None:
        return 1
    ratio = 1 / (result["period"].value * specimen.natural_frequency)
    size, lag = cmath.polar(complex(dynamic_stiffness(ratio, specimen.damping_ratio or 0)))
    timed = run.setup.lag or "lag" in result
    return cmath.rect(1 if choices.resonance else 1 / max(size, 1e-3), 0 if timed else -lag)


def _delta(run: Run, choices: Choices) -> tuple[Quantity | None, str]:
    """δ and its source. A tape measures another thing, so it serves only where it is asked for."""
    specimen = run.setup.point.specimen
    if choices.assumed:
        return None, ""
    if choices.tape and specimen.tape_diameter:
        spread = specimen.tape_u95 and specimen.tape_u95 / specimen.diameter
        return Quantity(specimen.tape_diameter / specimen.diameter, spread), "tape"
    if choices.delta is not None:
        return choices.delta, choices.delta_source
    return Quantity(specimen.delta, specimen.delta_u95) if specimen.delta else None, "given"


def _waves(run: Run, part: slice, depth: float) -> Result:
    found = wave_statistics(run.signal("elevation", part), run.rate)
    shown = ("hm0", "h13", "hmax", "tp", "tz") if run.setup.point.kind == "sea" else ("hmean",)
    result = Result({name: found[name] for name in shown if name in found})
    offsets = {"elevation": 0.0, **run.setup.offsets}
    gauges = {
        n: x for n, x in offsets.items() if n.startswith("elevation") and run.units.get(n) == "m"
    }
    if len(set(gauges.values())) < 3:
        return result
    records = [run.signal(name, part) for name in gauges]
    return result.joined(separate_reflection(records, list(gauges.values()), run.rate, depth=depth))
