"""From the options of `cylrig loads` to a load."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...analysis import Fluid, Quantity, loads
from ...analysis.checks import require_positive
from ...analysis.loads import Coefficients, Load, RegularWave
from ...analysis.loads.coefficients import Source
from ...analysis.loads.pile import pile_numbers
from ..errors import InputError
from ..units import to_si
from .arguments import Options


def load_of(options: Options) -> Load:
    water = loads.SEA_WATER
    fluid = Fluid(
        water.density if options.density is None else options.density,
        water.viscosity if options.viscosity is None else options.viscosity,
    )
    require_positive(density=fluid.density, viscosity=fluid.viscosity, diameter=options.diameter)
    return _KINDS[options.kind](options, fluid)


def _pile(options: Options, fluid: Fluid) -> Load:
    return loads.pile_load(
        _wave(options),
        options.diameter,
        _coefficients(options),
        fluid=fluid,
        draft=options.draft,
        zones=[_zone(text) for text in options.zone],
        surface_zone=options.surface_zone,
    )


def _member(options: Options, fluid: Fluid) -> Load:
    ends = _lengths("start", options.start), _lengths("end", options.end)
    slamming = _given(slamming=options.cs)
    return loads.member_load(
        _wave(options), options.diameter, _coefficients(options), ends, fluid=fluid, **slamming
    )


def _pipeline(options: Options, fluid: Fluid) -> Load:
    return loads.pipeline_load(
        _wave(options),
        options.diameter,
        _coefficients(options),
        options.gap,
        fluid=fluid,
        angle=math.radians(options.angle),
        cross_current=options.cross_current,
        friction=options.friction,
    )


def _group(options: Options, fluid: Fluid) -> Load:
    centres = [_lengths("at", text) for text in options.at]
    wave = _wave(options) if _has_wave(options) or options.current else None
    return loads.group_load(centres, options.diameter, wave, fluid=fluid)


def _sea(options: Options, fluid: Fluid) -> Load:
    if _given(cl=options.cl):
        raise InputError("a random sea has no lift here: leave out --cl")
    pile = options.diameter, options.depth, _coefficients(options)
    shared = _given(
        fluid=fluid, level=options.level, spreading=options.spreading, risk=options.risk
    )
    storm = _given(duration=options.duration, encounters=options.encounters)
    if options.states is None and options.years is None:
        spectrum = options.spectrum or ("pierson-moskowitz" if options.wind else "jonswap")
        seas = loads.seas_of(
            spectrum, options.hm0, options.tp, gamma=options.gamma, wind=options.wind
        )
        return loads.storm_load(seas, *pile, **shared, **storm)
    if options.states is None or options.years is None:
        raise InputError("a whole life needs both --states and --years")
    if others := storm | _given(hm0=options.hm0, tp=options.tp, wind=options.wind):
        raise InputError(f"--{next(iter(others))} is for one storm, not for --states")
    if options.states.lower() == "north-atlantic":
        rows = [(hm0, None, share) for hm0, share in loads.NORTH_ATLANTIC]
    else:
        from ..design import read_sea_states

        rows = read_sea_states(Path(options.states))
    spectrum = options.spectrum or ("jonswap" if rows[0][1] else "ochi-six")
    states = [
        (loads.seas_of(spectrum, hm0, tp, gamma=options.gamma), share) for hm0, tp, share in rows
    ]
    return loads.lifetime_load(states, *pile, options.years, **shared)


def _guidance(options: Options, fluid: Fluid) -> Load:
    reynolds, kc = options.reynolds, options.kc
    flow = _has_wave(options) or options.current
    if (
        bool(flow) != (options.diameter is not None)
        or bool(flow) == (reynolds is not None)
        or (flow and kc)
    ):
        raise InputError(
            "give --reynolds and perhaps --kc, or else --diameter with a wave or a --current"
        )
    if _has_wave(options):
        kc, reynolds = pile_numbers(_wave(options), options.diameter, fluid)
    elif flow:
        reynolds = abs(options.current) * options.diameter / fluid.viscosity
    return loads.guidance(reynolds, kc, options.roughness)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _has_wave(options: Options) -> bool:
    return bool(_given(height=options.height, period=options.period, depth=options.depth))


def _wave(options: Options) -> RegularWave:
    if None in (options.height, options.period, options.depth):
        raise InputError("a wave needs --height, --period and --depth")
    return RegularWave(
        options.height, options.period, options.depth, options.theory, options.current
    )


def _coefficients(options: Options) -> Source:
    if options.growth is not None:
        if options.delta is not None or options.growth < 0:
            raise InputError("--growth stands in place of --delta, and must be zero or more")
        options.delta = 1 + 2 * options.growth / options.diameter
    given = {}
    for name in ("cd", "cm", "cl", "delta"):
        value, spread = getattr(options, name), getattr(options, f"{name}_u95")
        if value is None and spread is not None:
            raise InputError(f"--{name}-u95 needs --{name}")
        given |= {} if value is None else {name: Quantity(value, spread)}
    if options.campaign is not None:
        from ..campaign import Settings
        from ..design import coefficients_from

        if given.keys() & {"cd", "cm"}:
            raise InputError("give --cd and --cm, or --campaign, and not both")
        settings = Settings(theory=options.fit_theory)
        tested = coefficients_from(
            options.campaign, options.specimen, delta=given.get("delta"), settings=settings
        )
        return replace(tested, cl=given.get("cl"))
    needed = ["cd"] if options.kind == "pipeline" else ["cd", "cm"]
    if missing := [f"--{name}" for name in needed if name not in given]:
        raise InputError(
            f"give {' and '.join(missing)}, or --campaign (see `cylrig loads guidance`)"
        )
    return Coefficients(**given)


def _lengths(name: str, text: str) -> list[float]:
    try:
        return [to_si(part, "m") for part in text.split(",")]
    except ValueError as error:
        raise InputError(f"--{name}: {error}") from None


def _zone(text: str) -> loads.Zone:
    parts, units = text.split(","), {"growth": "m", "cd": "", "cm": ""}
    pairs = [[side.strip() for side in part.partition("=")[::2]] for part in parts[2:]]
    if not pairs or any(name.lower() not in units for name, _ in pairs):
        raise InputError(f"--zone {text!r}: give a top, a bottom, and any of growth=, cd= and cm=")
    try:
        own = {name.lower(): to_si(value, units[name.lower()]) for name, value in pairs}
        return loads.Zone(*(to_si(part, "m") for part in parts[:2]), **own)
    except ValueError as error:
        raise InputError(f"--zone {text!r}: {error}") from None


_KINDS = {
    "pile": _pile,
    "member": _member,
    "pipeline": _pipeline,
    "group": _group,
    "sea": _sea,
    "guidance": _guidance,
}
