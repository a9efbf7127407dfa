"""`cylrig shedding`."""

import re
from typing import TYPE_CHECKING

from ..errors import InputError
from ..units import UnknownUnit, to_si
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
from .fitting import add_sleeves, add_spreads, resonance_of, sleeves_of, spreads_of
from .output import present

if TYPE_CHECKING:
    from ..offline import SteadyCase


def register(commands: Commands) -> None:
    add_options(
        add_command(commands, "shedding", shedding, "Shedding frequency, St and δ from any file.")
    )


def add_options(parser: Parser) -> None:
    add = parser.add_argument
    add("--signal", required=True, metavar="COL", help="the lift, or a probe in the wake")
    add("--diameter", required=True, type=quantity("m"), metavar="D", help="bare")
    add("--speed", required=True, metavar="U|COL", help="a number is a speed")
    add("--strouhal", type=quantity(""), default=0.2, metavar="S", help="of a smooth cylinder")
    add("--drag", metavar="COL", help="with --length and --density, gives Cd")
    add("--length", type=quantity("m"), metavar="L", help="the live span")
    add("--blockage", type=quantity("m"), metavar="W", help="correct for walls this far apart")
    add_sleeves(parser)
    add_spreads(parser, strouhal=True)
    add_fluid(parser)
    add_record(parser)


def shedding(options: Options) -> None:
    from ..offline import reduce_steady

    case = case_of(options)
    with record_of(options, case.columns) as record:
        present(reduce_steady(record, case), options.plot, options.json)


def case_of(options: Options) -> "SteadyCase":
    from ..offline import SteadyCase

    density, viscosity = fluid_of(options)
    return SteadyCase(
        options.signal,
        _speed(options.speed),
        options.diameter,
        options.natural_frequency,
        options.strouhal,
        options.drag,
        options.length,
        density,
        viscosity,
        options.blockage,
        resonance_of(options),
        sleeves_of(options),
        spreads_of(options),
    )


def _speed(text: str) -> float | str:
    """A value, or else the name of a column, which may also begin with a digit."""
    try:
        return to_si(text, "m/s")
    except UnknownUnit:
        return text
    except ValueError as error:
        if re.match(r"[-+]?[\d.,]+(\s|$)", text):
            raise InputError(f"--speed: {error}") from None
        return text
