"""Reduce a run on the oscillating carriage, or in waves."""

from dataclasses import replace

from ...analysis import Quantity, fit_morison, moving_cylinder, pile_in_waves
from ...analysis.waves import wave_statistics
from ..runfile import Run
from .parts import Choices, Reduction, physical


def reduce_oscillating(run: Run, part: slice, choices: Choices) -> Reduction:
    setup, specimen = run.setup, run.setup.point.specimen
    force, waves = physical(run, "drag", "N")[part], {}
    if setup.depth is None:
        flow = moving_cylinder(
            physical(run, "position", "m")[part], run.rate, length=specimen.length
        )
    else:
        elevation = physical(run, "elevation", "m")[part]
        draft = min(specimen.length, setup.depth)
        flow = pile_in_waves(elevation, run.rate, depth=setup.depth, draft=draft)
        shown = ("hm0", "h13", "tp", "tz") if setup.point.kind == "sea" else ("hmean",)
        found = wave_statistics(elevation, run.rate)
        waves = {name: found[name] for name in shown if name in found}
    fit = fit_morison(
        force,
        flow,
        diameter=specimen.diameter,
        density=setup.density,
        viscosity=setup.viscosity,
        mass=specimen.mass,
        method=choices.method,
        delta=Quantity(specimen.delta, specimen.delta_u95) if specimen.delta else None,
    )
    result = replace(fit.result, quantities={**fit.result.quantities, **waves})
    return Reduction(
        result, None, run.time[part][fit.window], force[fit.window], fit.fitted, fit.cycles
    )
