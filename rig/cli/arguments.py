"""Arguments that several commands share."""

import argparse
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from ..errors import InputError
from ..units import to_si

if TYPE_CHECKING:
    from ..importers import Record

Options = argparse.Namespace
Commands = Any  # argparse keeps the type of `add_subparsers` private


class Parser(argparse.ArgumentParser):
    """Bad arguments get one line, like any other bad input."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -2cm is a value

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def add_command(
    commands: Commands, name: str, action: Callable[[Options], int | None], summary: str
) -> Parser:
    parser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(command=action)
    return parser


def quantity(unit: str) -> Callable[[str], float]:
    """An argument type: a number in the SI `unit`, or one with a unit of its own."""

    def convert(text: str) -> float:
        try:
            return to_si(text, unit)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def add_json(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, in SI")


def add_record(parser: Parser) -> None:
    """The file, its time base and the part to analyse."""
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="text, xlsx, lvm, TDMS, MAT, catman, numpy or HDF5"
    )
    group = parser.add_argument_group("time", "COL is a column's name, or its number from 1.")
    clock = group.add_mutually_exclusive_group()
    clock.add_argument("--time", metavar="COL", help="the time, where its name does not say")
    clock.add_argument("--rate", type=quantity("Hz"), metavar="HZ", help="samples a second")
    group.add_argument(
        "--from", dest="start", type=quantity("s"), metavar="S", help="default: the steady part"
    )
    group.add_argument("--to", dest="end", type=quantity("s"), metavar="S")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="save a PNG, SVG or PDF")
    add_json(parser)


def add_fluid(parser: Parser) -> None:
    group = parser.add_argument_group("fluid", "Re needs --viscosity or --fluid.")
    group.add_argument("--density", type=quantity("kg/m^3"), metavar="RHO")
    group.add_argument("--viscosity", type=quantity("m^2/s"), metavar="NU", help="kinematic")
    group.add_argument("--fluid", choices=("air", "water"), help="gives density and viscosity")
    group.add_argument("--temperature", type=quantity("K"), default=293.15, help="default: 20degC")
    group.add_argument("--pressure", type=quantity("Pa"), default=101325.0, help="absolute")


def fluid_of(options: Options) -> tuple[float | None, float | None]:
    """Density and viscosity: as given, or else those of the fluid named."""
    if options.fluid is None:
        return options.density, options.viscosity
    from ...analysis import air, water

    try:
        fluid = {"air": air, "water": water}[options.fluid](options.temperature, options.pressure)
    except ValueError as error:
        raise InputError(str(error)) from None
    return (
        fluid.density if options.density is None else options.density,
        fluid.viscosity if options.viscosity is None else options.viscosity,
    )


@contextmanager
def record_of(options: Options, columns: Sequence[str]) -> Iterator["Record"]:
    """The record that the arguments name. What goes wrong in analysing it names the file."""
    from ...analysis import AnalysisError
    from ..importers import Record, open_table

    if options.plot is not None and options.plot.resolve() == options.file.resolve():
        raise InputError(f"{options.plot}: the plot would overwrite the record")
    table = open_table(options.file)
    try:
        yield Record(
            table,
            columns,
            time=options.time,
            rate=options.rate,
            start=options.start,
            end=options.end,
        )
    except AnalysisError as error:
        raise InputError(f"{options.file}: {error}") from None
