"""`cylrig morison`."""

import argparse
import math
from contextlib import ExitStack
from copy import copy
from typing import TYPE_CHECKING

from ..errors import InputError
from .arguments import (
    Commands,
    Options,
    Parser,
    add_command,
    add_fluid,
    add_record,
    fluid_of,
    quantity,
    record_of,
)
from .fitting import (
    add_fitting,
    add_sleeves,
    add_spreads,
    also_of,
    given_of,
    resonance_of,
    sleeves_of,
    spreads_of,
)
from .output import present

if TYPE_CHECKING:
    from ..offline import OscillatingCase

_MOTIONS = ("position", "velocity", "elevation", "amplitude")
_AS_GIVEN = (
    *_MOTIONS,
    *("force", "diameter", "period", "length", "mass", "depth", "draft", "top", "gauge", "theory"),
    *("current", "vertical_force", "vertical_velocity", "submergence", "lift", "method"),
)
_SHARED = ("force", "diameter", "density", "viscosity", "fluid", "temperature", "pressure")


def register(commands: Commands) -> None:
    add_options(add_command(commands, "morison", morison, "Morison's Cd and Cm from any file."))


def morison(options: Options) -> None:
    from ..offline import reduce_oscillating, reduce_together

    each = [options]
    while each[-1].more:
        parser = Parser(prog="cylrig morison FILE … --with")
        add_options(parser)
        parser.set_defaults(**{name: getattr(options, name) for name in _SHARED})
        each.append(parser.parse_args(each[-1].more))
    cases = [case_of(own) for own in each]
    with ExitStack() as stack:
        sources = [
            (stack.enter_context(record_of(own, case.columns)), case)
            for own, case in zip(each, cases, strict=True)
        ]
        picture = reduce_together(sources) if len(each) > 1 else reduce_oscillating(*sources[0])
    present(picture, options.plot, options.json)


def case_of(options: Options) -> "OscillatingCase":
    from ..offline import OscillatingCase

    density, viscosity = fluid_of(options)
    if missing := [f"--{name}" for name in ("force", "diameter") if getattr(options, name) is None]:
        raise InputError(f"give {' and '.join(missing)} (see `cylrig morison --help`)")
    if density is None:
        raise InputError("give --density, or --fluid")
    if (tape := options.tape_diameter) is not None:
        if options.delta is not None or not options.diameter > 0:
            raise InputError(
                "--tape-diameter stands in place of --delta, and needs a positive diameter"
            )
        options = copy(options)
        options.delta = tape / options.diameter
    return OscillatingCase(
        **{name: getattr(options, name) for name in _AS_GIVEN},
        phase=math.radians(options.phase),
        inclination=math.radians(options.inclination),
        azimuth=math.radians(options.azimuth),
        density=density,
        viscosity=viscosity,
        given=given_of(options),
        delta_source=None if tape is None else "tape",
        also=also_of(options),
        sleeves=sleeves_of(options),
        resonance=resonance_of(options),
        spreads=spreads_of(options),
    )


def add_options(parser: Parser) -> None:
    metres, degrees = quantity("m"), {"type": quantity(""), "default": 0.0, "metavar": "DEGREES"}
    add = parser.add_argument
    add("--force", metavar="COL", help="the fluid's on the cylinder, along +x")
    add("--diameter", type=metres, metavar="D", help="bare")
    source = parser.add_mutually_exclusive_group(required=True).add_argument
    source("--position", metavar="COL", help="of a cylinder that moves")
    source("--velocity", metavar="COL", help="of the fluid, past a fixed cylinder")
    source("--elevation", metavar="COL", help="of the waves, beside a fixed pile")
    source("--amplitude", type=metres, metavar="A", help="for x = A·sin(2πt/T + phase)")
    add("--period", type=quantity("s"), metavar="T", help="with --amplitude")
    add("--phase", **degrees, help="with --amplitude")
    add("--length", type=metres, metavar="L", help="the live span")
    add("--mass", type=quantity("kg"), default=0.0, metavar="KG", help="that moves with it")
    add("--current", type=quantity("m/s"), default=0.0, metavar="U", help="along +x")
    add("--inclination", **degrees, help="from the vertical")
    add("--azimuth", **degrees, help="towards which its top leans, from +x")
    add("--lift", metavar="COL", help="the transverse force, for its coefficients")
    add_sleeves(parser)
    add = parser.add_argument_group("waves").add_argument
    add("--depth", type=metres, metavar="H", help="of still water")
    add("--draft", type=metres, metavar="L", help="of a pile or a sleeve that ends above the bed")
    add("--top", type=metres, metavar="L", help="of a sleeve, below still water")
    add("--gauge", type=metres, default=0.0, metavar="X", help="along +x from the pile")
    add = parser.add_argument_group("a horizontal cylinder", "These also give CL.").add_argument
    add("--vertical-force", metavar="COL", help="upwards")
    add("--submergence", type=metres, metavar="Z", help="of its axis, with --elevation")
    add("--vertical-velocity", metavar="COL", help="with --velocity")
    add = add_fitting(parser)
    add("--tape-diameter", type=metres, metavar="D", help="gives δ, in place of --delta")
    add(
        "--with",
        dest="more",
        nargs=argparse.REMAINDER,
        help="FILE and its options: fit both at once",
    )
    add_spreads(parser)
    add_fluid(parser)
    add_record(parser)
