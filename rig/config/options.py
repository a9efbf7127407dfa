"""Every option of a reduction, once: as a flag, a table's heading, a key of `analysis.toml`, or a
field of the window."""

import difflib
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ...analysis.result import Quantity
from ..errors import InputError
from . import read
from .request import Request

# As `analysis` has them; listed here so that help needs no numpy.
METHODS = (
    *("least-squares", "weighted", "fourier", "maximum", "peak-phase", "time-varying"),
    *("harmonics", "four-term", "wave-by-wave", "moments", "spectral", "marquardt", "all"),
)
THEORIES = ("airy", "wheeler", "stokes5", "stream")
# The commands that take an option. `analyse` takes them all.
STEADY, OSCILLATING, BOTH, CAMPAIGN = {"shedding"}, {"morison"}, {"shedding", "morison"}, set[str]()


class Option(NamedTuple):
    """`read` turns text, or a TOML value, into SI; it raises ValueError for what it cannot use."""

    read: Callable[[Any], Any]
    metavar: str
    commands: set[str]
    help: str = ""


def _column(commands: set[str], about: str) -> Option:
    return Option(read.text, "COL", commands, about)


def _length(name: str, commands: set[str], about: str) -> Option:
    return Option(read.positive(name, "m"), "L", commands, about)


def _number(name: str, commands: set[str], about: str = "") -> Option:
    return Option(read.positive(name, ""), "X", commands, about)


def _uncertainty(unit: str, commands: set[str] = BOTH) -> Option:
    return Option(partial(read.spread, unit), "X", commands)


