"""`cylrig morison`."""

import math

from ..errors import InputError
from .arguments import (
    Commands,
    Options,
    add_command,
    add_fluid,
    add_record,
    fluid_of,
    quantity,
    record_of,
)
from .output import present


def register(commands: Commands) -> None:
    parser = add_command(commands, "morison", morison, "Morison's Cd and Cm from any file.")
    add = parser.add_argument
    add("--force", required=True, metavar="COL", help="the fluid's on the cylinder, along +x")
    add("--diameter", required=True, type=quantity("m"), metavar="D", help="bare")
    source = parser.add_mutually_exclusive_group(required=True).add_argument
    source("--position", metavar="COL", help="of a cylinder that moves")
    source("--velocity", metavar="COL", help="of the fluid, past a fixed cylinder")
    source("--elevation", metavar="COL", help="of the waves, beside a fixed pile")
    source("--amplitude", type=quantity("m"), metavar="A", help="for x = A·sin(2πt/T + phase)")
    add("--period", type=quantity("s"), metavar="T", help="with --amplitude")
    add("--phase", type=quantity(""), default=0.0, metavar="DEGREES", help="with --amplitude")
    add("--length", type=quantity("m"), metavar="L", help="the live span")
    add("--mass", type=quantity("kg"), default=0.0, metavar="KG", help="that moves with it")
    add("--depth", type=quantity("m"), metavar="H", help="of still water")
    add("--draft", type=quantity("m"), metavar="L", help="of a pile that ends above the bed")
    add("--theory", choices=("airy",), default="airy", help="of the waves")
    add("--current", type=quantity("m/s"), default=0.0, metavar="U", help="along +x")
    add("--method", default="least-squares", help="least-squares or marquardt")
    add("--delta", type=quantity(""), metavar="X", help="put the coefficients on δ·D")
    add("--delta-u95", type=quantity(""), metavar="X", help="the 95 %% uncertainty of δ")
    add_fluid(parser)
    add_record(parser)


def morison(options: Options) -> None:
    from ...analysis import Quantity
    from ..offline import OscillatingCase, reduce_oscillating

    density, viscosity = fluid_of(options)
    if density is None:
        raise InputError("give --density, or --fluid")
    if options.delta is None and options.delta_u95 is not None:
        raise InputError("--delta-u95 needs --delta")
    same = "force diameter position velocity elevation amplitude period length mass depth draft"
    case = OscillatingCase(
        **{name: getattr(options, name) for name in [*same.split(), "current", "method"]},
        phase=math.radians(options.phase),
        density=density,
        viscosity=viscosity,
        delta=None if options.delta is None else Quantity(options.delta, options.delta_u95),
    )
    with record_of(options) as record:
        present(reduce_oscillating(record, case), options.plot, options.json)