GROUPS: dict[str, dict[str, Option]] = {
    "columns; COL is a name, or a number from 1": {
        "signal": _column(STEADY, "the lift, or a probe in the wake"),
        "speed": Option(read.speed_or_column, "U|COL", STEADY, "a number is a speed"),
        "drag": _column(STEADY, "with --length and --density, gives Cd"),
        "force": _column(OSCILLATING, "the fluid's on the cylinder, along +x"),
        "position": _column(BOTH, "of a cylinder that moves, or is towed"),
        "velocity": _column(OSCILLATING, "of the fluid, past a fixed cylinder"),
        "moment": _column(OSCILLATING, "on a pile, about the bed; in place of --force, or with it"),
        "elevation": Option(read.names, "COL", OSCILLATING, "of the waves; once for each gauge"),
        "positions": Option(read.places, "LIST", OSCILLATING, 'of the gauges along +x: "0, -0.3"'),
        "lateral": Option(read.places, "LIST", OSCILLATING, "theirs along +y; gives the direction"),
        "amplitude": Option(read.in_si("m"), "A", OSCILLATING, "for x = A·sin(2πt/T + phase)"),
        "period": Option(read.positive("period", "s"), "T", OSCILLATING, "with --amplitude"),
        "phase": Option(read.degrees, "DEGREES", OSCILLATING, "with --amplitude"),
        "lift": _column(OSCILLATING, "the transverse force, for its coefficients"),
        "vertical_force": _column(OSCILLATING, "upwards, on a horizontal cylinder; gives CL"),
        "vertical_velocity": _column(OSCILLATING, "with --velocity and --vertical-force"),
        "sleeve": Option(read.placed, "COL Z", BOTH, "a sleeve's lift and its place on the span"),
    },
    "time": {
        "time": _column(BOTH, "the time, where its name does not say"),
        "rate": Option(read.in_si("Hz"), "HZ", BOTH, "samples a second"),
        "from": Option(read.in_si("s"), "S", BOTH, "default: the steady part"),
        "to": Option(read.in_si("s"), "S", BOTH),
    },
    "the specimen and the rig; for a run, in place of what it recorded": {
        "diameter": _length("diameter", BOTH, "bare"),
        "length": _length("length", BOTH, "the live span"),
        "mass": Option(
            read.at_least_zero("mass", "kg"), "KG", OSCILLATING, "that moves with it; 0 if none"
        ),
        "natural_frequency": Option(
            read.positive("natural frequency", "Hz"), "HZ", BOTH, "the rig's, in the fluid"
        ),
        "damping_ratio": Option(
            read.at_least_zero("the damping ratio", "", below=1), "Z", BOTH, "turns --resonance on"
        ),
        "modes": Option(read.frequencies, "LIST", STEADY, 'the higher ones, in Hz: "31, 80"'),
        "inclination": Option(read.degrees, "DEGREES", OSCILLATING, "from the vertical"),
        "azimuth": Option(read.degrees, "DEGREES", OSCILLATING, "towards which it leans, from +x"),
        "draft": _length("draft", OSCILLATING, "of a pile or a sleeve that ends above the bed"),
        "top": Option(read.in_si("m"), "L", OSCILLATING, "of a sleeve, below still water"),
        "submergence": _length("submergence", OSCILLATING, "of a horizontal cylinder's axis"),
        "gauge": Option(read.in_si("m"), "X", OSCILLATING, "the wave gauge's place along +x"),
    },
    "the fluid; Re needs --viscosity or --fluid": {
        "density": Option(read.positive("density", "kg/m^3"), "RHO", BOTH),
        "viscosity": Option(read.positive("viscosity", "m^2/s"), "NU", BOTH, "kinematic"),
        "fluid": Option(partial(read.word, "fluid", ("air", "water")), "air|water", BOTH),
        "temperature": Option(read.in_si("K"), "T", BOTH, "default: 20degC"),
        "pressure": Option(read.in_si("Pa"), "P", BOTH, "absolute"),
        "depth": _length("depth", OSCILLATING, "of still water"),
        "current": Option(read.in_si("m/s"), "U", OSCILLATING, "along +x"),
        "reflection": Option(
            read.at_least_zero("the reflection", "", below=1),
            "R",
            OSCILLATING,
            "of the beach, or 0",
        ),
    },
    "the fit": {
        "method": Option(
            partial(read.word, "method", METHODS), "NAME", OSCILLATING, ", ".join(METHODS)
        ),
        "theory": Option(
            partial(read.word, "theory", THEORIES), "NAME", OSCILLATING, ", ".join(THEORIES)
        ),
        "bartlett": Option(
            read.switch, "", STEADY, "as the thesis: the tallest bin of 20 segments"
        ),
        "fit_current": Option(read.switch, "", OSCILLATING, "fit an unknown current"),
        "fit_lag": Option(
            read.switch, "", OSCILLATING, "fit a lag of the force; needs irregular flow"
        ),
    },
    "the source of δ": {
        "strouhal": _number("strouhal", STEADY, "S, of a smooth cylinder; default: 0.20"),
        "published_strouhal": Option(read.switch, "", STEADY, "take S from Norberg's St(Re)"),
        "smooth": Option(read.text, "SPECIMEN", CAMPAIGN, "its runs give S"),
        "delta": _number("delta", OSCILLATING, "put the coefficients on δ·D"),
        "delta_u95": Option(read.at_least_zero("an uncertainty", ""), "X", OSCILLATING),
        "assume_cd": _number("cd", OSCILLATING, "and find δ from it"),
        "assume_cm": _number("cm", OSCILLATING),
        "assume_u95": Option(read.at_least_zero("an uncertainty", ""), "X", OSCILLATING),
        "tape": Option(read.switch, "", OSCILLATING, "take δ from the specimen's tape_diameter"),
        "tape_diameter": _length("the tape diameter", OSCILLATING, "the girth over π; gives δ"),
        "bare": Option(read.switch, "", OSCILLATING, "do not take δ from a specimen's steady runs"),
    },
    "corrections": {
        "calibration": Option(
            lambda value: Path(read.text(value)), "FILE", BOTH, "to apply to the raw channels"
        ),
        "resonance": Option(read.switch, "", BOTH, "remove the balance's gain, by the pluck test"),
        "lag": Option(
            read.lag, "S", OSCILLATING, "the force is known to be this late; 0 if it is not"
        ),
        "mend": Option(read.switch, "", BOTH, "spikes, drop-outs and held samples; default: on"),
        "zero": Option(
            read.switch, "", STEADY, "of the drag, from the file's standstill; default: on"
        ),
        "background": Option(
            lambda value: Path(read.text(value)), "FILE", STEADY, "a record with no cylinder"
        ),
        "wave_making": Option(
            read.switch, "", OSCILLATING, "take the scattered waves' force off a pile"
        ),
        "blockage": _length("width", STEADY, "correct for walls this far apart"),
    },
    "95 % intervals of the inputs, in their units or as 0.5%; others count as exact": {
        "diameter_u95": _uncertainty("m"),
        "length_u95": _uncertainty("m"),
        "density_u95": _uncertainty("kg/m^3"),
        "speed_u95": _uncertainty("m/s"),
        "calibration_u95": _uncertainty(""),
        "strouhal_u95": _uncertainty("", STEADY),
        "period_u95": Option(
            read.at_least_zero("an uncertainty", "s"), "S", CAMPAIGN, "timed by hand"
        ),
        "pitot": Option(
            read.switch, "", STEADY, "the speed rests on the density, and shares its error"
        ),
    },
}
OPTIONS = {name: option for group in GROUPS.values() for name, option in group.items()}
# Those of `crossflow`.
ACROSS = (
    *("lift", "position", "speed", "drag", "time", "rate", "from", "to", "diameter", "length"),
    *("mass", "natural_frequency", "damping_ratio", "density", "viscosity", "fluid", "temperature"),
    *("pressure", "calibration", "resonance", "lag", "mend", "diameter_u95", "length_u95"),
    *("density_u95", "speed_u95", "calibration_u95"),
)
_FIELDS = {"from": "start", "to": "end", "sleeve": "sleeves"}
_EXCLUSIVE = (
    ("delta", "assume_cd", "assume_cm", "tape_diameter"),
    ("position", "velocity", "elevation", "amplitude"),
    ("strouhal", "smooth", "published_strouhal"),
    ("time", "rate"),
)


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def option_name(written: str) -> str:
    return re.sub(r"[\s_-]+", "_", written.strip().lower()).strip("_")


def nearest_option(name: str, closeness: float) -> str | None:
    return next(iter(difflib.get_close_matches(name, OPTIONS, 1, closeness)), None)


def request_from(given: Mapping[str, Any]) -> Request:
    """The request that these options make. Their values are as typed, or as TOML has them."""
    values: dict[str, Any] = {}
    for name, value in given.items():
        try:
            values[name] = OPTIONS[name].read(value)
        except ValueError as error:
            raise InputError(f"{flag(name)}: {error}") from None
    for rivals in _EXCLUSIVE:
        if len(both := [flag(name) for name in rivals if name in values]) > 1:
            raise InputError(f"give only one of {' and '.join(both)}")
    if not values.get("from", -math.inf) < values.get("to", math.inf):
        raise InputError("--from must come before --to")
    if "damping_ratio" in values:
        values.setdefault("resonance", True)
    if "tape_diameter" in values:
        values.setdefault("tape", True)
    fits = {name: values.pop(name) for name in ("fit_current", "fit_lag") if name in values}
    values.update(_source_of_delta(values))
    values.update(_gauges(values))
    fields: dict[str, Any] = {_FIELDS.get(name) or name: value for name, value in values.items()}
    request = Request.of(**fields)
    also = tuple(name.removeprefix("fit_") for name, wanted in fits.items() if wanted)
    return replace(request, also=also, said=(*request.said, *fits))


def _gauges(values: dict[str, Any]) -> dict[str, Any]:
    """Take the elevations and their places out of the values. The first gauge leads."""
    columns, places = list(values.pop("elevation", ())), list(values.pop("positions", ()))
    if len(columns) == 1 < len(places):  # a table's cell, or a field, holds them all
        columns = [name.strip() for name in columns[0].split(";")]
    if len(columns) <= 1 and not places and "lateral" not in values:
        return {"elevation": columns[0]} if columns else {}
    if len(places) != len(columns) or len(values.get("lateral", places)) != len(columns):
        raise InputError("--positions, and any --lateral, need one place for each --elevation")
    if "gauge" in values:
        raise InputError("give only one of --gauge and --positions")
    spots = set(zip(places, values.get("lateral", places), strict=True))
    if min(len(set(columns)), len(spots)) < len(columns):
        raise InputError("each gauge needs a column and a place of its own")
    gauges = tuple(zip(columns, places, strict=True))
    return {"elevation": columns[0], "gauge": places[0], "gauges": gauges}


def _source_of_delta(values: dict[str, Any]) -> dict[str, Any]:
    """Take δ, or an assumed Cd or Cm, out of the values, and join it with its interval."""
    found: dict[str, Any] = {}
    if "delta" in values:
        found["delta"] = Quantity(values.pop("delta"), values.pop("delta_u95", None))
    for name in ("cd", "cm"):
        if f"assume_{name}" in values:
            assumed = Quantity(values.pop(f"assume_{name}"), values.pop("assume_u95", None))
            found["assumed"] = ((name, assumed),)
    if "delta_u95" in values:
        raise InputError("--delta-u95 needs --delta")
    if "assume_u95" in values:
        raise InputError("--assume-u95 needs --assume-cd or --assume-cm")
    return found
